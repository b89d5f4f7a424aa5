"""The table in a layout file of any kind."""

import csv
import io
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from beamstudio.io.layouts import arrays, markup
from beamstudio.io.layouts.column_names import count_coordinates
from beamstudio.io.tables.delimited import parse_delimited
from beamstudio.io.tables.table import MAX_ROWS, MAX_TABLE_BYTES, TextTable
from beamstudio.io.tables.table_files import ZIP_SIGNATURE, parse_table
from beamstudio.io.tables.workbook import packed_names
from beamstudio.io.text import decode, read_bytes, tidy
from beamstudio.model.errors import InputError

_EXPORT_HEADER = "id,x_m,y_m,z_m,enabled"
_WIDEST_UNHEADED = 7


def load_table(path: Path | str) -> TextTable:
    """Tell a file's kind by its content, since names such as .txt and .dat say little."""
    content, source = read_bytes(path, MAX_TABLE_BYTES), Path(path).name
    suffix = Path(path).suffix.lower()
    if not content:
        raise InputError(f"{source} is empty.")
    if (content.startswith(b"MATLAB ") and b"MAT-file" in content[:30]) or (
        suffix == ".mat" and b"\0" in content[:20]
    ):
        return arrays.parse_matlab(content, source)
    is_archive = content.startswith(ZIP_SIGNATURE)
    if content.startswith(b"\x93NUMPY") or (
        is_archive and all(name.endswith(".npy") for name in packed_names(content, source))
    ):
        return arrays.parse_numpy(content, source)
    with suppress(UnicodeDecodeError):
        if exported := _exported_table(content.decode("utf-8-sig"), source):
            return exported
    could_be_xml = not is_archive and b"<" in content[:200]
    if could_be_xml and (suffix == ".xml" or markup.is_xml(decode(content, source).text)):
        return markup.parse_xml(markup.decode_xml(content, source), source)
    return _upright(parse_table(content, source, count_coordinates))


def table_from_text(text: str, source: str = "The pasted text") -> TextTable:
    if exported := _exported_table(text, source):
        return exported
    if markup.is_xml(tidy(text)):
        return markup.parse_xml(tidy(text), source)
    return _upright(parse_delimited(text, source, count_coordinates))


def _exported_table(text: str, source: str) -> TextTable | None:
    """An export that is still strict CSV is read as such, so that any id comes back unchanged."""
    if not text.startswith(_EXPORT_HEADER) or text.count("\n") > 2 * MAX_ROWS:
        return None
    reader = csv.reader(io.StringIO(text, newline=""), strict=True)
    try:
        (_, names), *rows = [(reader.line_num, cells) for cells in reader if cells]
    except csv.Error:
        return None
    if not rows or any(len(cells) != len(names) or not all(cells) for _, cells in rows):
        return None
    columns = tuple(zip(*(cells for _, cells in rows), strict=True))
    return TextTable(source, tuple(names), columns, [line for line, _ in rows])


def _upright(table: TextTable) -> TextTable:
    """Turn a table that has a row for each coordinate and a column for each node."""
    if any(table.names) or len(table) > _WIDEST_UNHEADED:
        return table
    rows = tuple(zip(*table.columns, strict=True))
    width = len(table.columns)
    if count_coordinates(table.columns[0]) > 1 and width > 1:
        names, columns = table.columns[0], tuple(row[1:] for row in rows)
    elif (
        len(table) in (2, 3)
        and width > _WIDEST_UNHEADED
        and all(map(table.is_numeric, range(width)))
    ):
        names, columns = ("",) * len(rows), rows
    else:
        return table
    note = f"The table has {len(rows)} rows and {width} columns; each column was taken for a node."
    lines = range(1, len(columns[0]) + 1)
    warnings = (*table.warnings, note)
    return replace(
        table, names=names, columns=columns, lines=lines, line_word="node", warnings=warnings
    )
