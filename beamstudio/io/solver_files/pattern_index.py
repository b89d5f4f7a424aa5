"""The index that comes with one pattern file for each port: text, XML or JSON."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PureWindowsPath
from typing import Any
from xml.etree import ElementTree

from beamstudio.io.solver_files.rows import TextLine, quoted, read_number
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.imported import PatternTable
from beamstudio.model.layout import MAX_COORDINATE_M
from beamstudio.model.quantities import parse_quantity

_TEXT_HEADER = re.compile(r"source\s*name\s+file\s*name", re.IGNORECASE)
_SUBFOLDERS = ("", "element_pattern")


@dataclass(frozen=True)
class Entry:
    """`incident_w` maps frequencies to the power with which the port was driven."""

    source: str
    path: Path
    location_m: Sequence[float] | None = None
    incident_w: dict[float, float] = field(default_factory=dict)

    def for_one_watt(self, table: PatternTable, frequency_hz: float) -> PatternTable:
        nearest = min(self.incident_w, key=lambda hertz: abs(hertz - frequency_hz), default=None)
        if nearest is None:
            return table
        watts = self.incident_w[nearest]
        if not 1e-30 < watts < 1e30:
            raise InputError(f"{quoted(self.source)} was driven with {watts:g} W.")
        return replace(table, e_theta=table.e_theta / watts**0.5, e_phi=table.e_phi / watts**0.5)


def is_index(lines: Sequence[TextLine]) -> bool:
    opening = lines[0].text
    if opening.startswith(("<", "{")):
        mark = "<ElementPatterns" if opening.startswith("<") else '"element_pattern"'
        return any(mark in line.text for line in lines)
    return _TEXT_HEADER.match(opening) is not None


def read_index(lines: Sequence[TextLine], path: Path) -> list[Entry]:
    opening = lines[0].text[0]
    if opening not in "<{":
        return [_text_entry(line, path) for line in lines[1:]]
    text = "\n".join(line.text for line in lines)
    try:
        entries = _xml_entries(text, path) if opening == "<" else _json_entries(text, path)
    except InputError:
        raise
    except (ElementTree.ParseError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"It is not a whole index of element patterns ({error}).") from None
    return entries


def power_notes(entries: Sequence[Entry]) -> list[str]:
    unstated = [quoted(entry.source) for entry in entries if not entry.incident_w]
    if len(unstated) in (0, len(entries)):
        return []
    return [
        f"The index gives the incident power of some ports, but not of {list_some(unstated)}. "
        "1 W is assumed there; if that is wrong, so are the pattern and the gain."
    ]


def _text_entry(line: TextLine, index: Path) -> Entry:
    words = line.text.split()
    if len(words) not in (2, 5):
        raise InputError(
            f"Line {line.number} must have a source, a file and perhaps x, y and z, "
            f"but it has {len(words)} words."
        )
    location = [read_number(word, line.number) for word in words[2:]]
    return Entry(words[0], _beside(index, words[1]), location or None)


def _xml_entries(text: str, index: Path) -> list[Entry]:
    if "<!ENTITY" in text:
        raise InputError("It declares XML entities, which an index from HFSS never does.")
    entries = []
    for source in ElementTree.fromstring(text).iterfind(".//ElementPatterns/Source"):
        location = source.findtext("ReferenceLocation")
        powers = {
            power.attrib["Freq"]: power.findtext("IncidentPower")
            for power in source.iterfind("PowerInfo/Power")
        }
        file_name = source.findtext("Filename", "").strip()
        place = location.split(",") if location else None
        entries.append(_entry(index, source.attrib["name"], file_name, place, powers))
    return entries


def _json_entries(text: str, index: Path) -> list[Entry]:
    return [
        _entry(index, name, item["file_name"], item.get("location"), item.get("incident_power"))
        for name, item in json.loads(text)["element_pattern"].items()
    ]


def _entry(index: Path, source: str, file_name: str, location: Any, powers: Any) -> Entry:
    if location is not None and len(location) != 3:
        raise InputError(f"The location of {quoted(source)} is not three numbers.")
    return Entry(
        source,
        _beside(index, file_name),
        None if location is None else [_metres(value) for value in location],
        {
            parse_quantity(str(frequency), "Hz"): parse_quantity(str(power), "W")
            for frequency, power in (powers or {}).items()
            if power is not None
        },
    )


def _metres(value: Any) -> float:
    metres = parse_quantity(str(value), "m")
    if abs(metres) > MAX_COORDINATE_M:
        raise InputError(f"A location cannot be {metres:g} m.")
    return metres


def _beside(index: Path, written: str) -> Path:
    """An index may hold the paths of another machine, so its files are sought only near it."""
    named = PureWindowsPath(written)
    file_name = named.name if named.suffix.lower() == ".ffd" else f"{named.name}.ffd"
    for top in (index.parent, index.with_suffix(".metadata")):
        for folder in (named.parent.name.strip("."), *_SUBFOLDERS):
            try:
                if (found := _in_any_case(_in_any_case(top, folder), file_name)).is_file():
                    return found
            except (OSError, ValueError):
                continue
    raise InputError(f"It lists {quoted(file_name)}, which is not beside it.")


def _in_any_case(folder: Path, name: str) -> Path:
    """Windows, where the index was written, does not tell capitals from small letters."""
    if (folder / name).exists():
        return folder / name
    alike = [path for path in folder.iterdir() if path.name.casefold() == name.casefold()]
    return alike[0] if len(alike) == 1 else folder / name
