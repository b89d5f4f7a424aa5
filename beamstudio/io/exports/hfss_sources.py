"""Weights for an HFSS design that exists already: an Edit Sources file, or a script."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from beamstudio.io.exports.export_request import ExportRequest, Rendered
from beamstudio.io.exports.spelling import (
    csv_cell,
    fixed,
    looks_like_formula,
    phase_deg,
    python_literal,
    python_table,
)
from beamstudio.io.exports.tables import csv_text
from beamstudio.io.solver_files.ports import check_port_count, default_port_names
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.layout import Layout
from beamstudio.model.settings import Checked, setting

_DEFAULT_PATTERN = "P{n}"
_MODE = re.compile(r":\d+$")

_SCRIPT = '''\
# -*- coding: ascii -*-
# Puts weights from Beam Studio into the HFSS design that is open and active.
# Start it with Tools > Run Script. Nothing has to be solved again.

TITLE = {title}
MODAL = {modal}

# Source, magnitude ({magnitude}), phase. Edit the names to match your design.
TABLE = {table}

import ScriptEnv

ScriptEnv.Initialize("Ansoft.ElectronicsDesktop")
oDesktop.RestoreWindow()

SOURCES = [line.strip().rsplit(None, 2) for line in TABLE.split("\\n") if line.strip()]


def say(severity, text):
    oDesktop.AddMessage("", "", severity, "Beam Studio: " + text)


def refuse(text):
    say(2, text + " Nothing was changed.")
    raise RuntimeError(text)


def sources_of(design):
    """The names of a modal design's sources, or none if this release does not tell."""
    try:
        listed = design.GetModule("BoundarySetup").GetExcitations()
        names = [listed[index] for index in range(0, len(listed), 2)]
        return [name if ":" in name else name + ":1" for name in names]
    except Exception:
        return []


oProject = oDesktop.GetActiveProject()
oDesign = None if oProject is None else oProject.GetActiveDesign()
if oDesign is None:
    refuse("Open the HFSS design first.")

present = sources_of(oDesign) if MODAL else []
wanted = [source[0] for source in SOURCES]
missing = [name for name in wanted if present and name not in present]
if missing:
    refuse("The design has no source %s. Its sources are %s."
           % (", ".join(missing[:10]), ", ".join(present[:10])))
others = [name for name in present if name not in wanted]
if others:
    say(1, "These sources are not nodes, and are set to 0 W: " + ", ".join(others))

settings = ["IncludePortPostProcessing:=", False, "SpecifySystemPower:=", False]
if not MODAL:
    settings = ["UseIncidentVoltage:=", True] + settings
oDesign.GetModule("Solutions").EditSources([settings] + [
    ["Name:=", name, "Magnitude:=", magnitude, "Phase:=", phase]
    for name, magnitude, phase in SOURCES + [(name, "0W", "0deg") for name in others]])
say(0, "Set %d sources from %s." % (len(SOURCES), TITLE))
'''


@dataclass(frozen=True)
class PortOptions(Checked):
    port_pattern: str = setting(
        _DEFAULT_PATTERN,
        "Port names, in which {n} is the node's row and {id} its id. By default, sources take "
        "the names that came with imported patterns.",
    )
    ports: tuple[str, ...] = setting(
        (), "Every port's name, in the order of the nodes, in place of the pattern."
    )


@dataclass(frozen=True)
class SourceOptions(PortOptions):
    solution: Literal["modal", "terminal"] = setting(
        "modal",
        "The design's solution type. Modal sources are watts, and terminal ones incident volts.",
        label="Solution type",
    )


def solver_port_names(design: Design) -> Sequence[str]:
    """The names that came with imported results, if those are for these nodes."""
    data = design.solver_data
    return (
        data.port_names if data is not None and len(data.port_names) == len(design.layout) else ()
    )


def port_names(layout: Layout, options: PortOptions, imported: Sequence[str] = ()) -> Sequence[str]:
    if options.ports:
        check_port_count(len(options.ports), "port names", layout)
        return options.ports
    if options.port_pattern == _DEFAULT_PATTERN:
        return imported or default_port_names(layout)
    return [
        options.port_pattern.replace("{n}", str(row)).replace("{id}", node).strip()
        for row, node in enumerate(layout.ids, 1)
    ]


def check_port_names(names: Sequence[str]) -> None:
    """HFSS does not tell capitals from small letters."""
    if not all(names):
        raise InputError("Every port needs a name.")
    if unprintable := [repr(name) for name in names if not name.isprintable()]:
        raise InputError(f"Port names must be one line of text, unlike {list_some(unprintable)}.")
    uses = Counter(name.lower() for name in names)
    repeated = [name for name in dict.fromkeys(names) if uses[name.lower()] > 1]
    if repeated:
        raise InputError(f"Port names must differ, but these repeat: {list_some(repeated)}.")


def modal_magnitude(weight: complex, port_power_w: float) -> str:
    """HFSS takes a modal source as its incident power: P |w|^2, for P watts at full drive."""
    return f"{fixed(port_power_w * abs(weight) ** 2)}W"


def title_of(request: ExportRequest) -> str:
    return python_literal(f"{request.project.name[:200]}, run {request.run.name[:200]}")


def sources_csv(request: ExportRequest, options: SourceOptions) -> Rendered:
    sources = _sources(request, options)
    for name, _, _ in sources:
        if looks_like_formula(name) or not name.isascii():
            raise InputError(
                f"The port name {name!r} cannot stand in an Edit Sources file, which is plain "
                "ASCII without formulas. Rename the port, or export the script instead."
            )
    # HFSS writes no quotes, so they are kept for the names that would fall apart without.
    rows = (
        [csv_cell(name) if re.search('[,;"]', name) else name, *drive] for name, *drive in sources
    )
    return csv_text("Source,Magnitude,Phase", rows)


def sources_script(request: ExportRequest, options: SourceOptions) -> Rendered:
    modal = options.solution == "modal"
    return Rendered(
        _SCRIPT.format(
            title=title_of(request),
            modal=modal,
            magnitude="power: the weight squared" if modal else "incident voltage",
            table=python_table(_sources(request, options)),
        )
    )


def _sources(request: ExportRequest, options: SourceOptions) -> list[tuple[str, str, str]]:
    design, modal = request.design, options.solution == "modal"
    names = port_names(design.layout, options, solver_port_names(design))
    if modal:
        names = [name if not name or _MODE.search(name) else f"{name}:1" for name in names]
    check_port_names(names)
    return [
        (
            name,
            modal_magnitude(w, design.port_power_w) if modal else f"{fixed(abs(w))}V",
            f"{phase_deg(w)}deg",
        )
        for name, w in zip(names, request.run.weights, strict=True)
    ]
