"""Splitting text into rows of cells, whatever separates them."""

import csv
import re
from collections.abc import Sequence

from beamstudio.io.tables.framing import Row, Sheet, frame
from beamstudio.io.tables.numbers import is_number
from beamstudio.io.tables.table import (
    MAX_TABLE_BYTES,
    SAMPLE_ROWS,
    Recogniser,
    TextTable,
    check_size,
)
from beamstudio.io.text import tidy
from beamstudio.model.errors import InputError
from beamstudio.model.progress import checkpoint

_SPACE = " "
_COMMA_AND_SPACE = ", "
_SEPARATORS = ("\t", ";", "|", _COMMA_AND_SPACE, ",")
_MOST_LINES_OF_A_CELL = 20
_LONGEST_LINE = 100_000
_COMMENT = re.compile(
    r'\s*"?(?:#(?!N/A|REF!|VALUE!|DIV/0!|NUM!|NAME\?)+|%+|//+|!+|\*+\s|--\s|;+\s*(?=[^;]*$))'
)
_TRAILING_COMMENT = re.compile(r"\s(?:#|%|!|//)(?:\s|(?=[^\W\d]{2})).*")
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_BRACKETED_ROW = re.compile(r"\s*(?:\w+ ?= ?|array\()?[\[({]*+([^\[\](){}]*+)[\])}]*+[,;]?\s*")
_SPACED_COMPLEX = re.compile(r"(?<=[\d.]) ([+-]) (?=[\d.,e+-]{1,40}[ij]\b|[ij]\d)")
_SPACED_UNIT = re.compile(r"(?<=\d) ([cmk]?m|in|ft|λ|dB|deg|rad|°)(?!\S)")
_STRAY_COMMA = re.compile(r"(?<=[\d.]),(?=\s|[+-]\d|\d{1,2}\.|\d{4,20}\.)")
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_COMMA_FORMS = str.maketrans({"，": ",", "；": ";"})

Line = tuple[int, str]


def parse_delimited(text: str, source: str, recognise: Recogniser) -> TextTable:
    if len(text) > MAX_TABLE_BYTES:
        raise InputError(f"{source} is longer than {MAX_TABLE_BYTES / 1e6:.0f} MB, the limit.")
    lines, comments = _sort_lines(tidy(text).translate(_COMMA_FORMS), source)
    declared = _DECLARED_SEPARATOR.fullmatch(lines[0][1]) if lines else None
    if declared:
        del lines[0]
    separator = declared[1] if declared else _choose_separator([text for _, text in lines])
    rows = []
    for number, line in _join_quoted(lines, separator):
        checkpoint()
        rows.append(Row(number, _split_row(line, separator), line))
    if separator == "\t":
        rows = _without_padding_tabs(rows)
    remarks = [Row(number, split(text, separator), text) for number, text in comments]
    return frame(Sheet(source, rows, remarks, is_spaced=separator == _SPACE), recognise)


