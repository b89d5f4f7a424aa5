"""A shaped beam from a table of levels against offsets."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from beamstudio.io.layouts.column_names import unit_in
from beamstudio.io.layouts.positions import read_angles
from beamstudio.io.layouts.roles import AMPLITUDE_UNITS, ANGLE_UNITS, ColumnReading
from beamstudio.io.layouts.weights import read_amplitudes
from beamstudio.io.tables.cells import Cells
from beamstudio.io.tables.table import MAX_TABLE_BYTES, TextTable
from beamstudio.io.tables.table_files import parse_table
from beamstudio.io.text import read_bytes
from beamstudio.model.errors import InputError
from beamstudio.model.specification import Shape
from beamstudio.model.value import FloatArray

_OFFSET = re.compile(r"offset|angle|az|theta|phi|elev|[θφ°]|deg", re.IGNORECASE)
_LEVEL = re.compile(r"level|gain|db|amp|mag|power|field|pattern|linear", re.IGNORECASE)
_FLOOR_DB = -150.0


def read_shape_table(path: Path | str) -> Shape:
    """Read a wanted beam from delimited text or a workbook.

    One column holds offsets from the target, in degrees unless its name says radians. The other
    holds levels, in dB unless its name says amplitude, linear or power. Where that leaves doubt,
    raises `InputError`.
    """
    table = parse_table(read_bytes(path, MAX_TABLE_BYTES), Path(path).name, _count_known)
    offset, level = _find_columns(table)
    cells = Cells(table, (offset, level), list(table.warnings))
    unit = unit_in(f"offset {table.names[offset]}", ANGLE_UNITS) or "deg"
    radians = read_angles(cells, ColumnReading(offset + 1, "", unit=unit))
    cells.require(offset, np.abs(radians) <= np.pi, "is not an offset between -180° and 180°")
    offsets = np.round(np.degrees(radians), 10)
    levels = _read_levels_db(cells, level)
    order = np.argsort(offsets, kind="stable")
    is_first = np.ones(len(table), bool)
    is_first[order[1:]] = np.diff(offsets[order]) > 0
    cells.require(offset, is_first, "repeats an earlier offset")
    if len(table) < 2:
        raise InputError(f"{table.source} needs levels at two or more offsets.")
    # A shape has nowhere to carry a warning, so nothing doubtful about its numbers may pass.
    if doubts := cells.warnings[len(table.warnings) :]:
        raise InputError(f"{table.source}: {doubts[0].partition(';')[0]}; write it another way.")
    return Shape(
        "table",
        float(offsets.min()),
        float(offsets.max()),
        table_offsets_deg=tuple(offsets[order].tolist()),
        table_levels_db=tuple(levels[order].tolist()),
    )


def _count_known(names: Sequence[str]) -> int:
    offsets = [name for name in names if _OFFSET.search(name)]
    levels = [name for name in names if _LEVEL.search(name) and name not in offsets[:1]]
    return sum(1 for found in (offsets, levels) if found)


def _find_columns(table: TextTable) -> tuple[int, int]:
    numeric = [column for column in range(len(table.names)) if table.is_numeric(column)]
    levels = [column for column in numeric if _LEVEL.search(table.names[column])]
    offsets = [c for c in numeric if _OFFSET.search(table.names[c]) and c not in levels]
    if len(offsets) == len(levels) == 1:
        return offsets[0], levels[0]
    if len(numeric) == 2:
        is_reversed = levels == numeric[:1] or offsets == numeric[1:]
        return (numeric[1], numeric[0]) if is_reversed else (numeric[0], numeric[1])
    raise InputError(
        f"{table.source} has {len(numeric)} columns of numbers. A beam table needs two, "
        "or one named offset_deg and one named level_db."
    )


def _read_levels_db(cells: Cells, column: int) -> FloatArray:
    name = cells.table.names[column].lower()
    unit = unit_in(f"level {name}", AMPLITUDE_UNITS)
    if "db" in name + "".join(cells.table.columns[column]).lower():
        unit = "dB"
    if unit in ("", "dB"):
        levels = cells.reals(column, {"": 1.0, "db": 1.0}, is_level=True)
        if unit or levels.min() < 0 or not levels.any():
            return np.maximum(levels, _FLOOR_DB)
        if not re.search("amp|mag|field", name):
            raise InputError(
                f"{cells.table.source}: the levels in {cells.table.label(column)} could be in dB "
                "or linear. Head the column level_db, amplitude or power."
            )
    amplitudes = read_amplitudes(cells, ColumnReading(column + 1, name, unit=unit or "linear"))
    return 20 * np.log10(np.maximum(np.abs(amplitudes), 10 ** (_FLOOR_DB / 20)))
