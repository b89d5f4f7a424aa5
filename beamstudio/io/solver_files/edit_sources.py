"""The file that HFSS saves from its Edit Sources dialog."""

import math
import re
from collections.abc import Sequence

import numpy as np

from beamstudio.io.solver_files.rows import TextLine, quoted, read_number
from beamstudio.io.solver_files.titled_rows import find_header, rows_below
from beamstudio.model.errors import InputError
from beamstudio.model.value import ComplexArray

_TITLES = ("source", "magnitude", "phase")
_VALUE = re.compile(r"([-+−]?[\d.,]+(?:e[-+]?\d+)?)\s*([a-zµ°]*)", re.IGNORECASE)
_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "µ": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_WATTS_AT_0_DB = {"dbw": 1.0, "dbm": 1e-3}
_RADIANS = {"deg": math.pi / 180, "°": math.pi / 180, "rad": 1.0, "": 1.0}


def is_edit_sources(lines: Sequence[TextLine]) -> bool:
    return find_header(lines, _is_header) is not None


def read_edit_sources(lines: Sequence[TextLine]) -> tuple[list[str], ComplexArray, list[str]]:
    """Source names, wave amplitudes with a largest magnitude of 1, and notes."""
    header = find_header(lines, _is_header)
    if header is None:
        raise InputError("No line has the titles Source, Magnitude and Phase.")
    titles = [title.lower() for title in header.titles]
    usual_unit = "v" if "terminated" in titles else "w"
    names, weights, in_volts, notes = [], [], set(), []
    for number, cells in rows_below(lines, header):
        row = {titles[column]: cell for column, cell in cells.items()}
        terminated = row.get("terminated", "").lower() in ("1", "true")
        for title in _TITLES[:1] if terminated else _TITLES:
            if title not in row:
                raise InputError(f"Line {number} has no {title}.")
        names.append(row["source"])
        if terminated:
            weights.append(0j)
            continue
        magnitude, unit = _value(row["magnitude"], number)
        phase, phase_unit = _value(row["phase"], number)
        if phase_unit not in _RADIANS:
            raise InputError(f"Line {number}: a phase is in deg or rad, not {quoted(phase_unit)}.")
        if not unit:
            notes.append(f"Magnitudes without a unit are taken to be in {usual_unit.upper()}.")
        if phase and not phase_unit:
            notes.append("Phases without a unit are taken to be in radians.")
        amplitude = _amplitude(magnitude, unit or usual_unit, number)
        if amplitude:
            in_volts.add((unit or usual_unit).endswith("v"))
        weights.append(amplitude * np.exp(1j * phase * _RADIANS[phase_unit]))
    if len(in_volts) != 1:
        raise InputError("It mixes watts and volts." if in_volts else "No source is driven.")
    if "terminated" in titles:
        notes.append("These are total voltages, which are used as if they were incident waves.")
    return names, np.array(weights) / np.abs(weights).max(), notes


def _is_header(titles: list[str]) -> bool:
    return set(_TITLES) <= {title.lower() for title in titles}


def _value(cell: str, line: int) -> tuple[float, str]:
    match = _VALUE.fullmatch(cell)
    if match is None:
        raise InputError(
            f"Line {line} has {quoted(cell)}, which is not a number with a unit. "
            "Replace variables and expressions by their values."
        )
    return read_number(match[1], line), match[2].lower()


def _amplitude(magnitude: float, unit: str, line: int) -> float:
    """A modal source is a power, and a terminal source a voltage."""
    if unit in _WATTS_AT_0_DB and abs(magnitude) < 1000:
        return math.sqrt(_WATTS_AT_0_DB[unit] * 10 ** (magnitude / 10))
    if unit[:-1] in _PREFIXES and unit[-1] == "v":
        return magnitude * _PREFIXES[unit[:-1]]
    if unit[:-1] in _PREFIXES and unit[-1] == "w" and magnitude >= 0:
        return math.sqrt(magnitude * _PREFIXES[unit[:-1]])
    raise InputError(f"Line {line}: {magnitude:g} {quoted(unit)} is no power or voltage.")
