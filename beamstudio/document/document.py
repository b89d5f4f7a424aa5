"""The open project, and what is shown and selected in it."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from psygnal import Signal

from beamstudio.document.history import Edit, History
from beamstudio.model.design import Design
from beamstudio.model.layout import Layout
from beamstudio.model.project import Project
from beamstudio.model.run import Run


class Document:
    """Widgets observe this and change it only through `edit`, so that undo covers everything.

    `current` is the run on show: one of the project's, or a live preview that is not kept yet.
    `overlays` are runs of the project that are drawn with it. `selection` holds rows of nodes.
    Runs are told apart by their ids alone, since names change and weights can be equal.
    """

    changed = Signal()
    design_changed = Signal()
    runs_changed = Signal()
    current_changed = Signal()
    overlays_changed = Signal()
    selection_changed = Signal()
    file_changed = Signal()
    about_to_reset = Signal()
    was_reset = Signal()

    def __init__(self, project: Project) -> None:
        self.history = History()
        self.project = project
        self.path: Path | None = None
        self.current: Run | None = None
        self.selection: tuple[int, ...] = ()
        self.overlays: tuple[Run, ...] = ()
        self._saved: Project | None = project

    @property
    def design(self) -> Design:
        return self.project.design

    @property
    def modified(self) -> bool:
        return self.project is not self._saved

    @property
    def is_preview(self) -> bool:
        return self.current is not None and self.project.run_with_id(self.current.id) is None

    @property
    def other_overlays(self) -> tuple[Run, ...]:
        """The overlays without the run on show."""
        return tuple(run for run in self.overlays if not self.is_current(run))

    def is_current(self, run: Run) -> bool:
        return self.current is not None and self.current.id == run.id

    def is_overlaid(self, run: Run) -> bool:
        return any(other.id == run.id for other in self.overlays)

    def label_of(self, run: Run) -> str:
        """A run's name for lists and legends, with a mark if an earlier run has that name too."""
        namesakes = [other.id for other in self.project.runs if other.name == run.name]
        if not namesakes or namesakes[0] == run.id:
            return run.name
        if run.id in namesakes:
            return f"{run.name} ({namesakes.index(run.id) + 1})"
        return f"{run.name} (preview)"

    def reset(self, project: Project, path: Path | None = None, *, modified: bool = False) -> None:
        """Take another project, and forget the history."""
        self.about_to_reset.emit()
        self.history = History()
        self.project, self.path = project, path
        self._saved = None if modified else project
        self.current = _latest_run(project)
        self.selection, self.overlays = (), ()
        for signal in (
            self.design_changed,
            self.runs_changed,
            self.selection_changed,
            self.current_changed,
            self.changed,
            self.file_changed,
            self.was_reset,
        ):
            signal.emit()

    def mark_saved(self, project: Project, path: Path) -> None:
        """`project` is what was written, which may be older than the present one."""
        self._saved, self.path = project, path
        self.file_changed.emit()

    def edit(
        self, text: str, project: Project, gesture: object = None, *, show: Run | None = None
    ) -> None:
        """Edits in a row with the same `gesture` object undo as one. `show` is a run to show."""
        self.history.record(Edit(text, self.project, project, gesture))
        self._take(project, show)

    def undo(self) -> None:
        if self.history.done:
            self._take(self.history.undo())

    def redo(self) -> None:
        if self.history.undone:
            self._take(self.history.redo())

    def edit_design(self, text: str, design: Design, gesture: object = None) -> None:
        if design != self.design:
            self.edit(text, replace(self.project, design=design), gesture)

    def edit_layout(self, text: str, layout: Layout, gesture: object = None) -> None:
        self.edit_design(text, replace(self.design, layout=layout), gesture)

    def add_run(self, run: Run, gesture: object = None, design: Design | None = None) -> Run:
        """Keep a run and show it, with `design` in the present one's place if it is given.

        Returns the run with the name and id that it got.
        """
        project = replace(self.project, design=design or self.design).with_run(run)
        kept = project.run()
        self.edit(f"Run {run.name}", project, gesture, show=kept)
        return kept

    def keep_current(self) -> Run | None:
        """The run on show, added to the project first if it was only a preview."""
        if self.current is not None and self.is_preview:
            return self.add_run(self.current)
        return self.current

    def rename_run(self, run_id: str, name: str) -> None:
        runs = (replace(run, name=name) if run.id == run_id else run for run in self.project.runs)
        self.edit("Rename a run", replace(self.project, runs=tuple(runs)))

    def delete_runs(self, run_ids: Iterable[str]) -> None:
        deleted = set(run_ids)
        runs = tuple(run for run in self.project.runs if run.id not in deleted)
        if len(runs) < len(self.project.runs):
            self.edit("Delete runs", replace(self.project, runs=runs))

    def show_run(self, run: Run | None) -> None:
        if run is not None:
            run = self.project.run_with_id(run.id) or run
        if run is not self.current:
            self.current = run
            self.current_changed.emit()

    def overlay(self, runs: Iterable[Run]) -> None:
        self.overlays = self._in_project(runs)
        self.overlays_changed.emit()

    def select(self, rows: Iterable[int]) -> None:
        selection = tuple(sorted({int(row) for row in rows}))
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def _in_project(self, runs: Iterable[Run]) -> tuple[Run, ...]:
        """These runs as the project has them now, without those that it does not have."""
        found = (self.project.run_with_id(run.id) for run in runs)
        return tuple(run for run in found if run is not None)

    def _run_to_show_in(self, project: Project) -> Run | None:
        """The shown run stays on show. If it is gone, the latest takes its place."""
        if self.current is None:
            return _latest_run(project)
        kept = project.run_with_id(self.current.id)
        if kept is not None:
            return kept
        return self.current if self.is_preview else _latest_run(project)

    def _take(self, project: Project, show: Run | None = None) -> None:
        before, shown_before = self.project, self.current
        runs_changed = project.runs is not before.runs
        nodes_changed = project.design.layout.ids != before.design.layout.ids
        if show is not None:
            self.current = show
        elif runs_changed:
            self.current = self._run_to_show_in(project)
        self.project = project
        self.overlays = self._in_project(self.overlays)
        if nodes_changed:
            self.selection = ()
        for happened, signal in (
            (project.design is not before.design, self.design_changed),
            (nodes_changed, self.selection_changed),
            (runs_changed, self.runs_changed),
            (self.current is not shown_before, self.current_changed),
        ):
            if happened:
                signal.emit()
        self.changed.emit()


def _latest_run(project: Project) -> Run | None:
    return project.runs[-1] if project.runs else None
