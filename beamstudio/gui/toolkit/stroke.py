"""A line that is quick to redraw."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor, QPainter, QPen

from beamstudio.model.value import BoolArray, FloatArray

_MOST_WIDE_POINTS = 2500


class Stroke(pg.PlotCurveItem):
    """Qt is slow at wide antialiased paths, so width comes from hairlines side by side."""

    def __init__(self) -> None:
        super().__init__(antialias=True)
        self._shifts: list[tuple[float, float]] = []

    def draw(
        self,
        x: FloatArray,
        y: FloatArray,
        colour: str | QColor,
        width: float = 1,
        shown: BoolArray | None = None,
    ) -> None:
        """`shown` says from which points the line goes on to the next."""
        if shown is not None and not shown.any():
            self.clear()
            return
        spread = (width - 1) / 2 if len(x) <= _MOST_WIDE_POINTS else 0
        corners = [(0.0, -1.15 * spread), (spread, 0.58 * spread), (-spread, 0.58 * spread)]
        self._shifts = corners if spread else [(0.0, 0.0)]
        connect: Any = "all" if shown is None or shown.all() else shown.astype(np.int32)
        self.setData(x, y, connect=connect, pen=pg.mkPen(colour, width=width))

    def paint(self, painter: QPainter, *_: Any) -> None:
        if self.xData is None or len(self.xData) < 2:
            return
        path = painter.transform().map(self.getPath())
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(self.opts["pen"].color(), 1))
        for shift in self._shifts:
            painter.drawPath(path.translated(*shift))
