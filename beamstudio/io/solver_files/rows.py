"""Rows of numbers in solver files, with messages that name the line.

A program wrote these, and they may be huge, so they are read strictly and quickly. `io.tables` is
for what people type.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from beamstudio.io.tables.table import excerpt
from beamstudio.model.errors import InputError
from beamstudio.model.progress import chunks
from beamstudio.model.value import FloatArray

_LARGEST = 1e100
_COMMENT_MARKS = ("#", "!", "//", "%")


class TextLine(NamedTuple):
    number: int
    text: str


def content_lines(text: str) -> list[TextLine]:
    """The lines that are neither empty nor comments, trimmed."""
    lines = text.splitlines()
    return [
        TextLine(number, trimmed)
        for rows in chunks(len(lines), 1)
        for number, line in enumerate(lines[rows], rows.start + 1)
        if (trimmed := line.strip()).strip(',; \t"') and not trimmed.startswith(_COMMENT_MARKS)
    ]


def quoted(text: str) -> str:
    return f"'{excerpt(text)}'"


def read_number(cell: str, line: int) -> float:
    """A finite number, with a decimal point or comma."""
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not abs(value) < _LARGEST:
        raise InputError(f"Line {line} has {quoted(cell)} where a number belongs.")
    return value


def read_row(line: TextLine, width: int) -> list[float]:
    """`width` numbers set apart by spaces, semicolons or commas."""
    text = line.text.replace('"', " ")
    cells = [bare for cell in text.replace(";", " ").split() if (bare := cell.strip(","))]
    if len(cells) != width:
        cells = re.findall(r"[^,;\s]+", text)
    if len(cells) != width:
        raise InputError(f"Line {line.number} has {len(cells)} values where {width} belong.")
    return [read_number(cell, line.number) for cell in cells]


def read_rows(lines: Sequence[TextLine], width: int) -> FloatArray:
    table = np.empty((len(lines), width))
    for rows in chunks(len(lines), width):
        clean = _read_clean(lines[rows], width)
        table[rows] = [read_row(line, width) for line in lines[rows]] if clean is None else clean
    return table


def _read_clean(lines: Sequence[TextLine], width: int) -> FloatArray | None:
    """The quick way, for rows as solvers write them."""
    try:
        table = np.loadtxt([line.text for line in lines], ndmin=2, comments=None)
    except ValueError:
        return None
    return table if table.shape == (len(lines), width) and (abs(table) < _LARGEST).all() else None


def from_decibels(level: FloatArray, per_decade: float = 20.0) -> FloatArray:
    if level.max(initial=0) > 1000:
        raise InputError(f"A level of {level.max():g} dB cannot be meant.")
    return 10 ** (level / per_decade)
