"""One pattern for each port, brought to the phase reference of its own node."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable
from beamstudio.model.progress import checkpoint
from beamstudio.model.target import unit_vectors
from beamstudio.model.value import ComplexArray, FloatArray

MAX_SAMPLES = 20_000_000
_JUDGED_DIRECTIONS = 2000
_JUDGED_PORTS = 128
_CLEAR_MARGIN = 1.25
_REFERENCES = {"origin": "one origin", "element": "its own element"}


def check_member(table: PatternTable, first: PatternTable, ports: int) -> None:
    """Refuse a pattern that cannot be one of a set with `first`."""
    if not table.phased:
        raise InputError("It has levels but no phases, so it cannot be one port's pattern.")
    if ports * table.e_theta.size > MAX_SAMPLES:
        raise InputError(
            f"{ports:,} patterns of {table.e_theta.size:,} directions exceed the limit of "
            f"{MAX_SAMPLES:,} values. Export them with a larger step in angle."
        )
    if not (
        np.array_equal(table.theta_deg, first.theta_deg)
        and np.array_equal(table.phi_deg, first.phi_deg)
    ):
        raise InputError(f"Its angles differ from those of {first.source}.")


def embedded_patterns(
    design: Design, tables: Sequence[PatternTable], reference: str, located: bool, source: str
) -> tuple[PatternTable, list[str]]:
    """Join the nodes' patterns. `located` says that their index gave each port's position."""
    first = tables[0]
    directions = unit_vectors(first.phi_deg, 90 - first.theta_deg[:, None])
    positions = design.layout.positions_m / design.wavelength_m
    notes = []
    if reference == "auto":
        usual = "element" if located else "origin"
        judged = _judge_reference(tables, directions, positions)
        reference = judged or usual
        reason = "as the patterns' phases show" if judged else "as is usual for such files"
        notes.append(
            f"Each pattern's phase is taken to refer to {_REFERENCES[reference]}, {reason}. "
            "If it does not, set the phase reference."
        )
    if reference == "origin":
        positions = positions - _solver_origin(tables, directions, positions)
    fields = np.empty((2, len(tables), *directions.shape[:2]), complex)
    for row, table in enumerate(tables):
        checkpoint()
        fields[:, row] = table.e_theta[0], table.e_phi[0]
        if reference == "origin":
            fields[:, row] *= _back_to(positions[row], directions)
    fields.flags.writeable = False
    return replace(first, e_theta=fields[0], e_phi=fields[1], source=source), notes


def _back_to(position: FloatArray, directions: FloatArray) -> ComplexArray:
    return np.exp(-2j * np.pi * (directions @ position))


def _judge_reference(
    tables: Sequence[PatternTable], directions: FloatArray, positions: FloatArray
) -> str | None:
    """Identical elements have similar patterns only if each phase refers to its own element.

    Likeness is the power in the largest singular value, which no port's constant phase changes.
    """
    rng = np.random.default_rng(0)
    directions = directions.reshape(-1, 3)
    samples = rng.permutation(len(directions))[:_JUDGED_DIRECTIONS]
    rows = rng.permutation(len(tables))[:_JUDGED_PORTS]
    as_read = np.array(
        [[tables[row].e_theta.flat[samples], tables[row].e_phi.flat[samples]] for row in rows]
    )
    moved = as_read * _back_to(positions[rows].T, directions[samples]).T[:, None]
    element, origin = (_likeness(fields.reshape(len(rows), -1)) for fields in (as_read, moved))
    if max(element, origin) < _CLEAR_MARGIN * min(element, origin):
        return None
    return "element" if element > origin else "origin"


def _likeness(fields: ComplexArray) -> float:
    return float(np.linalg.eigvalsh(fields @ fields.conj().T)[-1])


def _solver_origin(
    tables: Sequence[PatternTable], directions: FloatArray, positions: FloatArray
) -> FloatArray:
    """The layout's origin, or the array's centre if the patterns are far smoother about that.

    Levels are the same either way, but a phase that winds quickly would spoil interpolation.
    """
    field = np.concatenate([tables[0].e_theta, tables[0].e_phi])

    def roughness(origin: FloatArray) -> float:
        own = field * _back_to(positions[0] - origin, directions)
        return sum(float(np.sum(np.abs(np.diff(own, axis=axis)) ** 2)) for axis in (1, 2))

    centre = (positions.min(axis=0) + positions.max(axis=0)) / 2
    return centre if 4 * roughness(centre) < roughness(np.zeros(3)) else np.zeros(3)
