"""The pattern views, and keeping the one in front up to date."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSpinBox, QTabWidget, QWidget

from beamstudio.document.document import Document
from beamstudio.engine.pictures import Excitation, Plane, cut_picture, surface_picture, uv_picture
from beamstudio.gui.patterns.cut_views import CutView, PolarView, RectangularView
from beamstudio.gui.patterns.surface_view import SurfaceView
from beamstudio.gui.patterns.uv_view import UvView
from beamstudio.gui.shell.job_runner import Jobs
from beamstudio.gui.shell.live_synthesis import Synthesis
from beamstudio.gui.toolkit.fields import Choice
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.widgets import Hint, Line, column
from beamstudio.model.design import Design
from beamstudio.model.progress import Progress
from beamstudio.model.run import Run

_UNIFORM = "uniform beam"
PLANE_TITLES: dict[Plane, str] = {
    "auto": "Beam's cut",
    "azimuth": "Azimuth",
    "elevation": "Elevation",
    "across": "Across the beam",
    "sidelobe": "Via worst lobe",
}


class PatternTabs(QTabWidget):
    def __init__(
        self, document: Document, jobs: Jobs, synthesis: Synthesis, preferences: Preferences
    ) -> None:
        super().__init__(documentMode=True)
        self._document, self._jobs, self._preferences = document, jobs, preferences
        self._best_so_far: Excitation | None = None
        self._asked: tuple[object, ...] = ()
        self._beams_asked: list[Excitation] = []
        self.polar, self.cut = PolarView(preferences), RectangularView(preferences)
        self.surface, self.uv = SurfaceView(jobs, preferences), UvView(preferences)
        self._controls = self._build_controls()
        self._pages: dict[QWidget, Any] = {}
        for view, title, tip in (
            (self.polar, "Polar", "A cut through the beam on polar axes"),
            (self.cut, "Cut", "A cut through the beam on rectangular axes"),
            (self.surface, "3D", "The whole sphere"),
            (self.uv, "u-v", "A map over direction cosines"),
        ):
            page = QWidget()
            column(parent=page, margin=0, spacing=0).addWidget(view, 1)
            self._pages[page] = view
            self.setTabToolTip(self.addTab(page, title), tip)
        self.hints = {view: Hint(view) for view in self._pages.values()}
        for signal in (document.current_changed, document.overlays_changed, document.runs_changed):
            observe(self, signal, self.refresh)
        observe(self, document.about_to_reset, self._forget_project)
        observe(self, document.design_changed, self._follow_design)
        self._synthesis = synthesis
        synthesis.stepped.connect(self._follow_method)
        synthesis.failure_changed.connect(self._refresh_if_empty)
        synthesis.previews.pace_changed.connect(self.refresh)
        self.currentChanged.connect(self.refresh)

    def page_of(self, view: QWidget) -> QWidget:
        """The tab that holds one of the four views."""
        return next(page for page, held in self._pages.items() if held is view)

    def _build_controls(self) -> QWidget:
        self.floor = QSpinBox(
            minimum=-150, maximum=-10, singleStep=10, suffix=" dB", prefix="Floor "
        )
        self.floor.setValue(self._preferences.get("floor_db", -50))
        self.floor.setKeyboardTracking(False)
        self.floor.setToolTip("The lowest level that is drawn")
        self.floor.valueChanged.connect(partial(self._preferences.set, "floor_db"))
        self.plane = Choice()
        for plane, title in PLANE_TITLES.items():
            self.plane.addItem(title, plane)
        self.plane.setToolTip("The plane of the cut. The metrics do not depend on it.")
        self.compare = QCheckBox("Uniform")
        self.compare.setChecked(True)
        self.compare.setToolTip("Draw the uniform beam of the present design for comparison")
        self.instead = QCheckBox("Uniform instead")
        self.instead.setToolTip("Show the uniform beam of the present design for comparison")
        self.notice = Line("warning")
        for signal in (
            self.floor.valueChanged,
            self.plane.activated,
            self.compare.toggled,
            self.instead.toggled,
        ):
            signal.connect(self.refresh)
        controls = QWidget()
        row = QHBoxLayout(controls)
        row.setContentsMargins(4, 3, 4, 3)
        for widget in (self.floor, self.plane, self.compare, self.instead):
            row.addWidget(widget)
        row.addWidget(self.notice, 1)
        return controls

    def refresh(self) -> None:
        page = self.currentWidget()
        view = self._pages.get(page)
        if view is None or not self.isVisible():
            self._asked = ()
            return
        is_cut = isinstance(view, CutView)
        if self._controls.parent() is not page:
            page.layout().addWidget(self._controls)  # type: ignore[union-attr]
            self.plane.setVisible(is_cut)
            self.compare.setVisible(is_cut)
            self.instead.setVisible(not is_cut)
        beams, floor_db = self._beams(is_cut), self.floor.value()
        self.hints[view].say("" if beams else self._why_empty())
        # One edit brings several signals, and the picture is sampled only for the first.
        plane = self.plane.currentData()
        asked = (view, [_identity(beam) for beam in beams], floor_db, plane)
        if asked == self._asked:
            return
        self._asked, self._beams_asked = asked, beams
        if not beams:
            self._jobs.drop("picture")
            view.show_picture(None, floor_db)
            self.notice.setText("")
            return
        sample: Callable[[], Any]
        if is_cut:
            sample = partial(cut_picture, beams, plane)
        else:
            sample = partial(surface_picture if view is self.surface else uv_picture, beams[0])

        def show(picture: Any) -> None:
            view.show_picture(picture, floor_db)
            coarse = not is_cut and picture.coarse
            self.notice.setText("Too many lobes to draw them all" if coarse else "")

        self._jobs.start(
            "picture", lambda _: sample(), show, failed=self.notice.setText, interrupt=False
        )

    def _beams(self, is_cut: bool) -> list[Excitation]:
        document = self._document
        first = self._best_so_far
        if first is None:
            if document.current is None:
                return []
            first = self._beam_of(document.current)
        # While a preview catches up, its own design keeps the two curves in step.
        follows = self._synthesis.keeps_up and document.is_preview
        usable = document.design.layout.enabled.any() and document.design.coupling != "nec2"
        uniform = Excitation(_UNIFORM, document.design if usable and not follows else first.design)
        if not is_cut:
            return [uniform if self.instead.isChecked() else first]
        beams = [first, *map(self._beam_of, document.other_overlays)]
        first_is_uniform = self._best_so_far is None and self._synthesis.shows_uniform_preview
        if self.compare.isChecked() and not first_is_uniform:
            beams.append(uniform)
        return beams

    def _beam_of(self, run: Run) -> Excitation:
        return replace(Excitation.of(run), name=self._document.label_of(run))

    def _forget_project(self) -> None:
        self._best_so_far, self._asked = None, ()

    def _why_empty(self) -> str:
        synthesis, design = self._synthesis, self._document.design
        if not len(design.layout):
            return "The pattern appears here once there are nodes."
        if synthesis.failure:
            return synthesis.failure
        if synthesis.previews.behind:
            return "Working out the pattern…"
        if design.coupling == "nec2":
            return "NEC-2 is too slow for a preview. Press Run."
        return "" if synthesis.previews.pending else "Press Run to see the pattern."

    def _refresh_if_empty(self) -> None:
        if self._document.current is None:
            self.refresh()

    def _follow_design(self) -> None:
        """Where no preview is coming, the uniform beam or the hint still has to follow."""
        if not (self._synthesis.keeps_up or self._synthesis.shows_uniform_preview):
            self.refresh()

    def _follow_method(self, design: Design, update: Progress | None) -> None:
        if update is None and self._best_so_far is None:
            return
        self._best_so_far = None
        if update is not None and update.weights is not None:
            weights = np.zeros(len(design.layout), complex)
            weights[design.layout.enabled] = update.weights
            self._best_so_far = Excitation("best so far", design, weights)
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._asked = ()
        self.refresh()


def _identity(beam: Excitation) -> tuple[object, ...]:
    """Where a beam is no run, it must be held, so that Python does not reuse its parts' ids."""
    if beam.run is not None:
        return beam.name, beam.run.id
    return beam.name, id(beam.design), id(beam.weights)
