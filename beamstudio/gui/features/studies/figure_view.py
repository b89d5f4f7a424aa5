"""A study's figure on screen."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QLabel, QWidget

from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.stroke import Stroke
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.gui.toolkit.widgets import column
from beamstudio.io.figures import Series, named_ticks, series_of, y_limits
from beamstudio.model.study import Figure
from beamstudio.model.value import FloatArray

_SYMBOLS = {"o": "●", "s": "■", "t1": "▲", "d": "◆", "t": "▼"}


class FigurePlot(Plot):
    """Drag to pan, scroll to zoom, and double-click to see the whole again."""

    drawn = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.figure = Figure("", "", "", ())
        self._items: list[Any] = []
        self.item.showGrid(x=True, y=True, alpha=0.35)

    def show_figure(self, figure: Figure) -> None:
        self.figure = figure
        self.set_labels(figure.x_label, figure.y_label)
        axis = self.item.getAxis("bottom")
        axis.setTicks([named_ticks(figure)] if figure.x_names else self._log_ticks())
        self.view.setAspectLocked(figure.to_scale)
        self._draw()
        self._fit()

    def restyle(self) -> None:
        super().restyle()
        self._draw()

    def read_out(self, x: float, y: float) -> str:
        names = self.figure.x_names
        if names:
            return f"{names[round(x)]}: {y:.4g}" if 0 <= round(x) < len(names) else ""
        return super().read_out(10 ** min(x, 300) if self.figure.log_x else x, y)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._fit()

    def _placed(self, x: FloatArray) -> FloatArray:
        return np.log10(x) if self.figure.log_x else x

    def _log_ticks(self) -> list[list[tuple[float, str]]] | None:
        if not self.figure.log_x:
            return None
        decades = np.concatenate([self._placed(curve.x) for curve in self.figure.curves])
        powers = range(int(np.floor(decades.min())), int(np.ceil(decades.max())) + 1)
        return [[(power, f"{10.0**power:g}") for power in powers]]

    def _fit(self) -> None:
        self.view.autoRange(items=self._items)
        if self.figure.y_floor is not None:
            angles = np.concatenate([curve.x for curve in self.figure.curves])
            self.view.setXRange(angles.min(), angles.max(), padding=0)
        if limits := y_limits(self.figure):
            self.view.setYRange(*limits, padding=0)

    def _draw(self) -> None:
        for item in self._items:
            self.view.removeItem(item)
        self._items = [item for series in series_of(self.figure) for item in self._marks(series)]
        for item in self._items:
            self.view.addItem(item)
        self.drawn.emit()

    def _marks(self, series: Series) -> list[Any]:
        curve, colour = series.curve, _colour(series)
        real = np.isfinite(curve.y)
        x, y = self._placed(series.x)[real], curve.y[real]
        if not real.any():
            return []
        if curve.style == "bars":
            return [
                pg.BarGraphItem(x=x, height=y, width=series.bar_width, brush=colour, pen=(0,) * 4)
            ]
        if curve.style == "guide":
            pen = pg.mkPen(colour, style=Qt.PenStyle.DashLine)
            return [pg.PlotCurveItem(x, y, pen=pen, antialias=True)]
        marks = []
        if curve.low is not None and curve.high is not None:
            known = np.isfinite(curve.low[real]) & np.isfinite(curve.high[real])
            edges = (pg.PlotCurveItem(x[known], e[real][known]) for e in (curve.low, curve.high))
            marks.append(pg.FillBetweenItem(*edges, brush=faded(colour, 0.22)))
        if curve.style != "points":
            marks.append(Stroke())
            marks[-1].draw(x, y, colour, 1.6, np.append(real[1:], False)[real])
        if curve.style != "line":
            size = 8 if len(x) < 200 else 4
            marks.append(
                pg.ScatterPlotItem(x, y, symbol=_symbol(series), size=size, brush=colour, pen=None)
            )
        return marks


class FigureView(QWidget):
    """The legend sits under the plot, where long names fit and hide nothing."""

    def __init__(self) -> None:
        super().__init__()
        self.plot = FigurePlot()
        self.legend = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.legend.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        column(self.plot, self.legend, parent=self, margin=0, spacing=3).setStretch(0, 1)
        self.plot.drawn.connect(self._list_curves)

    def _list_curves(self) -> None:
        entries = []
        for series in series_of(self.plot.figure):
            signs = {"line": "━", "guide": "╍", "bars": "■"}
            sign = signs.get(series.curve.style) or _SYMBOLS[_symbol(series)]
            name = html.escape(f"{series.curve.label:.60}").replace(" ", "&nbsp;")
            entries.append(
                f'<nobr><font color="{_colour(series)}">{sign}</font>&nbsp;{name}</nobr>'
            )
        self.legend.setText(" &nbsp;&nbsp; ".join(entries))


def _colour(series: Series) -> str:
    return colours().text if series.curve.style == "guide" else colours().nth(series.number)


def _symbol(series: Series) -> str:
    return list(_SYMBOLS)[series.number % len(_SYMBOLS)]
