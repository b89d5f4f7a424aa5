"""Verifications side by side, as the window and the command line show them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from beamstudio.model.metrics import METRICS
from beamstudio.model.run import Run
from beamstudio.studies.verification import SOLVERS, Verification

_OF_THE_WEIGHTS_ALONE = ("dynamic_range", "active_nodes", "fit_error_db")


@dataclass(frozen=True)
class ComparisonRow:
    label: str
    help: str
    cells: list[str]


def side_by_side(run: Run, checks: Sequence[Verification]) -> tuple[list[str], list[ComparisonRow]]:
    """The titles of the columns, and the rows."""
    columns = {"Ideal": checks[0].ideal}
    if run.design.coupling not in ("none", *(check.solver for check in checks)):
        columns["As designed"] = checks[0].designed
    dashes = ["–"] * len(columns)
    columns |= {SOLVERS[check.solver]: check.coupled for check in checks}
    rows = []
    for key, info in METRICS.items():
        values = [getattr(metrics, key) for metrics in columns.values()]
        if key not in _OF_THE_WEIGHTS_ALONE and any(value is not None for value in values):
            rows.append(
                ComparisonRow(info.label, info.help, [info.format(value) for value in values])
            )
    if any(check.s_matrix is not None for check in checks):
        shares, worst = zip(*(_reflections(run, check) for check in checks), strict=True)
        rows += [
            ComparisonRow(
                "Power reflected", "The share that returns to the sources.", [*dashes, *shares]
            ),
            ComparisonRow(
                "Worst reflection", "The largest active |Γ|, and its node.", [*dashes, *worst]
            ),
        ]
    return list(columns), rows


def _reflections(run: Run, check: Verification) -> tuple[str, str]:
    if check.active_reflection is None:
        return "–", "–"
    sizes = np.abs(check.active_reflection)
    worst = int(np.nanargmax(sizes))
    return f"{check.reflected_share:.1%}", f"{sizes[worst]:.2f} (#{run.design.layout.ids[worst]})"
