"""Deciding what each column of a table means, and in which unit."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from beamstudio.io.layouts.choices import find_unit, read_choices
from beamstudio.io.layouts.column_names import (
    hints_at_weights,
    is_placeholder,
    meaning,
    remarked_unit,
    unit_in,
)
from beamstudio.io.layouts.headed import roles_by_name
from beamstudio.io.layouts.ids import id_columns
from beamstudio.io.layouts.roles import (
    ANGLE_UNITS,
    GEODETIC,
    LENGTH_UNITS,
    POSITION_ROLES,
    ROLES,
    UNIT_WORDS,
    WEIGHT_ROLES,
    ColumnReading,
)
from beamstudio.io.layouts.switches import switch
from beamstudio.io.layouts.unheaded import could_be_degrees, holds_complex, roles_by_place
from beamstudio.io.tables.numbers import parse_real
from beamstudio.io.tables.table import SAMPLE_ROWS, TextTable
from beamstudio.model.errors import list_some


def understand(
    table: TextTable, unit: str | None, choices: Sequence[str], warnings: list[str]
) -> list[ColumnReading]:
    """A reading for every column. Whatever is assumed is added to `warnings`."""
    readings = _with_roles(table, read_choices(table, choices), warnings)
    length_unit = find_unit(unit, LENGTH_UNITS, "length unit") if unit else ""
    readings = _with_length_units(table, readings, length_unit, warnings)
    return [_with_other_unit(table, reading, warnings) for reading in readings]


def _with_roles(
    table: TextTable, chosen: dict[int, ColumnReading], warnings: list[str]
) -> list[ColumnReading]:
    free = [column for column in range(len(table.names)) if column not in chosen]
    taken = {reading.role for reading in chosen.values()}
    named = roles_by_name(table, free, taken, warnings)
    nameless = [column for column in free if is_placeholder(table.names[column])]
    has_positions = set(named) & set(POSITION_ROLES)
    guessed = {} if has_positions else roles_by_place(table, nameless, {*taken, *named})
    roles = {column: role for role, column in (named | guessed).items()}
    if "id" not in {*taken, *guessed}:
        unused = [column for column in free if column not in roles]
        roles |= dict.fromkeys(id_columns(table, unused, warnings), "id")
    readings = [
        chosen.get(column)
        or ColumnReading(
            column + 1, name, roles.get(column, "ignore"), assumed=column in guessed.values()
        )
        for column, name in enumerate(table.names)
    ]
    if guessed:
        listed = ", ".join(f"{r.number} as {r.role}" for r in readings if r.assumed)
        warnings.append(f"The columns have no names, so they were read by place: {listed}.")
    if could_be_degrees(table, [guessed[axis] for axis in ("x", "y") if axis in guessed]):
        warnings.append(
            "If the numbers are latitudes and longitudes, give the columns those roles."
        )
    ignored = [column for column in free if column not in roles]
    _report_ignored(table, ignored, bool(has_positions), warnings)
    if not {reading.role for reading in readings} & set(WEIGHT_ROLES):
        warnings.extend(
            f"No weights were read. If {table.label(column)} holds some, give it its role."
            for column in ignored
            if table.is_numeric(column)
            and (hints_at_weights(table.names[column]) or holds_complex(table, column))
        )
    return readings


def _report_ignored(
    table: TextTable, ignored: list[int], is_headed: bool, warnings: list[str]
) -> None:
    nameless = [
        str(column + 1)
        for column in ignored
        if is_placeholder(table.names[column])
        and table.is_numeric(column)
        and not (is_headed and column == 0)
    ]
    if nameless:
        warnings.append(
            f"Numbers without a name were not used (column {list_some(nameless)}). "
            "If they are weights, give the columns their roles."
        )
    for column in ignored:
        marked = (
            sum(map(bool, map(switch, table.columns[column])))
            if (meaning(table.names[column]).role == "flagged")
            else 0
        )
        if marked:
            warnings.append(
                f"{marked} of the nodes are marked in {table.label(column)}, and were left on. "
                "To switch them off, give that column the role 'disabled'."
            )


def _sample(table: TextTable, column: int) -> list[tuple[float, str]]:
    """Some of a column's numbers, each with the unit written after it."""
    values = []
    for cell in table.columns[column][:SAMPLE_ROWS]:
        with suppress(ValueError):
            values.append(parse_real(cell, "," if "," in cell else "."))
    return values


