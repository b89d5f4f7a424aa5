"""Bringing the records of an earlier project format up to date, so that they mean what they did."""

import hashlib
from dataclasses import replace
from typing import Any

from beamstudio.model.design import Design, element_kind
from beamstudio.model.element_kinds import ImportedElement
from beamstudio.model.imported import GAIN_PER_SQUARE_VOLT, SolverData
from beamstudio.model.run import Run
from beamstudio.model.target import Target

_INDEX_OR_FFD = (".txt", ".xml", ".json", ".ffd")
_BEAM_ACROSS_WIRE = {"x": Target(90, 90), "y": Target(0, 90), "z": Target(0, 0)}


def upgraded(version: int, record: Any, place: str) -> Any:
    """A record that was read from `place` in a file of that format."""
    return _from_format_1(record, place) if version < 2 else record


def _from_format_1(record: Any, place: str) -> Any:
    if isinstance(record, Run):
        return _run_from_format_1(record, place)
    if isinstance(record, Design) and element_kind(record) is ImportedElement:
        # In format 1 the axis turned the exported wires, but not an imported pattern. An automatic
        # axis does the same: the pattern stays as in its file, and wires lie across `mounted_for`.
        mounted_for = _BEAM_ACROSS_WIRE.get(record.element.axis)
        element = replace(record.element, axis="auto", mounted_for=mounted_for)
        return replace(record, element=element)
    if isinstance(record, SolverData) and record.embedded is not None:
        # Only the files' names tell the unit: an index lists .ffd files, which are in volts.
        names = record.embedded.source.lower().split(", ")
        if names[0].endswith(".ffd") or (len(names) == 1 and names[0].endswith(_INDEX_OR_FFD)):
            embedded = replace(record.embedded, gain_factor=GAIN_PER_SQUARE_VOLT)
            return replace(record, embedded=embedded)
    return record


def _run_from_format_1(run: Run, place: str) -> Run:
    """The id is the same each time that the file is opened."""
    content = f"{place} {run.name!a} {run.seconds!r}".encode() + run.weights.tobytes()
    # Format 1 recorded this only as a warning, whose wording in those files cannot change.
    warned = any(text.startswith("The weights are superdirective") for text in run.warnings)
    return replace(run, id=hashlib.sha256(content).hexdigest()[:12], superdirective=warned)
