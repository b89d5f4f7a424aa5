"""A method's figure of merit, step by step."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QShowEvent

from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.theme import colours
from beamstudio.gui.toolkit.widgets import Lazy
from beamstudio.methods.registry import all_methods
from beamstudio.model.design import Design
from beamstudio.model.progress import Progress
from beamstudio.model.value import FloatArray


def install(bench: Workbench) -> None:
    bench.add_tab("Conver&gence", Lazy(lambda: ConvergenceView(bench)))


class ConvergenceView(Plot):
    def __init__(self, bench: Workbench) -> None:
        super().__init__("Step")
        self._document, self._synthesis = bench.document, bench.synthesis
        self.item.showGrid(x=True, y=True, alpha=0.35)
        self.view.setMouseEnabled(x=False, y=False)
        self._curves: list[pg.PlotDataItem] = []
        self._empty = pg.TextItem("This method has no steps to show.", anchor=(0, 0))
        self._empty.setParentItem(self.view)
        observe(self, self._document.current_changed, self._show_runs)
        observe(self, self._document.overlays_changed, self._show_runs)
        observe(self, self._document.runs_changed, self._show_runs)
        self._synthesis.stepped.connect(self._follow_method)
        self._show_runs()

    def restyle(self) -> None:
        super().restyle()
        self._show_runs()

    def read_out(self, x: float, y: float) -> str:
        return f"step {x:.0f}: {y:.2f}"

    def _follow_method(self, design: Design, update: Progress | None) -> None:
        if update is None:
            self._show_runs()
        elif update.history is not None:
            self._draw([("running", update.history)], self._synthesis.method.name)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_runs()

    def _show_runs(self) -> None:
        current = self._document.current
        runs = [] if current is None else [current]
        runs += self._document.other_overlays
        histories = [(self._document.label_of(run), run.history) for run in runs]
        self._draw(histories, runs[0].method if runs else "")

    def _draw(self, histories: list[tuple[str, FloatArray]], method: str) -> None:
        if not self.isVisible():
            return
        while len(self._curves) < len(histories):
            self._curves.append(self.item.plot(antialias=True, autoDownsample=True))
        for curve in self._curves[len(histories) :]:
            curve.setData([])
        for index, ((_, history), curve) in enumerate(zip(histories, self._curves, strict=False)):
            curve.setData(np.array(history), pen=colours().nth(index))
        named = [(curve, name) for curve, (name, _) in zip(self._curves, histories, strict=False)]
        self.set_legend(named if len(named) > 1 else [])
        # The view is too low for the measure's name to stand upright.
        measure = all_methods()[method].history_label if method in all_methods() else ""
        self.set_labels(f"{measure}, step by step" if measure else "Step", "")
        few = max((len(history) for _, history in histories), default=0) < 12
        self.item.getAxis("bottom").setTickSpacing(levels=[(1, 0)] if few else None)
        self._empty.setColor(colours().muted)
        self._empty.setVisible(not any(len(history) for _, history in histories))