def _stated_unit(table: TextTable, reading: ColumnReading) -> str:
    """The unit in a column's name, or else in its cells."""
    written = (UNIT_WORDS.get(unit, "") for _, unit in _sample(table, reading.index))
    allowed = ROLES[reading.role].units
    candidates = (meaning(reading.name).unit, unit_in(reading.name, allowed), *written)
    return next((unit for unit in candidates if unit in allowed), "")


def _with_length_units(
    table: TextTable, readings: list[ColumnReading], chosen_unit: str, warnings: list[str]
) -> list[ColumnReading]:
    lengths = [r for r in readings if ROLES[r.role].units == LENGTH_UNITS]
    stated = {r.number: _stated_unit(table, r) for r in lengths if not r.unit}
    remarked = remarked_unit(table.remarks) or _unit_column(table)
    if chosen_unit:
        if overruled := sorted({unit or remarked for unit in stated.values()} - {"", chosen_unit}):
            warnings.append(
                f"The file gives lengths in {overruled[0]}; they were read in {chosen_unit}, "
                "as you asked."
            )
        return [replace(r, unit=chosen_unit) if r.number in stated else r for r in readings]
    length_units = (reading.unit or stated[reading.number] for reading in lengths)
    neighbours = [unit for unit in length_units if unit]
    fallback = remarked or (neighbours[0] if neighbours else "m")
    bare = [number for number, unit in stated.items() if not unit and not remarked]
    if bare and neighbours:
        labels = list_some([table.label(number - 1) for number in bare])
        warnings.append(f"No unit is given for {labels}; {fallback} was assumed, as beside it.")
    elif bare:
        warnings.append("The file gives no unit of length; metres were assumed.")
    return [
        replace(r, unit=stated[r.number] or fallback, assumed=r.assumed or r.number in bare)
        if r.number in stated
        else r
        for r in readings
    ]


def _unit_column(table: TextTable) -> str:
    for name, cells in zip(table.names, table.columns, strict=True):
        if name.lower() in ("unit", "units") and len(set(cells)) == 1:
            return remarked_unit([f"unit {cells[0]}"])
    return ""


def _with_other_unit(
    table: TextTable, reading: ColumnReading, warnings: list[str]
) -> ColumnReading:
    units = ROLES[reading.role].units
    if reading.unit or not units:
        return reading
    if stated := _stated_unit(table, reading):
        return replace(reading, unit=stated)
    if reading.role in GEODETIC:
        return replace(reading, unit="deg")
    values = [value for value, _ in _sample(table, reading.index)]
    label = table.label(reading.index)
    if units == ANGLE_UNITS:
        if not any(values):
            return replace(reading, unit="deg")
        is_small = max(map(abs, values)) <= 2 * math.pi + 0.01 and any(v % 1 for v in values)
        unit, assumed = (
            ("rad", "radians, as no value passes 2π") if is_small else ("deg", "degrees")
        )
    elif values and max(values) <= 0 and min(values) < 0:
        unit, assumed = "dB", "dB, as no value is positive"
    elif meaning(reading.name).word in ("gain", "level", "voltage") or min(values, default=0) < -1:
        unit, assumed = "linear", "linear amplitudes, not dB"
    else:
        return replace(reading, unit="linear")
    warnings.append(f"No unit is given for {label}; it was read as {assumed}.")
    return replace(reading, unit=unit, assumed=True)
