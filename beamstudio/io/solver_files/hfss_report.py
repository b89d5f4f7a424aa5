"""An HFSS far-field report as CSV: one row for each direction, or one column for each curve."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from beamstudio.io.solver_files.frequencies import pick_frequency, unchecked_frequency
from beamstudio.io.solver_files.report_quantities import (
    Quantity,
    in_base_unit,
    quantity_of,
    table_of,
)
from beamstudio.io.solver_files.rows import TextLine, quoted, read_number
from beamstudio.io.solver_files.titled_rows import Header, find_header, rows_below
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.imported import PatternTable
from beamstudio.model.progress import checkpoint
from beamstudio.model.quantities import parse_quantity
from beamstudio.model.value import FloatArray

_TITLE = re.compile(r"([^\[]*)(?:\[([^\]]*)\])?\s*")
_PAIR = re.compile(r"([$\w]{1,80})='([^']*)'")
_SWEEP = re.compile(r"(theta|phi|azimuth|elevation|freq)(?:uency)?[_ ]*\(?(deg|rad|[kmgt]?hz)?\)?")


@dataclass(frozen=True)
class _Column:
    """`fixed` holds the ``name='value'`` pairs that say which curve the column is."""

    name: str
    unit: str
    fixed: dict[str, str]
    quantity: Quantity | None
    sweep: str | None


def is_report(lines: Sequence[TextLine]) -> bool:
    return find_header(lines, _is_header) is not None


def read_report(
    lines: Sequence[TextLine], frequency_hz: float | None
) -> tuple[PatternTable, list[str]]:
    header = find_header(lines, _is_header)
    if header is None:
        raise InputError("No column is titled Theta or Phi.")
    columns = [_column(title) for title in header.titles]
    if not any(column.quantity for column in columns):
        found = list_some([quoted(title) for title in header.titles])
        raise InputError(f"No column is a gain, a directivity or rE; the titles are {found}.")
    numbers, values = _cells(lines, header, columns)
    swept = {}
    for column, cells in zip(columns, values, strict=True):
        if column.sweep:
            if np.isnan(cells).any():
                raise InputError(
                    f"Line {numbers[np.argmax(np.isnan(cells))]} has no {column.name}."
                )
            swept[column.sweep] = cells * _sweep_value(column.sweep, f"1{column.unit}")
    curves = defaultdict(list)
    for column, cells in zip(columns, values, strict=True):
        checkpoint()
        if column.quantity:
            curves[column.quantity].append(_curve(column, column.quantity, cells, swept))
    samples = {quantity: np.vstack(parts) for quantity, parts in curves.items()}
    offered = np.unique(np.concatenate([rows[:, 0] for rows in samples.values()]))
    if not len(offered):
        raise InputError("The report has titles but no values.")
    chosen = offered[pick_frequency(offered, frequency_hz)] if offered.any() else 0
    table, notes = table_of(*_aligned(samples, chosen))
    table = replace(table, frequency_hz=float(chosen) or None)
    return table, notes if chosen else [*notes, *unchecked_frequency(frequency_hz)]


def _column(title: str) -> _Column:
    expression, _, pairs = title.lower().partition(" - ")
    match = _TITLE.fullmatch(expression)
    name, unit = (match[1].strip(), (match[2] or "").strip()) if match else (expression, "")
    sweep = _SWEEP.fullmatch(name)
    if sweep:
        return _Column(sweep[1], sweep[2] or unit, {}, None, sweep[1])
    return _Column(name, unit, dict(_PAIR.findall(pairs)), quantity_of(name, unit), None)


def _is_header(titles: list[str]) -> bool:
    return any(_column(title).sweep not in (None, "freq") for title in titles)


def _cells(
    lines: Sequence[TextLine], header: Header, columns: list[_Column]
) -> tuple[list[int], FloatArray]:
    """Line numbers, and values by column in which a blank cell is NaN."""
    numbers, rows = [], []
    for number, cells in rows_below(lines, header):
        row = [np.nan] * len(columns)
        for position, cell in cells.items():
            if cell.lower() in ("-inf", "-infinity") and columns[position].name.startswith("db"):
                row[position] = -1000.0
            elif columns[position].quantity or columns[position].sweep:
                row[position] = read_number(cell, number)
        numbers.append(number)
        rows.append(row)
    return numbers, np.array(rows).reshape(-1, len(columns)).T


def _sweep_value(name: str, text: str) -> float:
    return parse_quantity(text, "Hz" if name == "freq" else "deg")


def _curve(
    column: _Column, quantity: Quantity, cells: FloatArray, swept: dict[str, FloatArray]
) -> FloatArray:
    """Rows of frequency (0 if not given), theta, phi and value."""
    sweeps: dict[str, FloatArray | float] = {"freq": 0.0, **swept}
    for name, text in column.fixed.items():
        if _SWEEP.fullmatch(name):
            sweeps[name] = _sweep_value(name, text)
    if "azimuth" in sweeps and "elevation" in sweeps and quantity.function == "db":
        sweeps |= {"phi": sweeps["azimuth"], "theta": 90 - sweeps["elevation"]}
    for name in ("theta", "phi"):
        if name not in sweeps:
            raise InputError(
                f"The report does not say at which {name} {quoted(column.name)} was taken. "
                "Export it from a Theta-Phi sphere, with both angles."
            )
    rows = np.column_stack(
        np.broadcast_arrays(*(sweeps[n] for n in ("freq", "theta", "phi")), cells)
    )
    rows = rows[~np.isnan(cells)]
    rows[:, 3] = in_base_unit(quantity, column.unit, rows[:, 3])
    return rows


def _aligned(
    samples: dict[Quantity, FloatArray], frequency_hz: float
) -> tuple[FloatArray, FloatArray, dict[Quantity, FloatArray]]:
    """Theta, phi and each quantity at one frequency, in one order."""
    ordered = {}
    for quantity, rows in samples.items():
        rows = rows[rows[:, 0] == frequency_hz]
        if len(rows):
            ordered[quantity] = rows[np.lexsort((rows[:, 2], rows[:, 1]))]
    angles = next(iter(ordered.values()))[:, 1:3]
    for rows in ordered.values():
        if not np.array_equal(rows[:, 1:3], angles):
            raise InputError("Its columns do not cover the same directions; some cells are blank.")
    return angles[:, 0], angles[:, 1], {quantity: rows[:, 3] for quantity, rows in ordered.items()}
