"""From a solver's files to a design that holds their results."""

import filecmp
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from beamstudio.io.solver_files.archives import unpacked
from beamstudio.io.solver_files.edit_sources import read_edit_sources
from beamstudio.io.solver_files.embedded import check_member, embedded_patterns
from beamstudio.io.solver_files.file_kinds import (
    FileKind,
    kind_of,
    left_out,
    naming,
    patterns_in,
    results_in,
    unknown_kind,
)
from beamstudio.io.solver_files.import_options import ImportOptions
from beamstudio.io.solver_files.pattern_index import Entry, power_notes, read_index
from beamstudio.io.solver_files.ports import Pairing, check_port_count, same_ports
from beamstudio.io.solver_files.rows import content_lines
from beamstudio.io.solver_files.touchstone import read_touchstone
from beamstudio.io.text import read_text
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.imported import PatternTable, SolverData, same_drive
from beamstudio.model.progress import Progress, ProgressCallback, reporting_to
from beamstudio.model.project import Project
from beamstudio.model.run import Run
from beamstudio.model.settings import build
from beamstudio.model.value import ComplexArray

FilePath = str | PathLike[str]
_Reading = tuple[ComplexArray, list[str]]
"""Values in the order of the nodes, and notes."""


def read_pattern(path: FilePath, frequency_hz: float | None = None) -> PatternTable:
    """One far-field pattern from an HFSS report, an .ffd file, CST text or NEC output.

    `frequency_hz` picks among several frequencies, and is checked against the file's.
    """
    return read_pattern_with_notes(Path(path), frequency_hz)[0]


def read_pattern_with_notes(
    path: Path, frequency_hz: float | None
) -> tuple[PatternTable, list[str]]:
    """As `read_pattern`, with notes on what was assumed."""
    patterns = patterns_in(path, kind_of(path), frequency_hz)
    if len(patterns.tables) > 1:
        raise InputError(
            f"{path.name} holds the patterns of {len(patterns.tables)} ports, not one."
        )
    return patterns.tables[0], patterns.notes


