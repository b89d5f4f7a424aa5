"""Far fields in the printed output of NEC-2."""

from dataclasses import replace

import numpy as np

from beamstudio.coupling.nec_output import NecSolution, read_solutions
from beamstudio.io.solver_files.folding import field_table
from beamstudio.io.solver_files.frequencies import pick_frequency
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable

_MARKS = ("NUMERICAL ELECTROMAGNETICS CODE", "ANTENNA INPUT PARAMETERS", "RADIATION PATTERNS -")


def is_nec_output(text: str) -> bool:
    return any(mark in text for mark in _MARKS)


def read_nec_patterns(
    text: str, frequency_hz: float | None
) -> tuple[list[PatternTable], dict[int, complex]]:
    """The array's pattern, or each port's if they were driven in turn; and the volts by tag."""
    solutions = [s for s in read_solutions(text.splitlines(), "NEC's table") if len(s.theta_deg)]
    if not solutions:
        raise InputError("NEC printed no radiation pattern. Add an RP card, and run it again.")
    offered = [s.frequency_hz for s in solutions if s.frequency_hz is not None]
    if offered:
        chosen = offered[pick_frequency(offered, frequency_hz)]
        solutions = [s for s in solutions if s.frequency_hz == chosen]
    if len(solutions) == 1:
        return [_table(solutions[0], 1)], dict(
            zip(solutions[0].tags.tolist(), solutions[0].volts.tolist(), strict=True)
        )
    by_tag = {}
    for solution in solutions:
        # Idle ports may carry a token voltage, since NEC takes 0 V for 1 V.
        volts = np.abs(solution.volts)
        driven = np.flatnonzero(volts > 1e-6 * volts.max(initial=0))
        if len(driven) == 1:
            by_tag[solution.tags[driven[0]]] = _table(solution, solution.volts[driven[0]])
    if len(by_tag) != len(solutions):
        raise InputError(
            f"It holds patterns for {len(solutions)} excitations. Solve for one, or drive "
            "each wire on its own in turn."
        )
    return [by_tag[tag] for tag in sorted(by_tag)], dict.fromkeys(by_tag, 1 + 0j)


def _table(solution: NecSolution, volts: complex) -> PatternTable:
    table = field_table(
        solution.theta_deg, solution.phi_deg, solution.e_theta / volts, solution.e_phi / volts
    )
    return replace(table, frequency_hz=solution.frequency_hz)
