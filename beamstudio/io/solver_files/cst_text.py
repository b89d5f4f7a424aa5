"""The text that CST exports from a far-field plot."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beamstudio.io.solver_files.folding import field_table, level_table
from beamstudio.io.solver_files.frequencies import pick_frequency, unchecked_frequency
from beamstudio.io.solver_files.rows import TextLine, from_decibels, quoted, read_rows
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable
from beamstudio.model.value import FloatArray

_FIELD_QUANTITIES = ("abs(e)", "abs(v)", "abs(h)")
_REALISED_GAIN = ("abs(grlz)", "abs(realizedgain)")
_COMPONENTS = ("abs(theta)", "phase(theta)", "abs(phi)", "phase(phi)")
_TITLE = re.compile(r"([^\[\]]{1,80})\[([^\[\]]{0,40})\]")
_FREQUENCY_IN_NAME = re.compile(r"\(f=(\d+(?:\.\d+)?)\)")


def is_cst_text(lines: Sequence[TextLine]) -> bool:
    return _header_position(lines) is not None


def read_cst_text(
    lines: Sequence[TextLine], frequency_hz: float | None, file_name: str = ""
) -> tuple[PatternTable, list[str]]:
    position = _header_position(lines) or 0
    titles = _titles(lines[position])
    names = [name for name, _ in titles]
    if names[:2] != ["theta", "phi"]:
        raise InputError(
            f"Its angles are {quoted(names[0])} and {quoted(names[1])}. Set the far-field plot to "
            "theta and phi, and export again."
        )
    notes = _check_frequency(file_name, frequency_hz)
    body = [line for line in lines[position + 1 :] if line.text.strip('-" ,;\t')]
    values = read_rows(body, len(titles)).T
    is_field = names[2] in _FIELD_QUANTITIES

    def magnitude(column: int) -> FloatArray:
        if titles[column][1].startswith("db"):
            return from_decibels(values[column])
        if (values[column] < 0).any():
            number = body[int(np.argmax(values[column] < 0))].number
            raise InputError(f"Line {number} has a negative magnitude, yet its unit is not dB.")
        return values[column] if is_field else np.sqrt(values[column])

    if not set(_COMPONENTS) <= set(names):
        note = "The file has no theta and phi components, so only the total level is read."
        return level_table(values[0], values[1], magnitude(2)), [*notes, note]
    e_theta, e_phi = (
        magnitude(names.index(f"abs({part})"))
        * np.exp(1j * np.radians(values[names.index(f"phase({part})")]))
        for part in ("theta", "phi")
    )
    table = field_table(values[0], values[1], e_theta, e_phi)
    return replace(table, gain_factor=1.0 if names[2] in _REALISED_GAIN else None), notes


def _titles(line: TextLine) -> list[tuple[str, str]]:
    """Names and units, without the padding that CST puts inside them."""
    return _TITLE.findall(re.sub(r'[\s,;"]', "", line.text[:2000].lower()))


def _header_position(lines: Sequence[TextLine]) -> int | None:
    for position, line in enumerate(lines[:20]):
        titles = _titles(line)
        if len(titles) >= 3 and titles[0][1] == "deg." and titles[2][0].startswith("abs("):
            return position
    return None


def _check_frequency(file_name: str, frequency_hz: float | None) -> list[str]:
    """CST puts the frequency only in the file's name, in a unit that it does not state."""
    named = _FREQUENCY_IN_NAME.search(file_name)
    if named is None or frequency_hz is None or not float(named[1]):
        return unchecked_frequency(frequency_hz)
    readings = float(named[1]) * 1000.0 ** np.arange(5)
    pick_frequency([readings[np.argmin(np.abs(np.log(readings / frequency_hz)))]], frequency_hz)
    return []
