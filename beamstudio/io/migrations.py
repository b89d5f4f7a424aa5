"""Bringing the records of an earlier project format up to date, so that they mean what they did."""

import hashlib
from dataclasses import replace
from typing import Any

from beamstudio.model.design import Design, element_kind
from beamstudio.model.element_kinds import ImportedElement
from beamstudio.model.geometry import Form, form_of
from beamstudio.model.imported import GAIN_PER_SQUARE_VOLT, SolverData
from beamstudio.model.run import Run
from beamstudio.model.target import Target
from beamstudio.pattern.region import electrical_form, has_conical_lobes

_INDEX_OR_FFD = (".txt", ".xml", ".json", ".ffd")
_BEAM_ACROSS_WIRE = {"x": Target(90, 90), "y": Target(0, 90), "z": Target(0, 0)}


def upgraded(version: int, record: Any, place: str) -> Any:
    """A record that was read from `place` in a file of that format."""
    return _from_format_1(record, place) if version < 2 else record


def _from_format_1(record: Any, place: str) -> Any:
    if isinstance(record, Run):
        return _run_from_format_1(record, place)
    if isinstance(record, Design) and _was_halved_by_its_shape(record):
        record = replace(record, region="hemisphere")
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
    design = run.design
    return replace(
        run,
        id=hashlib.sha256(content).hexdigest()[:12],
        superdirective=warned,
        one_cut=not _was_on_the_sphere(design) and not has_conical_lobes(design.array, design.beam),
    )


def _form_in_format_1(design: Design) -> Form:
    """Format 1 judged a line or a plane by its proportions, not in wavelengths."""
    return form_of(design.layout.positions_m[design.layout.enabled])


def _was_on_the_sphere(design: Design) -> bool:
    if design.region == "auto":
        return design.target.elevation_deg != 0 and _form_in_format_1(design).axis is None
    return design.region != "cut"


def _was_halved_by_its_shape(design: Design) -> bool:
    """Whether format 1 left out a lower half that is no mirror image."""
    return (
        bool(design.layout.enabled.any())
        and _was_on_the_sphere(design)
        and not design.count_mirror
        and _form_in_format_1(design).normal is not None
        and electrical_form(design.array, design.beam).normal is None
        and not has_conical_lobes(design.array, design.beam)
    )
