"""Making the columns of a study's tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.metrics import METRICS, MetricInfo
from beamstudio.model.settings import setting, unknown
from beamstudio.model.study import Column, with_unit
from beamstudio.model.value import FloatArray

Readings = Mapping[str, float | None]
"""Values by the keys of `MEASURES`."""

UNDER_ERRORS = "under_errors_db"
MARGIN = "margin_db"
MEASURES = {
    **METRICS,
    MARGIN: MetricInfo("Margin", "dB", "By how much the specification is met; negative if missed."),
    UNDER_ERRORS: MetricInfo(
        "SLL with errors",
        "dB",
        "Median level outside the run's own main lobe, under the design's hardware errors.",
    ),
    "seconds": MetricInfo("Time", "s", "Time taken by the method alone."),
}
HIGHER_IS_BETTER = (
    MARGIN,
    "gain_dbi",
    "eirp_dbw",
    "directivity_dbi",
    "efficiency_db",
    "main_lobe_db",
)


def metrics_setting(*default: str) -> Any:
    return setting(default, f"What to plot, from: {', '.join(MEASURES)}.")


def check_measures(keys: Sequence[str]) -> tuple[str, ...]:
    if not keys:
        raise InputError("Choose at least one metric.")
    for key in keys:
        if key not in MEASURES:
            raise unknown("metric", key, list(MEASURES))
    return tuple(dict.fromkeys(keys))


def measure_label(key: str) -> str:
    return with_unit(MEASURES[key].label, MEASURES[key].unit)


def floats(values: Iterable[float | None]) -> FloatArray:
    return np.array([np.nan if value is None else value for value in values], float)


def numbers(
    key: str, label: str, unit: str, values: Iterable[float | None], whole: bool = False
) -> Column:
    return Column(key, label, unit, floats(values), whole=whole)


def counts(key: str, label: str, values: Iterable[float | None]) -> Column:
    return numbers(key, label, "", values, whole=True)


def texts(key: str, label: str, values: Iterable[object]) -> Column:
    return Column(key, label, texts=tuple(map(str, values)))


def metric_columns(
    keys: Sequence[str], known: Mapping[str, MetricInfo] = MEASURES
) -> tuple[Column, Column]:
    """The names and units of a table that has a row for each metric."""
    labels = tuple(known[key].label for key in keys)
    names = Column("metric", "Metric", texts=labels, keys=tuple(keys))
    return names, texts("unit", "Unit", (known[key].unit for key in keys))


def measure_columns(rows: Sequence[Readings], whole: bool = True) -> list[Column]:
    """A column for every measure that some row has; `whole` is false for rows that are means."""
    columns = (
        numbers(
            key,
            info.label,
            info.unit,
            (row.get(key) for row in rows),
            whole and key == "active_nodes",
        )
        for key, info in MEASURES.items()
    )
    return [column for column in columns if np.isfinite(column.numbers).any()]
