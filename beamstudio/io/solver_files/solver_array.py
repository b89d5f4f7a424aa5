"""A whole design from a solver's export of embedded patterns."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from beamstudio.io.solver_files.archives import unpacked
from beamstudio.io.solver_files.ffd import ffd_frequencies
from beamstudio.io.solver_files.file_kinds import FileKind, naming, results_in
from beamstudio.io.solver_files.importing import import_solver_data
from beamstudio.io.solver_files.pattern_index import Entry, read_index
from beamstudio.io.solver_files.rows import content_lines
from beamstudio.io.text import read_text
from beamstudio.manifolds.building import far_field_of
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.geometry import broadside_of, normalised
from beamstudio.model.layout import Layout
from beamstudio.model.progress import Progress, ProgressCallback, reporting_to
from beamstudio.model.project import Project
from beamstudio.model.quantities import format_frequency
from beamstudio.model.target import Target, angles_deg
from beamstudio.pattern.validity import facing_of

_ALONG_AN_AXIS = np.cos(np.radians(20))
_INDEX_SUFFIXES = (".txt", ".xml", ".json")


def read_solver_array(
    path: str | PathLike[str],
    frequency_hz: float | None = None,
    *,
    progress: ProgressCallback | None = None,
) -> tuple[Design, list[str]]:
    """A design from a folder or archive of HFSS element patterns, and notes on what was assumed.

    The index gives the layout and the port names, and the pattern files the frequency. Coupling is
    "imported", and the beam is at broadside. `frequency_hz` picks among several frequencies; by
    default the middle one is read.
    """
    with reporting_to(progress) as report:
        report(Progress(0.0, f"Opening {Path(path).name}"))
        with unpacked(Path(path)) as folder:
            entries = _index_in(folder)
            notes: list[str] = []
            if frequency_hz is None:
                frequency_hz, notes = _frequency_of(entries[0].path)
            bare = Design(_layout_of(entries), frequency_hz, coupling="imported")
            design, read = import_solver_data(bare, folder, progress=report)
        return replace(design, target=_broadside(design)), [*read, *notes]


def solver_project(
    path: Path, frequency_hz: float | None, progress: ProgressCallback
) -> tuple[Project, list[str]]:
    design, notes = read_solver_array(path, frequency_hz, progress=progress)
    return Project(design, name=path.resolve().name.partition(".")[0] or "Untitled"), notes


def _index_in(folder: Path) -> list[Entry]:
    found, unread = results_in(folder) if folder.is_dir() else ({}, [])
    index = next((path for path, kind in found.items() if kind is FileKind.INDEX), None)
    if index is None:
        files = sorted(folder.iterdir()) if folder.is_dir() else []
        odd = [p.name for p in files if p.suffix.lower() in _INDEX_SUFFIXES and p not in found]
        if odd and not unread:
            unread = [f"Empty, or in no form that is known as an index: {list_some(odd)}."]
        raise InputError(
            f"{folder.name} is no folder with an index of element patterns, so it does not tell "
            "where the ports are. Open the layout first, and then import the solver's results."
            + "".join(f" {note}" for note in unread)
        )
    with naming(index.name):
        entries = read_index(content_lines(read_text(index)), index)
        places = [entry.location_m for entry in entries]
        located = bool(places) and all(places)
        if not located or (len(places) > 1 and not np.ptp(np.array(places), axis=0).any()):
            raise InputError(
                "It does not give each port's place. Open the layout first, and then import the "
                "solver's results."
            )
    return entries


def _layout_of(entries: list[Entry]) -> Layout:
    positions = np.array([entry.location_m for entry in entries], float)
    return Layout(positions, tuple(entry.source for entry in entries))


def _frequency_of(pattern: Path) -> tuple[float, list[str]]:
    with naming(pattern.name):
        if not (lines := content_lines(read_text(pattern))):
            raise InputError("It is empty.")
        offered = sorted(set(ffd_frequencies(lines)))
        if not offered:
            raise InputError("It does not give its frequency. Say which it is.")
    middle = offered[(len(offered) - 1) // 2]
    if len(offered) == 1:
        return middle, []
    lowest, chosen, highest = map(format_frequency, (offered[0], middle, offered[-1]))
    return middle, [
        f"The patterns hold {len(offered)} frequencies, from {lowest} to {highest}. "
        f"Those at {chosen} were read."
    ]


def _broadside(design: Design) -> Target:
    """At right angles to the array, on the side that its elements face."""
    far_field = far_field_of(design.array, design.frequency_hz)
    positions, axes = design.layout.positions_m, np.eye(3)
    facing = facing_of(far_field)
    if facing is None:
        # Of the coordinate axes, the one that is broadside and in which the elements radiate most.
        across = np.ptp(positions, axis=0) <= np.ptp(positions, axis=0).min() * (1 + 1e-6) + 1e-9
        facing = axes[np.argmax(far_field.element_power(axes) * across)]
        if far_field.element_power(facing[None])[0] < 0.1 * far_field.element_power(axes).max():
            facing = axes[np.argmax(far_field.element_power(axes))]
    elif np.abs(facing).max() > _ALONG_AN_AXIS:
        facing = normalised(np.round(facing))
    broadside = broadside_of(positions, facing)
    direction = np.round(facing if broadside is None else broadside, 9) + 0.0
    azimuth, elevation = np.round(angles_deg(direction), 6)
    return Target(azimuth, elevation)
