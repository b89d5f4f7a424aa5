"""Finding the header and the data among titles, comments and footers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from beamstudio.io.tables.numbers import is_missing, is_number
from beamstudio.io.tables.table import SAMPLE_ROWS, Recogniser, TextTable, check_size, excerpt
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.progress import checkpoint

_RULE = re.compile(r"[\s\-=_+:|*~.,;\[\](){}]*")
_PROSE = {"and", "are", "as", "at", "for", "from", "is", "of", "the", "to", "with", "then"}
_SUMMARY = re.compile(r"(?:grand |sub)?(?:totals?|sum|summe|mean|average)\W*", re.IGNORECASE)
_NAME_WITH_UNIT = re.compile(r"[^\s(\[]++(?:\s*+(?:\([^)]*+\)|\[[^\]]*+\]|/ ?\S+|in \S+))?\S*")
_LEAD_IN = re.compile(r"^[^:=,;]{1,30}[:=]\s*")


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str


@dataclass(frozen=True)
class Sheet:
    """Rows as they stand in the file. If `is_spaced`, an empty cell leaves no trace."""

    source: str
    rows: list[Row]
    comments: list[Row]
    is_spaced: bool = False
    line_word: str = "line"


def frame(sheet: Sheet, recognise: Recogniser) -> TextTable:
    rows = [row for row in sheet.rows if not all(map(_RULE.fullmatch, row.cells))]
    if not any(map(_has_number, rows[: 5 * SAMPLE_ROWS])):
        raise InputError(f"{sheet.source} holds no table of numbers.")
    check_size(sheet.source, 0, max(len(row.cells) for row in rows))
    start = _first_data_row(rows, recognise)
    titles, body, warnings = rows[:start], rows[start:], list[str]()
    typical = _typical(body)
    names = _header(sheet, titles, body, typical, recognise)
    if names and not names[0] and any(row.cells == names[1:] for row in titles + sheet.comments):
        warnings.append("The header lacks one name; the first column was taken for row numbers.")
    if not names and _is_numbered_header(body):
        titles.append(body.pop(0))
    body, footers = _without_footers(body, typical, names)
    skipped = [row for row in titles if _is_mostly_numbers(row)] + footers
    if skipped:
        places = list_some([f"{row.line} ('{excerpt(row.text.strip())}')" for row in skipped], 3)
        warnings.append(f"Not read as part of the table: {sheet.line_word} {places}.")
    if not body:
        raise InputError(f"{sheet.source} holds no table of numbers.")
    check_size(sheet.source, len(body))
    names = names or [""] * len(typical.cells)
    width = len(names)
    typical = typical._replace(cells=_fitted(sheet, typical, typical, width))
    columns = list(zip(*(_fitted(sheet, row, typical, width) for row in body), strict=True))
    kept = [index for index, cells in enumerate(columns) if names[index] or any(cells)]
    remarks = [row for row in titles if row.cells != names] + footers + sheet.comments
    return TextTable(
        sheet.source,
        tuple(names[index] for index in kept),
        tuple(columns[index] for index in kept),
        [row.line for row in body],
        sheet.line_word,
        tuple(row.text for row in remarks[:SAMPLE_ROWS]),
        tuple(warnings),
    )


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.cells))


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _is_mostly_numbers(row: Row) -> bool:
    return 2 * sum(map(is_number, row.cells)) > _filled(row)


def _pattern(row: Row) -> tuple[bool, ...]:
    return tuple(map(is_number, row.cells))


def _typical(rows: Sequence[Row]) -> Row:
    """The first row with the pattern of numbers and text that holds the most numbers overall."""
    sample = rows[: 5 * SAMPLE_ROWS]
    patterns = list(map(_pattern, sample))
    uses = Counter(patterns)
    best = max(uses, key=lambda pattern: (uses[pattern] * sum(pattern), uses[pattern]))
    return sample[patterns.index(best)]


def _first_data_row(rows: list[Row], recognise: Recogniser) -> int:
    for index, row in enumerate(rows[:SAMPLE_ROWS]):
        if not _has_number(row) and recognise(row.cells) > 1 and not _is_prose(row.cells):
            following = rows[index + 1 : index + 3]
            if len(following) == 2 and _is_unit_row(following[0]):
                return index + 2
            is_title = following and (
                recognise(following[0].cells) > 1 or _filled(following[0]) == 1
            )
            if following and not is_title and not any(map(_is_mostly_numbers, rows[:index][-3:])):
                return index + 1
    typical = _typical(rows)
    start = rows.index(typical)
    while start and _could_be_data(rows[start - 1], typical):
        start -= 1
    return start


def _could_be_data(row: Row, typical: Row) -> bool:
    """A faulty first row must be reported, not passed over as a title."""
    is_count = _filled(row) == 1 < _filled(typical) and row.cells[0].isdecimal()
    if is_count or not _has_number(row):
        return False
    numbers, usual = sum(_pattern(row)), sum(_pattern(typical))
    return _is_mostly_numbers(row) or (
        len(row.cells) == len(typical.cells) and 2 * numbers >= usual
    )


def _is_unit_row(row: Row) -> bool:
    units = [cell.strip("()[] ") for cell in row.cells]
    return not _has_number(row) and any(unit and is_number(f"1 {unit}") for unit in units)


def _is_prose(names: Sequence[str]) -> bool:
    return any(name.lower() in _PROSE for name in names)


def _header(
    sheet: Sheet, titles: list[Row], body: list[Row], typical: Row, recognise: Recogniser
) -> list[str]:
    above = [row for row in sheet.comments if row.line < body[0].line][-SAMPLE_ROWS:] + titles
    above.sort(key=lambda row: row.line)
    units = above.pop() if len(above) > 1 and _is_unit_row(above[-1]) else None
    if units and recognise(units.cells):
        above.append(units)
        units = None
    last_title = next((row for row in reversed(above) if row in titles[-2:]), None)
    width = len(typical.cells)
    # A header of the table's own counts for more than one in a comment.
    for row in sorted(above, key=lambda row: (row is last_title, row.line), reverse=True):
        for names in _spellings(row, sheet, typical, _is_numbered(body)):
            least = 1 if row is last_title or width == 1 else 2
            if len(names) == width and recognise(names) >= least and not _is_prose(names):
                return _with_units(names, units)
        if row is last_title and recognise(row.cells) > 1 and not _is_prose(row.cells):
            if sheet.is_spaced and len(row.cells) > width:
                raise _wrong_width(sheet, typical, len(row.cells))
            return _with_units(list(row.cells), units)
    if last_title and len(last_title.cells) == width and 2 * _filled(last_title) > width:
        is_title = _is_prose(last_title.cells) or _has_number(last_title)
        return [] if is_title else _with_units(list(last_title.cells), units)
    return []


def _spellings(row: Row, sheet: Sheet, typical: Row, is_numbered: bool) -> Iterator[list[str]]:
    """Ways to cut a line into names, since headers are often separated unlike their data."""
    text = _LEAD_IN.sub("", row.text[:2000]).strip()
    if sheet.is_spaced or len(row.cells) != len(typical.cells):
        yield _NAME_WITH_UNIT.findall(text) if not re.search("[,;|]", text) else []
        for separator in (r"\s*[,;|\t]\s*", r"\s{2,}|\t"):
            yield [name.strip('"') for name in re.split(separator, text)]
    if row.cells:
        yield [_LEAD_IN.sub("", row.cells[0]), *row.cells[1:]]
    if is_numbered and (row in sheet.comments[:SAMPLE_ROWS] or '"' in row.text):
        # The mark itself may head a column of numbers, and R leaves row names unheaded.
        yield ["", *row.cells]


def _with_units(names: list[str], units: Row | None) -> list[str]:
    names = [name.strip('"') for name in names]
    if units is None:
        return names
    if len(units.cells) > len(names) or (len(units.cells) < len(names) and "" not in units.cells):
        # Units that do not line up can be trusted only where they are all the same.
        cells = units.cells[:1] * len(names) if len(set(units.cells)) == 1 else []
    else:
        cells = units.cells
    bare = [cell.strip("()[]- ") for cell in cells] + [""] * len(names)
    return [f"{name} [{unit}]" if unit else name for name, unit in zip(names, bare, strict=False)]


def _is_numbered(body: list[Row]) -> bool:
    firsts = [row.cells[0] for row in body[:10]]
    return any(firsts == [str(start + n) for n in range(len(firsts))] for start in (0, 1))


def _is_numbered_header(body: list[Row]) -> bool:
    """pandas heads unnamed columns 0, 1, 2, over numbers that all have decimal points."""
    first = [cell for cell in body[0].cells if cell]
    if len(body) < 2 or len(first) < 2 or first != list(map(str, range(len(first)))):
        return False
    rows = body[1:SAMPLE_ROWS]
    return all("." in cell for row in rows for cell in row.cells[-len(first) :])


def _without_footers(
    body: list[Row], typical: Row, names: list[str]
) -> tuple[list[Row], list[Row]]:
    body = [row for row in body if row.cells != names]
    footers: list[Row] = []
    while body and body[-1] is not typical and _is_footer(body[-1], typical):
        footers.append(body.pop())
    return body, footers[::-1]


def _is_footer(row: Row, typical: Row) -> bool:
    first = next(cell for cell in row.cells if cell)
    if _SUMMARY.fullmatch(first):
        return True
    if is_number(first) or is_missing(first) or _is_mostly_numbers(row):
        return False
    if _filled(row) == 1 < _filled(typical):
        return True
    return _filled(row) != _filled(typical) and (
        not _has_number(row) or is_number(typical.cells[0]) or first.endswith(":")
    )


def _fitted(sheet: Sheet, row: Row, typical: Row, width: int) -> list[str]:
    """A row's cells, one for each column, if it is certain which belongs where."""
    checkpoint()
    cells = row.cells
    if len(cells) == width:
        return cells
    if len(cells) > width and sheet.is_spaced:
        runs = groupby(cells, key=is_number)
        cells = [cell for numeric, run in runs for cell in (run if numeric else [" ".join(run)])]
    lacks_number = sheet.is_spaced and any(_pattern(typical)[len(cells) : width])
    if any(cells[width:]) or lacks_number:
        raise _wrong_width(sheet, row, width)
    return cells[:width] + [""] * (width - len(cells))


def _wrong_width(sheet: Sheet, row: Row, width: int) -> InputError:
    return InputError(
        f"{sheet.source}, {sheet.line_word} {row.line}: '{excerpt(row.text.strip())}' has "
        f"{len(row.cells)} values, where the table has {width} columns."
    )
