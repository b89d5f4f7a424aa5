"""Tables that HFSS wrote as CSV, and that a spreadsheet may have saved again."""

import csv
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from beamstudio.io.solver_files.rows import TextLine
from beamstudio.model.errors import InputError
from beamstudio.model.progress import checkpoint

_DELIMITERS = "\t;,|"
_MOST_TITLE_LINES = 20


class Header(NamedTuple):
    titles: list[str]
    delimiter: str
    position: int


def find_header(lines: Sequence[TextLine], is_header: Callable[[list[str]], bool]) -> Header | None:
    """The first of the opening lines that some delimiter splits into the wanted titles."""
    for position, line in enumerate(lines[:_MOST_TITLE_LINES]):
        for delimiter in _DELIMITERS:
            if delimiter in line.text and is_header(titles := _split(line, delimiter)):
                return Header(titles, delimiter, position)
    return None


def rows_below(lines: Sequence[TextLine], header: Header) -> Iterator[tuple[int, dict[int, str]]]:
    """Each row's line number, and its cells that are not blank, by column."""
    last_titled = max(column for column, title in enumerate(header.titles) if title)
    for line in lines[header.position + 1 :]:
        checkpoint()
        cells = {column: cell for column, cell in enumerate(_split(line, header.delimiter)) if cell}
        if max(cells, default=0) > last_titled:
            raise InputError(
                f"Line {line.number} has {max(cells) + 1} values "
                f"under {last_titled + 1} column titles."
            )
        yield line.number, cells


def _split(line: TextLine, delimiter: str) -> list[str]:
    try:
        cells = next(csv.reader([line.text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"Line {line.number} cannot be read: {error}.") from None
    return [cell.strip() for cell in cells]
