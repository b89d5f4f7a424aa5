"""A table of text cells."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from beamstudio.io.tables.numbers import is_missing, is_number
from beamstudio.model.errors import InputError
from beamstudio.model.layout import MAX_NODES

MAX_TABLE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = MAX_NODES
MAX_COLUMNS = 1000
SAMPLE_ROWS = 200

Recogniser = Callable[[Sequence[str]], int]
"""Counts the names in a row that the caller is looking for."""


@dataclass(frozen=True)
class TextTable:
    """Columns of cells. `names` are empty without a header; `lines` place each row in `source`.

    `remarks` are the titles and comments round the table, which may state a unit.
    """

    source: str
    names: tuple[str, ...]
    columns: tuple[tuple[str, ...], ...]
    lines: Sequence[int]
    line_word: str = "line"
    remarks: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.lines)

    def label(self, column: int) -> str:
        name = self.names[column]
        return f"column '{excerpt(name)}'" if name else f"column {column + 1}"

    def place(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"{self.source}, {self.place(row)}: {problem}")

    def is_numeric(self, column: int) -> bool:
        """Whether half of the cells are numbers, so that one mistyped cell changes nothing."""
        cells = [cell for cell in self.columns[column][:SAMPLE_ROWS] if not is_missing(cell)]
        return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def excerpt(text: str, most: int = 40) -> str:
    """Users' text, cut to fit a message."""
    text = "".join(letter if letter.isprintable() else " " for letter in text[: most + 1])
    return text if len(text) <= most else text[: most - 1] + "…"


def check_size(source: str, rows: int, columns: int = 0) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{source} has more than {MAX_ROWS:,} rows, which is the limit.")
    if columns > MAX_COLUMNS:
        raise InputError(f"{source} has more than {MAX_COLUMNS:,} columns, which is the limit.")
