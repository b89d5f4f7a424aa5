"""The chosen method, run on request or, in live mode, after every edit."""

from collections.abc import Mapping
from functools import partial
from math import inf
from typing import Any

from PySide6.QtCore import QObject, Signal

from beamstudio.document.document import Document
from beamstudio.document.layout_similarity import is_edit_of
from beamstudio.engine.sidecar import Sidecar
from beamstudio.gui.shell.job_runner import Jobs, Purpose
from beamstudio.gui.shell.previews import Previews
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.methods.registry import DEFAULT_METHOD, Method, all_methods
from beamstudio.methods.synthesis import synthesize
from beamstudio.model.design import Design
from beamstudio.model.geometry import aperture_of
from beamstudio.model.progress import Progress
from beamstudio.model.run import Run

_MOST_LIVE_APERTURE = 300


class Synthesis(QObject):
    """After an edit, the window shows the first of these that it can:

    1. a preview of the chosen method, if that `follows` edits;
    2. the earlier result, if the layout is still much the same;
    3. a preview of the uniform beam, until the user presses Run.

    `stepped(design, progress)` carries a running method's best so far; None marks its end.
    """

    choice_changed = Signal()
    failure_changed = Signal()
    stepped = Signal(object, object)
    finished = Signal(object)

    def __init__(self, document: Document, jobs: Jobs, preferences: Preferences) -> None:
        super().__init__(jobs)
        self._document, self._jobs, self._preferences = document, jobs, preferences
        self._settings_of: dict[str, dict[str, Any]] = {}
        self.method: Method = all_methods()[DEFAULT_METHOD]
        self.seed = 0
        self.failure = ""
        self.sidecar = Sidecar()
        self.previews = Previews(jobs, self.sidecar)
        self._followed = document.design
        self._sized = document.design, _live_size(document.design)
        self.previews.arrived.connect(self._show_preview)
        self.previews.failed.connect(self._show_failed_preview)
        self.previews.slow_changed.connect(self._follow_slow_preview)
        observe(self, document.changed, self._follow_edit)
        observe(self, document.was_reset, self._follow_reset)

    @property
    def settings(self) -> dict[str, Any]:
        """Those that were set; the rest take their defaults."""
        return dict(self._settings_of.get(self.method.name, {}))

    @property
    def live(self) -> bool:
        return self._preferences.get("live", True)

    @property
    def is_quick(self) -> bool:
        """Whether the method keeps up with a drag on the present design."""
        design = self._document.design
        if self._sized[0] is not design:
            self._sized = design, _live_size(design)
        return self._sized[1] <= self.method.live_nodes

    @property
    def follows(self) -> bool:
        return self.live and self.is_quick

    @property
    def shows_uniform_preview(self) -> bool:
        shown = self._document.current
        return shown is not None and shown.method == "uniform" and self._document.is_preview

    def set_live(self, live: bool) -> None:
        self._preferences.set("live", live)
        self.choice_changed.emit()
        self.preview()

    def choose(
        self,
        name: str,
        settings: Mapping[str, Any] | None = None,
        seed: int | None = None,
        *,
        preview: bool = True,
    ) -> None:
        """Without `settings`, the method keeps those that it last had."""
        self.method = all_methods()[name]
        if settings is not None:
            self._settings_of[name] = dict(settings)
        self.seed = self.seed if seed is None else seed
        self.choice_changed.emit()
        if preview:
            self.preview()

    def run(self) -> None:
        """Run the chosen method and keep the result in the project."""
        design = self._document.design
        call = self._call(self.method.name, self.settings)
        self._stop_preview()

        def keep(run: Run) -> None:
            self.finished.emit(self._document.add_run(run))
            if self._document.design is not design:
                self.preview()

        def step(update: Progress) -> None:
            if update.weights is not None:
                self.stepped.emit(update.design or design, update)

        self._jobs.start(
            "run",
            lambda progress: call(progress=progress),
            keep,
            title=self.method.title,
            purpose=Purpose.RESULT,
            failed=self._set_failure,
            progressed=step,
            ended=lambda: self.stepped.emit(design, None),
        )

    def preview(self) -> None:
        """Bring what is shown up to date, without keeping it."""
        if self.follows:
            self.previews.start(self._call(self.method.name, self.settings))
            return
        self._clear_unrelated()
        document = self._document
        if document.current is not None and not self.shows_uniform_preview:
            self._stop_preview()
        elif len(document.design.layout) and document.design.coupling != "nec2":
            self.previews.start(self._call("uniform", {}))
        else:
            self._stop_preview()
            document.show_run(None)

    def restore(self) -> None:
        """Go back to the shown run's design and settings."""
        if (run := self._document.current) is not None:
            self._take_settings(run)
            self._document.edit_design(f"Restore {run.name}", run.design)

    def _take_settings(self, run: Run) -> None:
        if run.method in all_methods():
            self.choose(run.method, run.settings, run.seed, preview=False)

    def _call(self, name: str, settings: Mapping[str, Any]) -> "partial[Run]":
        """The reference run is the shown one; if that is a preview, the latest kept run."""
        document = self._document
        reference = document.current
        if document.is_preview:
            reference = document.project.runs[-1] if document.project.runs else None
        return partial(
            synthesize, document.design, name, settings, seed=self.seed, reference=reference
        )

    def _stop_preview(self) -> None:
        self.previews.stop()
        self._set_failure("")

    def _show_preview(self, run: Run) -> None:
        self._set_failure("")
        self._document.show_run(run)

    def _show_failed_preview(self, message: str) -> None:
        self._clear_unrelated()
        self._set_failure(message)

    def _follow_slow_preview(self) -> None:
        if self.previews.slow:
            self._clear_unrelated()

    def _clear_unrelated(self) -> None:
        """The pattern of another array would only mislead."""
        shown, layout = self._document.current, self._document.design.layout
        if shown is not None and not (
            layout.enabled.any()
            and shown.design.layout.ids == layout.ids
            and is_edit_of(shown.design.layout, layout)
        ):
            self._document.show_run(None)

    def _set_failure(self, message: str) -> None:
        if message != self.failure:
            self.failure = message
            self.failure_changed.emit()

    def _follow_edit(self) -> None:
        document, shown = self._document, self._document.current
        if shown is not None and document.design is self._followed:
            return
        self._followed = document.design
        if shown is not None and not document.is_preview and shown.design == document.design:
            self._stop_preview()
        else:
            self.preview()

    def _follow_reset(self) -> None:
        self._stop_preview()
        if (latest := self._document.current) is None:
            self.preview()
        else:
            self._take_settings(latest)


def _live_size(design: Design) -> float:
    """The number of nodes that are on, or infinity if no method could follow a drag."""
    positions = design.layout.positions_m[design.layout.enabled]
    if not len(positions) or design.coupling == "nec2":
        return inf
    small = aperture_of(positions) / design.wavelength_m <= _MOST_LIVE_APERTURE
    return len(positions) if small else inf
