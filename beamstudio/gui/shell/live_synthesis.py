"""The chosen method, run on request or, in live mode, after every edit."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from beamstudio.document.document import Document
from beamstudio.document.layout_similarity import is_edit_of
from beamstudio.document.offers import Offer, offer_of
from beamstudio.document.staleness import Change, changes_since
from beamstudio.document.typed_settings import without_defaults
from beamstudio.engine.sidecar import Sidecar
from beamstudio.gui.shell.job_runner import Jobs, Purpose
from beamstudio.gui.shell.previews import Previews
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.methods.registry import DEFAULT_METHOD, Method, all_methods
from beamstudio.methods.synthesis import synthesize
from beamstudio.model.design import Design
from beamstudio.model.errors import CannotBeMet
from beamstudio.model.geometry import aperture_of
from beamstudio.model.progress import Progress
from beamstudio.model.run import Run

_MOST_LIVE_APERTURE = 300
_COSTLY_S = 1.0


class Synthesis(QObject):
    """After an edit, the window shows the first of these that it can:

    1. a preview of the chosen method, if that `follows` edits;
    2. the earlier result, if the layout is still much the same;
    3. a preview of the uniform beam, until the user presses Run.

    `stepped(design, progress)` carries a running method's best so far; None marks its end.
    `failure` says why there is no new result, and `offer` is the way out, if there is one.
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
        self.offer: Offer | None = None
        self._may_steer = True
        self._costly_preview: tuple[partial[Run], Run] | None = None
        self.sidecar = Sidecar()
        self.previews = Previews(jobs, self.sidecar)
        self._followed = document.design
        self._sized = document.design, _live_size(document.design)
        self.previews.arrived.connect(self._show_preview)
        self.previews.failed.connect(self._show_failed_preview)
        self.previews.refused.connect(self._show_refused_preview)
        self.previews.pace_changed.connect(self._follow_slow_preview)
        observe(self, document.changed, self._follow_edit)
        observe(self, document.was_reset, self._follow_reset)

    @property
    def settings(self) -> dict[str, Any]:
        """Those that were typed. The rest take their defaults, which follow the design's level."""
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
    def keeps_up(self) -> bool:
        return self.follows and not self.previews.behind

    @property
    def changes(self) -> tuple[Change, ...]:
        """Those since the shown run, less what a quick preview is about to make good."""
        document, previews = self._document, self.previews
        if document.current is None:
            return ()
        changes = changes_since(document.current, document.design)
        if document.is_preview and previews.pending and not (previews.behind or self.failure):
            return tuple(change for change in changes if change is Change.SPECIFICATION)
        return changes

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
        """Without `settings`, the method keeps those that it last had.

        Those that equal their defaults do not count as typed.
        """
        self.method = all_methods()[name]
        if settings is not None:
            settings = self._without_defaults(settings, self._document.design)
        self.set_typed(self.settings if settings is None else settings, seed, preview=preview)

    def set_typed(
        self, settings: Mapping[str, Any], seed: int | None = None, *, preview: bool = True
    ) -> None:
        self._settings_of[self.method.name] = dict(settings)
        self.seed = self.seed if seed is None else seed
        self._may_steer = True
        self.choice_changed.emit()
        if preview:
            self.preview()

    def take(self, offer: Offer) -> None:
        """Make the change and run again. One Undo takes back both."""
        needed = self._without_defaults(self.settings | dict(offer.settings), offer.design)
        kept = {name: value for name, value in self.settings.items() if name not in offer.settings}
        self.set_typed(kept | needed, preview=False)
        gesture = object()
        self._document.edit_design(offer.text, offer.design, gesture)
        self._run(gesture)

    def run(self) -> None:
        """Run the chosen method and keep the result in the project."""
        self._run(None)

    def _run(self, gesture: object) -> None:
        design = self._document.design
        call = self._call(self.method.name, self.settings)
        self._stop_preview()

        def keep(run: Run) -> None:
            outdated = self._document.design is not design
            self.previews.expect(run.seconds)
            self.finished.emit(self._document.add_run(run, gesture, self._steered_by(call, run)))
            if outdated:
                self.preview()

        if (ready := self._previewed(call)) is not None:
            keep(ready)
            return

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
            refused=partial(self._show_refusal, call),
            progressed=step,
            ended=lambda: self.stepped.emit(design, None),
        )

    def preview(self) -> None:
        """Bring what is shown up to date, without keeping it."""
        if self.offer is not None:
            self._set_failure("")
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
            self.method = all_methods()[run.method]
            typed = self._without_defaults(run.settings, run.design)
            self.set_typed(typed, run.seed, preview=False)
            self.previews.expect(run.seconds)

    def _without_defaults(self, settings: Mapping[str, Any], design: Design) -> dict[str, Any]:
        return without_defaults(self.method.settings_type, settings, design.demands.sidelobe_db)

    def _steered_by(self, call: "partial[Run]", run: Run) -> Design | None:
        """The present design with the target that the method found, if it found one."""
        design = self._document.design
        if call.args[0] is not design or run.design.target == design.target:
            return None
        return replace(design, target=run.design.target)

    def _call(self, name: str, settings: Mapping[str, Any]) -> "partial[Run]":
        """The reference run is the shown one; if that is a preview, the latest kept run."""
        document = self._document
        reference = document.current
        if document.is_preview:
            reference = document.project.runs[-1] if document.project.runs else None
        return partial(
            synthesize, document.design, name, settings, seed=self.seed, reference=reference
        )

    def _previewed(self, call: "partial[Run]") -> Run | None:
        """The preview on show, if it took long and answers this very call."""
        if self._costly_preview is None or not self._document.is_preview:
            return None
        asked, run = self._costly_preview
        is_same = (asked.args, asked.keywords) == (call.args, call.keywords)
        return run if is_same and self._document.is_current(run) else None

    def _stop_preview(self) -> None:
        self.previews.stop()
        self._set_failure("")

    def _show_preview(self, call: "partial[Run]", run: Run) -> None:
        self._set_failure("")
        is_costly = run.seconds > _COSTLY_S and not run.cancelled
        self._costly_preview = (call, run) if is_costly else None
        document, steered = self._document, self._steered_by(call, run)
        if steered is None or not self._may_steer or QGuiApplication.mouseButtons():
            document.show_run(run)
        else:
            self._followed = steered
            document.edit("Find the beam", replace(document.project, design=steered), show=run)

    def _show_refused_preview(self, call: "partial[Run]", refusal: CannotBeMet) -> None:
        self._clear_unrelated()
        self._show_refusal(call, refusal)

    def _show_refusal(self, call: "partial[Run]", refusal: CannotBeMet) -> None:
        """An offer that answers an earlier question would undo the edits since."""
        design = self._document.design
        holds = call.args == (design, self.method.name, self.settings)
        self._set_failure(str(refusal), offer_of(refusal, design) if holds else None)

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

    def _set_failure(self, message: str, offer: Offer | None = None) -> None:
        if message != self.failure or offer is not self.offer:
            self.failure, self.offer = message, offer
            self.failure_changed.emit()

    def _follow_edit(self) -> None:
        document, shown = self._document, self._document.current
        if shown is not None and document.design is self._followed:
            return
        self._followed = document.design
        # Finding the beam again after an Undo would make that Undo impossible.
        self._may_steer = not document.history.undone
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
