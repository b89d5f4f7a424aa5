"""Markers that are quick to redraw."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from pyqtgraph.graphicsItems.ScatterPlotItem import renderSymbol
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPixmap

from beamstudio.model.value import BoolArray, FloatArray


class Look(NamedTuple):
    """A pyqtgraph symbol, its size in pixels, and colours; an empty colour is not drawn."""

    symbol: str
    size: float
    fill: str = ""
    outline: str = ""
    outline_width: float = 1


@lru_cache(maxsize=4096)
def _sprite(look: Look, ratio: float) -> QPixmap:
    pen = (
        pg.mkPen(look.outline, width=look.outline_width * ratio) if look.outline else pg.mkPen(None)
    )
    return QPixmap.fromImage(
        renderSymbol(look.symbol, look.size, pen, pg.mkBrush(look.fill or None), dpr=ratio)
    )


class Dots(pg.GraphicsObject):
    """`ScatterPlotItem` looks up a style for every point on every change, which stalls a drag."""

    def __init__(self) -> None:
        super().__init__()
        self._points = np.zeros((0, 2))
        self._looks: Sequence[Look] = ()
        self._choices = np.zeros(0, int)

    def draw(self, points: ArrayLike, looks: Sequence[Look], choices: ArrayLike = 0) -> None:
        """`choices` gives each point's index into `looks`."""
        was_empty, self._points = not len(self._points), np.asarray(points, float).reshape(-1, 2)
        self._looks, self._choices = looks, np.broadcast_to(choices, len(self._points))
        if len(self._points) or not was_empty:
            self.update()

    def clear(self) -> None:
        self.draw([], ())

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        super().viewTransformChanged()
        self.prepareGeometryChange()

    def pixels(self, painter: QPainter) -> tuple[FloatArray, BoolArray]:
        """Where the points fall, and which of them are in view."""
        to_pixels, device = painter.transform(), painter.device()
        scale, shift = [to_pixels.m11(), to_pixels.m22()], [to_pixels.dx(), to_pixels.dy()]
        pixels = self._points * scale + shift
        seen = ((pixels > -20) & (pixels < [device.width() + 20, device.height() + 20])).all(axis=1)
        return pixels, np.asarray(seen)

    def paint(self, painter: QPainter, *_: Any) -> None:
        if not len(self._points):
            return
        pixels, seen = self.pixels(painter)
        used, which = np.unique(self._choices[seen], return_inverse=True)
        ratio = painter.device().devicePixelRatioF()
        sprites = [_sprite(self._looks[choice], ratio) for choice in used]
        halves = np.array([sprite.width() / ratio / 2 for sprite in sprites])
        corners = np.round(pixels[seen] - halves[which, None]).astype(int)
        painter.resetTransform()
        for (x, y), index in zip(corners.tolist(), which.tolist(), strict=True):
            painter.drawPixmap(x, y, sprites[index])