def import_solver_data(
    design: Design,
    paths: FilePath | Iterable[FilePath],
    options: ImportOptions | Mapping[str, Any] | None = None,
    *,
    progress: ProgressCallback | None = None,
    run: Run | None = None,
) -> tuple[Design, list[str]]:
    """The design with a solver's results in it, and notes on what was read and assumed.

    `paths` are files, folders or archives. One pattern is the whole array's; an index, or one
    pattern file for each node, gives embedded patterns; Touchstone gives the S-matrix. These go
    into `solver_data`, beside earlier results that are not stale. An Edit Sources file gives the
    layout's weights. `options` may set `phase_reference` and `ports`.

    The whole array's pattern then verifies only `run`, the run that it was solved for. Without one,
    NEC's output tells its own weights, and any other file verifies every run.
    """
    if not isinstance(options, ImportOptions):
        options = build(ImportOptions, options or {})
    if not len(design.layout):
        raise InputError("The layout has no nodes for the results to belong to.")
    given = [Path(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
    if not given:
        raise InputError("Name at least one file to import.")
    with reporting_to(progress) as report, ExitStack() as folders:
        job = _Import(design, options, report, run)
        job.read([folders.enter_context(unpacked(path)) for path in given])
    return job.finished(), list(dict.fromkeys(job.notes))


def import_into_project(
    project: Project,
    paths: Iterable[Path],
    options: Mapping[str, Any],
    progress: ProgressCallback,
    likely_run: Run | None,
) -> tuple[Design, list[str]]:
    """As `import_solver_data`. A whole array's pattern that does not tell its weights is taken
    to be that of `likely_run`.
    """
    design, notes = import_solver_data(project.design, paths, options, progress=progress)
    data, earlier = design.solver_data, project.design.solver_data
    if data is None or data.total is None or (earlier is not None and data.total is earlier.total):
        return design, notes
    if data.total_weights is None and likely_run is not None and likely_run.is_for(design):
        data = replace(data, total_weights=likely_run.weights)
        notes.append(
            f"The file does not record its weights, so it is taken to be of '{likely_run.name}' "
            "and verifies only that run."
        )
    return replace(design, solver_data=data), notes


class _Import:
    def __init__(
        self, design: Design, options: ImportOptions, progress: ProgressCallback, run: Run | None
    ) -> None:
        self.design = design
        self.run = run
        self.options = options
        self.progress = progress
        self.pairing = Pairing(design, options.ports)
        self.results: dict[str, Any] = {}
        self.notes: list[str] = []
        self.named: set[Path] = set()
        self.refusals: list[InputError] = []

    def read(self, given: Sequence[Path]) -> None:
        files = self._by_kind(given)
        listed: set[Path] = set()
        # An index comes first, since its positions also settle the other files' port names.
        for index in files.pop(FileKind.INDEX, [])[:1]:
            entries = self._take_index(index)
            listed = {entry.path.resolve() for entry in entries}
        matrices, sources = (files.pop(k, []) for k in (FileKind.TOUCHSTONE, FileKind.SOURCES))
        for kind, found in files.items():
            unlisted = [path for path in found if path.resolve() not in listed]
            if listed:
                self._take_beside_index(unlisted, kind, listed)
            elif len(unlisted) == 1:
                self._take_patterns(unlisted[0], kind)
            else:
                check_port_count(len(unlisted), "pattern files", self.design.layout)
                entries = [Entry(path.stem, path) for path in unlisted]
                self._take_set(entries, kind, _names(unlisted, 2))
        if matrix := self._the_one(matrices, FileKind.TOUCHSTONE, self._read_matrix):
            self.results["s_matrix"] = matrix[0]
            self.notes += matrix[1]
        if weights := self._the_one(sources, FileKind.SOURCES, self._read_weights):
            layout = replace(self.design.layout, weights=weights[0], phased=True)
            self.design = replace(self.design, layout=layout)
            self.notes += weights[1]
        if self.refusals and not (self.results or weights):
            raise self.refusals[0]

    @contextmanager
    def _trying(self, path: Path) -> Iterator[None]:
        """A file that was named must be read; one that only lay in a folder may be left out."""
        try:
            with naming(path.name):
                yield
        except InputError as error:
            if path.resolve() in self.named:
                raise
            self.refusals.append(error)
            self.notes.append(left_out(path, error))

    def _the_one(
        self, paths: Sequence[Path], kind: FileKind, read: Callable[[Path], _Reading]
    ) -> _Reading | None:
        """What the named file holds, or else the only one in the folder that fits the array."""
        named = [path for path in paths if path.resolve() in self.named]
        fitting = {}
        for path in named or paths:
            with self._trying(path):
                fitting[path] = read(path)
        if len(fitting) < 2:
            return next(iter(fitting.values()), None)
        several = InputError(f"Import one {kind.value} file at a time, not {_names([*fitting])}.")
        if named:
            raise several
        self.refusals.insert(0, several)
        self.notes.append(f"{several} They are left out.")
        return None

    def _take_beside_index(self, paths: Sequence[Path], kind: FileKind, listed: set[Path]) -> None:
        """One more pattern is the whole array's, unless it seems to be a port's."""
        chosen = [path for path in paths if not any(filecmp.cmp(path, p, False) for p in listed)]
        named = [path for path in chosen if path.resolve() in self.named]
        chosen = named or [path for path in chosen if not _named_like(path, listed)]
        chosen = chosen if len(chosen) == 1 else []
        for path in chosen:
            with self._trying(path):
                self._take_patterns(path, kind)
        if others := [path for path in paths if path not in chosen]:
            self.notes.append(
                f"What the index does not list is left out: {_names(others)}. "
                "To use a file as the whole array's pattern, import it by its name."
            )

    def finished(self) -> Design:
        design = self.design
        if not self.results:
            return design
        earlier = design.solver_data
        if earlier is None or design.solver_data_is_stale:
            if earlier is not None:
                self.notes.append("Earlier results, made for another layout, were removed.")
            layout = design.layout
            earlier = SolverData(
                layout.positions_m, design.frequency_hz, orientations_deg=layout.orientations_deg
            )
        return replace(design, solver_data=replace(earlier, **self.results))

    def _by_kind(self, given: Sequence[Path]) -> dict[FileKind, list[Path]]:
        kinds: dict[Path, FileKind] = {}
        for path in given:
            if path.is_dir():
                found, unread = results_in(path)
                kinds |= found
                self.notes += unread
                continue
            kind = kind_of(path)
            if kind is None:
                raise unknown_kind(path)
            kinds[path] = kind
            self.named.add(path.resolve())
        files = defaultdict(list)
        for path in {path.resolve(): path for path in kinds}.values():
            files[kinds[path]].append(path)
        if len(files.get(FileKind.INDEX, [])) > 1:
            first, *others = files[FileKind.INDEX]
            self.notes.append(f"The index {first.name} is used, and not {_names(others)}.")
        return files

    def _take_index(self, path: Path) -> list[Entry]:
        with naming(path.name):
            lines = content_lines(read_text(path))
            entries = read_index(lines, path)
            self.results["port_names"] = self._take_set(entries, FileKind.FFD, path.name)
        return entries

    def _take_set(self, entries: Sequence[Entry], kind: FileKind, source: str) -> tuple[str, ...]:
        """Returns the ports' names in the order of the nodes."""
        check_port_count(len(entries), "element patterns", self.design.layout)
        places = [entry.location_m for entry in entries]
        located = all(places) and bool(np.ptp(np.array(places), axis=0).any())
        names = [entry.source for entry in entries]
        order, notes = self.pairing.order(names, np.array(places) if located else None)
        notes += power_notes(entries)
        tables: list[PatternTable] = []
        for done, entry in enumerate(entries[index] for index in order):
            self.progress(Progress(done / len(entries), f"Reading {entry.path.name}"))
            patterns = patterns_in(entry.path, kind, self.design.frequency_hz)
            tables.append(entry.for_one_watt(patterns.tables[0], self.design.frequency_hz))
            with naming(entry.path.name):
                check_member(tables[-1], tables[0], len(entries))
            notes += patterns.notes
        self._keep_embedded(tables, located, source, notes)
        return tuple(names[index] for index in order)

    def _keep_embedded(
        self, tables: Sequence[PatternTable], located: bool, source: str, notes: list[str]
    ) -> None:
        if "embedded" in self.results:
            first = self.results["embedded"].source
            raise InputError(f"Import one set of element patterns, not {first} and {source}.")
        reference = self.options.phase_reference
        table, assumed = embedded_patterns(self.design, tables, reference, located, source)
        self.results["embedded"] = table
        read = (
            f"Read the embedded patterns of {len(tables)} ports, {_extent(table)}, from {source}."
        )
        self.notes += [read, *notes, *assumed]

    def _take_patterns(self, path: Path, kind: FileKind) -> None:
        layout = self.design.layout
        patterns = patterns_in(path, kind, self.design.frequency_hz)
        tables, ports = patterns.tables, len(patterns.volts) or len(layout)
        with naming(path.name):
            if len(tables) > 1 or ports > len(layout):
                check_port_count(ports, "driven ports", layout)
            if len(tables) > 1:
                for table in tables:
                    check_member(table, tables[0], len(tables))
        if len(tables) == len(layout) and tables[0].phased:
            self._keep_embedded(tables, False, path.name, patterns.notes)
        if len(tables) > 1:
            return
        if "total" in self.results:
            self.notes.append(f"{path.name} is a second pattern of the array, and is left out.")
            return
        self.results["total"] = tables[0]
        self.results["total_weights"] = self._weights_of_total(patterns.volts, path)
        read = f"Read the whole array's pattern, {_extent(tables[0])}, from {path.name}."
        self.notes += [read, *patterns.notes]
        if ports < len(layout):
            self.notes.append(f"It drives {ports} ports, and the design has {len(layout)} nodes.")

    def _weights_of_total(self, volts: Mapping[int, complex], path: Path) -> ComplexArray | None:
        tags = range(1, len(self.design.layout) + 1)
        stated = None
        if volts and set(volts) <= set(tags):
            stated = np.array([volts.get(tag, 0) for tag in tags], complex)
        if self.run is None:
            return stated
        if stated is None or same_drive(stated, self.run.weights):
            return self.run.weights
        self.notes.append(
            f"The sources in {path.name} are not the weights of '{self.run.name}', so its pattern "
            "does not verify that run."
        )
        return stated

    def _read_matrix(self, path: Path) -> _Reading:
        names, matrix, notes = read_touchstone(read_text(path), path.suffix, self.design)
        if names:
            order, paired = self.pairing.order(names)
            matrix = matrix[np.ix_(order, order)]
        else:
            paired = ["Its ports have no names, so port n is taken to be the nth node."]
        read = f"Read the S-matrix of {len(matrix)} ports from {path.name}."
        return matrix, [read, *notes, *paired]

    def _read_weights(self, path: Path) -> _Reading:
        names, weights, notes = read_edit_sources(content_lines(read_text(path)))
        order, paired = self.pairing.order(names)
        ports = self.results.get("port_names")
        if ports and path.resolve() not in self.named and not same_ports(names, ports):
            raise InputError("Its sources are not the ports of the index.")
        read = f"Read the nodes' weights from {path.name}. The method 'given' measures them."
        return weights[order], [read, *notes, *paired]


def _named_like(path: Path, others: Iterable[Path]) -> bool:
    """Whether its name holds one of theirs, with any numbers: ``el_12 (old)`` beside ``el_1``."""

    def form(each: Path) -> str:
        return " ".join(
            ["", *re.findall(r"[^\W\d_]+|0", re.sub(r"\d+", "0", each.stem)), ""]
        ).lower()

    return any(form(other) in form(path) for other in others)


def _names(paths: Sequence[Path], most: int = 5) -> str:
    return list_some([path.name for path in paths], most)


def _extent(table: PatternTable) -> str:
    what = "fields" if table.phased else "levels"
    return f"{what} in {len(table.theta_deg)} × {len(table.phi_deg)} directions"
