"""HFSS far-field data (.ffd): complex fields on a grid, with phi varying fastest.

The fields are r E in peak volts. A port's own file is for one watt incident.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beamstudio.io.solver_files.folding import field_table
from beamstudio.io.solver_files.frequencies import pick_frequency, unchecked_frequency
from beamstudio.io.solver_files.rows import TextLine, read_row, read_rows
from beamstudio.model.errors import InputError
from beamstudio.model.imported import GAIN_PER_SQUARE_VOLT, PatternTable
from beamstudio.model.value import FloatArray

_KEYWORD = re.compile(r'"?(frequencies|frequency)\b(.*)', re.IGNORECASE)


def is_ffd(lines: Sequence[TextLine]) -> bool:
    """Whether the text opens with two ranges of angles and goes on as an .ffd does."""
    try:
        theta, phi, after = lines[:3]
        read_row(theta, 3), read_row(phi, 3)
        return bool(_KEYWORD.match(after.text) or read_row(after, 4))
    except ValueError:
        return False


def read_ffd(
    lines: Sequence[TextLine], frequency_hz: float | None
) -> tuple[PatternTable, list[str]]:
    if len(lines) < 3:
        raise InputError("An .ffd file has two lines of angles and then the field; this has less.")
    thetas, phis = (_angles(line, len(lines)) for line in lines[:2])
    size = len(thetas) * len(phis)
    blocks = _blocks(lines[2:])
    for _, rows in blocks:
        if len(rows) != size:
            raise InputError(
                f"Its header promises {len(thetas)} × {len(phis)} = {size:,} rows of field, "
                f"but {len(rows):,} follow."
            )
    offered = [hertz for hertz, _ in blocks if hertz is not None]
    chosen = pick_frequency(offered, frequency_hz) if offered else 0
    field = read_rows(blocks[chosen][1], 4).view(complex)
    table = field_table(np.repeat(thetas, len(phis)), np.tile(phis, len(thetas)), *field.T)
    table = replace(table, gain_factor=GAIN_PER_SQUARE_VOLT, frequency_hz=blocks[chosen][0])
    return table, [] if offered else unchecked_frequency(frequency_hz)


def ffd_frequencies(lines: Sequence[TextLine]) -> list[float]:
    return [hertz for hertz, _ in _blocks(lines[2:]) if hertz is not None]


def _angles(line: TextLine, most: int) -> FloatArray:
    start, stop, count = read_row(line, 3)
    if count != round(count) or not 1 <= count <= most:
        raise InputError(
            f"Line {line.number} must end in the number of angles, which cannot be {count:g} "
            f"in a file of {most:,} lines."
        )
    return np.linspace(start, stop, round(count))


def _blocks(lines: Sequence[TextLine]) -> list[tuple[float | None, Sequence[TextLine]]]:
    """The rows of field under each frequency."""
    marks = [
        (position, match[1].lower(), read_row(TextLine(line.number, match[2]), 1)[0])
        for position, line in enumerate(lines)
        if line.text[0] in 'Ff"' and (match := _KEYWORD.match(line.text))
    ]
    if not marks:
        return [(None, lines)]
    starts = [(position, value) for position, word, value in marks if word == "frequency"]
    promised = marks[0][2] if marks[0][1] == "frequencies" else len(starts)
    if not starts or promised != len(starts):
        raise InputError(f"Its header promises {promised:g} frequencies, but {len(starts)} follow.")
    if starts[0][0] != len(marks) - len(starts):
        raise InputError(f"Line {lines[starts[0][0] - 1].number} belongs to no frequency.")
    stops = [*(position for position, _ in starts[1:]), len(lines)]
    return [
        (hertz, lines[start + 1 : stop]) for (start, hertz), stop in zip(starts, stops, strict=True)
    ]