def split(line: str, separator: str) -> list[str]:
    if separator == _SPACE:
        line = _STRAY_COMMA.sub(" ", _SPACED_COMPLEX.sub(r"\1", line))
        if len(_SPACED_UNIT.findall(line)) > 1:
            line = _SPACED_UNIT.sub(r"\1", line)
        if '"' not in line:
            return line.split()
        return [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
    if '"' in line and len(separator) == 1:
        cells = next(csv.reader([line[:_LONGEST_LINE]], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    return [cell.strip() for cell in cells]


def _sort_lines(text: str, source: str) -> tuple[list[Line], list[Line]]:
    """The lines with content, and the comments without their marks."""
    lines: list[Line] = []
    comments: list[Line] = []
    for number, line in enumerate(text.split("\n"), 1):
        if not line or line.isspace():
            continue
        checkpoint()
        check_size(source, max(len(lines), len(comments)) - SAMPLE_ROWS)
        if len(line) > _LONGEST_LINE:
            raise InputError(f"{source}, line {number}: over {_LONGEST_LINE:,} characters long.")
        if mark := _COMMENT.match(line):
            comments.append((number, line[mark.end() :]))
        else:
            lines.append((number, line))
    numbered = [(number, f"#{line}") for number, line in comments if line[:1].isdigit()]
    if numbered and not any(letter.isdigit() for _, line in lines for letter in line):
        # Every row begins with a name such as #1, so those are no comments.
        return sorted(lines + numbered), [line for line in comments if not line[1][:1].isdigit()]
    return lines, comments


def _split_row(line: str, separator: str) -> list[str]:
    if comment := _TRAILING_COMMENT.search(line, line.rfind('"') + 1):
        is_in_a_cell = separator != _SPACE and separator in comment[0]
        if not is_in_a_cell or line[comment.start() - 1].isdigit():
            line = line[: comment.start()]
    if separator != ";" and line.rstrip().endswith(";"):
        line = line.rstrip().rstrip(";")
    is_bracketed = line.lstrip().startswith(("(", "{")) or "[" in line or "]" in line
    if is_bracketed and (inner := _BRACKETED_ROW.fullmatch(line)):
        line = inner[1]
    return split(line, separator)


def _choose_separator(lines: Sequence[str]) -> str:
    """The first that cuts most lines into clean cells. Commas come last, as they may be decimal."""
    with_digits = [line[:2000] for line in lines[-SAMPLE_ROWS:] if re.search(r"\d", line)]
    sample = with_digits[len(with_digits) // 3 :]
    for separator in _SEPARATORS:
        if separator == _COMMA_AND_SPACE and not _has_decimal_commas(sample):
            continue
        if 2 * sum(_is_clean(_split_row(line, separator)) for line in sample) > len(sample):
            return separator
    if sample and lines[0] not in with_digits:
        for separator in _SEPARATORS:
            if len(split(lines[0], separator)) == len(split(sample[-1], separator)) > 1:
                return separator
    return max(
        (_SPACE, *_SEPARATORS),
        key=lambda separator: sum(
            is_number(cell) for line in sample for cell in _split_row(line, separator)
        ),
    )


def _has_decimal_commas(sample: Sequence[str]) -> bool:
    cells = [split(line, _COMMA_AND_SPACE) for line in sample]
    with_commas = [cell for row in cells for cell in row if "," in cell]
    return bool(with_commas) and all(re.fullmatch(r"[+-]?\d+,\d+", cell) for cell in with_commas)


def _is_clean(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    others = [cell for cell in filled if not is_number(cell)]
    return len(others) < len(filled) > 1 and not any(map(_is_several_numbers, others))


def _is_several_numbers(cell: str) -> bool:
    parts = re.split(r"[\s;|,]+", cell.strip(";|, "))
    return len(parts) > 1 and all(map(is_number, parts))


def _join_quoted(lines: Sequence[Line], separator: str) -> list[Line]:
    """Rejoin the lines of a quoted cell that holds line breaks."""
    mark = re.escape(separator)
    opens, closes = re.compile(f'(?:^|{mark}) ?"'), re.compile(f'(?:[^"]|"")*+"(?:{mark}|\\s*$)')
    joined, index = [], 0
    while index < len(lines):
        number, line = lines[index]
        index += 1
        if line.count('"') % 2 and opens.search(line):
            following = [text for _, text in lines[index : index + _MOST_LINES_OF_A_CELL]]
            last = next((n for n, text in enumerate(following, 1) if text.count('"') % 2), 0)
            if last and closes.match(following[last - 1]):
                line, index = " ".join([line, *following[:last]]), index + last
        joined.append((number, line))
    return joined


def _without_padding_tabs(rows: list[Row]) -> list[Row]:
    """Where runs of tabs only line columns up, every row has as many filled cells as the next."""
    packed = [row._replace(cells=[cell for cell in row.cells if cell]) for row in rows]
    full = [index for index, row in enumerate(packed) if len(row.cells) > 1]
    is_even = len({len(packed[index].cells) for index in full}) == 1
    return packed if is_even and len({len(rows[index].cells) for index in full}) > 1 else rows
