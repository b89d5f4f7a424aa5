"""Tables in Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from beamstudio.io.tables.delimited import parse_delimited
from beamstudio.io.tables.framing import Row, Sheet, frame
from beamstudio.io.tables.numbers import doubtful_mark
from beamstudio.io.tables.table import (
    MAX_COLUMNS,
    MAX_UNPACKED_BYTES,
    SAMPLE_ROWS,
    Recogniser,
    TextTable,
    check_size,
)
from beamstudio.model.errors import Cancelled, InputError, list_some
from beamstudio.model.progress import checkpoint


def packed_names(content: bytes, source: str) -> list[str]:
    """The names in a ZIP archive, once it is known not to unpack to more than we can read."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise InputError(f"{source} is damaged or cut short.") from None
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(f"{source} unpacks to over {MAX_UNPACKED_BYTES / 1e6:.0f} MB, the limit.")
    return [member.filename for member in members]


def parse_workbook(content: bytes, source: str, recognise: Recogniser) -> TextTable:
    """The first sheet with a header that `recognise` knows, or else the first with numbers."""
    tables, failures = {}, []
    sheets = _read_sheets(content, source)
    for title, rows in sheets.items():
        try:
            place = f"{source}, sheet '{title}'" if len(sheets) > 1 else source
            tables[title] = _table(rows, place, recognise)
        except InputError as error:
            if any(recognise(row.cells) > 1 for row in rows[:SAMPLE_ROWS]) and not tables:
                raise
            failures.append(error)
    if not tables:
        raise failures[0] if failures else InputError(f"{source} is an empty workbook.")
    title = max(tables, key=lambda name: min(recognise(tables[name].names), 2))
    table = tables.pop(title)
    if not tables:
        return table
    others = f"Sheet '{title}' was read. These hold numbers too: {list_some(list(tables))}."
    return replace(table, warnings=(*table.warnings, others))


def _table(rows: list[Row], source: str, recognise: Recogniser) -> TextTable:
    if all(len(row.cells) == 1 for row in rows):
        # Delimited text that was opened without being split into columns.
        lines = {row.line: row.text for row in rows}
        text = "\n".join(lines.get(number, "") for number in range(1, max(lines) + 1))
        return parse_delimited(text, source, recognise)
    width = max(len(row.cells) for row in rows)
    rows = [row._replace(cells=row.cells + [""] * (width - len(row.cells))) for row in rows]
    comments = [row for row in rows if row.text.startswith("# ")]
    content = [row for row in rows if not row.text.startswith("# ")]
    return frame(Sheet(source, content, comments, line_word="row"), recognise)


def _read_sheets(content: bytes, source: str) -> dict[str, list[Row]]:
    import openpyxl

    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it drops; only values matter here.
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            sheets = {}
            for sheet in book.worksheets:
                # Other programs often record a sheet's size wrongly.
                sheet.reset_dimensions()
                if sheet.sheet_state == "visible" and (rows := _rows(sheet.values, source)):
                    sheets[sheet.title] = rows
            return sheets
    except (InputError, Cancelled):
        raise
    except Exception as error:
        raise InputError(f"{source} is damaged, or is not an Excel workbook.") from error


def _rows(values: Iterable[tuple[Any, ...]], source: str) -> list[Row]:
    rows: list[Row] = []
    for number, row in enumerate(values, 1):
        checkpoint()
        cells = [_as_text(value) for value in row[: MAX_COLUMNS + 1]]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells, " ".join(cells).strip()))
            check_size(source, len(rows) - SAMPLE_ROWS, len(cells))
    return rows


def _as_text(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    # A further zero keeps 1.234 from being taken for a thousand beside text with decimal commas.
    return text + "0" if isinstance(value, float) and doubtful_mark(text) else text
