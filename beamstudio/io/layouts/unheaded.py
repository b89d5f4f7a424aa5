"""Roles for columns that have no names."""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np

from beamstudio.io.layouts.roles import CARTESIAN, POSITION_ROLES, WEIGHT_ROLES
from beamstudio.io.tables.numbers import is_missing, parse_complex, parse_real
from beamstudio.io.tables.table import SAMPLE_ROWS, TextTable

_NORMAL_TOLERANCE = 0.01


def roles_by_place(
    table: TextTable, free: Sequence[int], chosen: Collection[str]
) -> dict[str, int]:
    """The first numbers that do not count the rows are x, y and z.

    Further columns are weights only where their form proves it.
    """
    numeric = [column for column in free if table.is_numeric(column)]
    complexes = [column for column in numeric if holds_complex(table, column)]
    numeric = [column for column in numeric if column not in complexes]
    roles = {"weight": complexes[0]} if complexes and not set(WEIGHT_ROLES) & set(chosen) else {}
    placed = set(chosen) & set(POSITION_ROLES)
    if placed - set(CARTESIAN) or {"x", "y"} <= placed:
        return roles
    counter = _counter(table, numeric, len(placed))
    if counter is not None:
        numeric.remove(counter)
        roles["id"] = counter
    roles |= dict(zip([axis for axis in CARTESIAN if axis not in placed], numeric, strict=False))
    if len(numeric) == 7 and _are_unit_vectors(table, numeric[3:6]):
        # Position, normal and weight: the form of loudspeaker arrays and quadrature grids.
        roles["amplitude"] = numeric[6]
    return {role: column for role, column in roles.items() if role not in chosen}


def could_be_degrees(table: TextTable, columns: Sequence[int]) -> bool:
    """Whether two columns huddle far from zero, as latitudes and longitudes do."""
    values = np.array(
        [[_value(cell).real for cell in table.columns[c][:SAMPLE_ROWS]] for c in columns]
    )
    if values.shape[0] != 2 or values.shape[1] < 2 or not (np.abs(values) <= 180).all():
        return False
    return bool(np.ptp(values, axis=1).max() < 0.05 * min(np.abs(values).min(), 20))


def holds_complex(table: TextTable, column: int) -> bool:
    cells = table.columns[column][:SAMPLE_ROWS]
    return any(_value(cell).imag or cell.endswith(("0i", "0j", "0j)")) for cell in cells)


def _value(cell: str) -> complex:
    try:
        return parse_complex(cell, ",")
    except ValueError:
        try:
            return parse_real(cell, ",")[0]
        except ValueError:
            return complex("nan")


def _counter(table: TextTable, numeric: list[int], placed: int) -> int | None:
    """The column that numbers the rows, provided that the others tell the nodes apart."""
    if len(numeric) + placed < 3 or len(table) < 2:
        return None
    for column in (numeric[0], numeric[-1]):
        others = [table.columns[other] for other in numeric if other != column][:3]
        cells = table.columns[column]
        values = [_value(cell).real for cell in cells[:SAMPLE_ROWS]]
        if not all(value.is_integer() and value >= 0 for value in values):
            continue
        is_whole = all(cell.isdecimal() for cell in cells if not is_missing(cell))
        fractional = [bool(set("".join(other)) & set(".,")) for other in others]
        counts = values[0] in (0, 1) and all(b - a == 1 for a, b in pairwise(values))
        rises = all(b > a for a, b in pairwise(values))
        if len(numeric) + placed > 3:
            labels = column == numeric[0] and is_whole and (any(fractional) or rises)
            is_counter = counts or (labels and len(set(cells)) == len(cells) > 2)
        else:
            labels = column == numeric[0] and rises and all(fractional) and values[0] > 0
            is_counter = is_whole and len(cells) > 2 and (counts or labels)
        if is_counter and 2 * len(set(zip(*others, strict=True))) > len(cells) + 1:
            return column
    return None


def _are_unit_vectors(table: TextTable, columns: Sequence[int]) -> bool:
    parts = [[_value(cell) for cell in table.columns[column][:SAMPLE_ROWS]] for column in columns]
    with np.errstate(all="ignore"):
        return bool((abs(np.linalg.norm(parts, axis=0) - 1) < _NORMAL_TOLERANCE).all())
