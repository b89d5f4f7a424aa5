"""A Pareto front drawn over the last generation."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent

from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.methods.population.shared.pareto import DIRECTIVITY, Front

_NO_POINTS = np.zeros((0, 2))


def _counts_sidelobes(front: Front) -> bool:
    return front.second_name != DIRECTIVITY


def describe_point(front: Front, number: int) -> str:
    sidelobe_db, second = front.points[number - 1]
    other = f"sidelobe count {second:.0f}" if _counts_sidelobes(front) else f"{second:.2f} dBi"
    return f"sidelobe {sidelobe_db:.2f} dB, {other}"


class FrontPlot(Plot):
    """Points are numbered from 1."""

    point_clicked = Signal(int)

    def __init__(self) -> None:
        super().__init__("Sidelobe level (dB)")
        self.item.showGrid(x=True, y=True, alpha=0.35)
        self.view.setMouseEnabled(x=False, y=False)
        self.front: Front | None = None
        self._generation = self.add(pg.ScatterPlotItem(size=6, pen=None))
        self._line = self.add(pg.PlotDataItem(symbol="o", symbolSize=8, antialias=True), z=1)
        self._marker = self.add(pg.ScatterPlotItem(size=17, brush=None), z=2)
        self.restyle()

    def show_front(self, front: Front | None) -> None:
        self.front = front
        points = _NO_POINTS if front is None else front.points
        self._generation.setData(pos=_NO_POINTS if front is None else front.generation)
        self._line.setData(*points.T)
        if front is None:
            return
        counted = _counts_sidelobes(front)
        second_label = "Sidelobe count (near the highest)" if counted else "Directivity (dBi)"
        self.set_labels("Sidelobe level (dB)", second_label)
        # Newly mutated members lie far behind the front, and would squeeze it into a corner.
        shown = np.vstack([points, np.median(front.generation, axis=0)])
        low, high = shown.min(axis=0), shown.max(axis=0)
        margin = np.maximum(0.12 * (high - low), (0.05, 1.0 if counted else 0.02))
        across, up = zip(low - margin, high + margin, strict=True)
        self.view.setRange(xRange=across, yRange=up, padding=0)
        whole = max(1, round((high[1] - low[1]) / 8))
        self.item.getAxis("left").setTickSpacing(*((whole, whole) if counted else (None, None)))

    def mark(self, number: int) -> None:
        points = _NO_POINTS if self.front is None else self.front.points
        self._marker.setData(pos=points[number - 1 : number])

    def restyle(self) -> None:
        super().restyle()
        theme = colours()
        self._generation.setBrush(faded(theme.muted, 0.45))
        self._line.setPen(pg.mkPen(theme.accent, width=1.5))
        self._line.setSymbolBrush(theme.accent)
        self._line.setSymbolPen(theme.base)
        self._marker.setPen(pg.mkPen(theme.nth(1), width=2))

    def read_out(self, x: float, y: float) -> str:
        number = self._number_at(x, y)
        if self.front is None or number is None:
            return f"{x:.2f} dB, {y:.2f}"
        return f"Point {number}: {describe_point(self.front, number)}"

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if self._number_at(*self.to_data(event.position())):
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        number = self._number_at(*self.to_data(event.position()))
        if number and event.button() == Qt.MouseButton.LeftButton:
            self.point_clicked.emit(number)
        super().mousePressEvent(event)

    def _number_at(self, x: float, y: float) -> int | None:
        row = None if self.front is None else self.nearest(self.front.points, self.to_pixel(x, y))
        return None if row is None else row + 1
