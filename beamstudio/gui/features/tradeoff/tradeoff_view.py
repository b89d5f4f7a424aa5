"""The trade-off curve, with the runs on it. Clicking a point adopts its weights."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QWidget

from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.theme import colours
from beamstudio.gui.toolkit.widgets import Hint, Line, column, tipped
from beamstudio.methods.shared.convex.weight_limits import WeightLimitSettings
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.settings import describe
from beamstudio.model.study import Study
from beamstudio.model.value import FloatArray
from beamstudio.studies.catalog import run_study
from beamstudio.studies.tradeoff import AXES, Axis, optimal_settings

_MOST_NAMED_RUNS = 12


class TradeoffView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._document = bench, bench.document
        self.plot = _TradeoffPlot(self)
        self.against = tipped(QComboBox(), "What is given up for lower sidelobes")
        self.against.addItems([axis.title for axis in AXES])
        self.against.activated.connect(self.refresh)
        self.compute_button = tipped(
            QPushButton("Compute"), "Find the optimum at a dozen points of each curve"
        )
        self.compute_button.clicked.connect(self.compute)
        self.hint = Line()
        self._empty = Hint(self.plot)
        row = QHBoxLayout()
        row.setContentsMargins(4, 3, 4, 3)
        row.addWidget(self.against)
        row.addWidget(self.compute_button)
        row.addWidget(self.hint, 1)
        column(self.plot, row, parent=self, margin=0, spacing=0)
        observe(self, self._document.changed, self._follow)

    @property
    def axis(self) -> Axis:
        return AXES[self.against.currentIndex()]

    @property
    def study(self) -> Study | None:
        """The latest curve that was made for the present design."""
        design = self._document.design
        for study in reversed(self._document.project.studies):
            if study.kind == "tradeoff" and replace(study.design, errors=design.errors) == design:
                return study
        return None

    def compute(self) -> None:
        design, synthesis = self._document.design, self._bench.synthesis
        chosen = synthesis.settings if synthesis.method.name == "optimal" else {}
        settings = {
            name: value for name, value in chosen.items() if name in describe(WeightLimitSettings)
        }

        def work(progress: ProgressCallback) -> Study:
            return run_study(design, "tradeoff", settings, progress=progress)

        def keep(study: Study) -> None:
            self._document.edit("Compute the trade-off", self._document.project.with_study(study))

        self._bench.jobs.start("tradeoff", work, keep, title="Trade-off", purpose=Purpose.RESULT)

    def adopt(self, value: float) -> None:
        if (study := self.study) is not None:
            settings = optimal_settings(dict(study.settings), self.axis, value)
            self._bench.synthesis.choose("optimal", settings, preview=False)
            self._bench.synthesis.run()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _follow(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        study, axis = self.study, self.axis
        best = np.zeros((0, 2))
        if study is not None:
            curve = study.figures[self.against.currentIndex()].curves[0]
            best = np.column_stack([curve.x, curve.y])
        runs = [run for run in self._document.project.runs if run.is_for(self._document.design)]
        self.plot.set_labels(f"{axis.label} ({axis.unit})", "Sidelobe level (dB)")
        names = [self._document.label_of(run) for run in runs]
        self.plot.draw(best, np.column_stack(axis.place(runs)), names)
        self.hint.setText("" if study is None else "Click a point to adopt it.")
        invitation = "Press Compute for the lowest sidelobes that this design can have."
        self._empty.say(invitation if study is None else "")
        for side in ("bottom", "left"):
            self.plot.item.getAxis(side).setStyle(showValues=study is not None or bool(runs))


class _TradeoffPlot(Plot):
    def __init__(self, view: TradeoffView) -> None:
        super().__init__()
        self._owner = view
        self.points: FloatArray = np.zeros((0, 2))
        self.item.showGrid(x=True, y=True, alpha=0.35)
        self.view.setMouseEnabled(x=False, y=False)
        self.view.setDefaultPadding(0.09)
        self._best = self.item.plot(antialias=True, symbol="o", symbolSize=8)
        self._runs = self.item.plot(pen=None, symbol="d", symbolSize=11)
        self._names: list[pg.TextItem] = []

    def draw(self, best: FloatArray, runs: FloatArray, names: list[str]) -> None:
        theme = colours()
        self.points = best[np.isfinite(best).all(axis=1)]
        placed = np.flatnonzero(np.isfinite(runs).all(axis=1))
        self._best.setData(
            *self.points.T,
            pen=pg.mkPen(theme.accent, width=2),
            symbolBrush=theme.accent,
            symbolPen=theme.base,
        )
        self._runs.setData(*runs[placed].T, symbolBrush=theme.nth(1), symbolPen=theme.base)
        for name in self._names:
            self.view.removeItem(name)
        self._names = []
        everything = np.concatenate([self.points[:, 0], runs[placed, 0]])
        for index in placed[-_MOST_NAMED_RUNS:]:
            on_the_right = runs[index, 0] > (everything.min() + everything.max()) / 2
            label = self.add(pg.TextItem(names[index], theme.nth(1), anchor=(int(on_the_right), 1)))
            label.setPos(*runs[index])
            self._names.append(label)

    def restyle(self) -> None:
        super().restyle()
        self._owner.refresh()

    def read_out(self, x: float, y: float) -> str:
        index = self.nearest(self.points, self.to_pixel(x, y))
        unit = self._owner.axis.unit
        if index is None:
            return f"{x:.3g} {unit}: {y:.1f} dB"
        x, y = self.points[index]
        return f"{x:.3g} {unit}: {y:.1f} dB, the best possible"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self.nearest(self.points, event.position())
        if index is not None and event.button() == Qt.MouseButton.LeftButton:
            self._owner.adopt(float(self.points[index, 0]))
