"""The nodes' ids beside them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontMetrics, QGuiApplication, QPainter, QPixmap

from beamstudio.gui.toolkit.dots import Dots
from beamstudio.gui.toolkit.theme import colours
from beamstudio.model.value import FloatArray

_MOST_NAMED = 48


@lru_cache(maxsize=512)
def _tag(text: str, colour: str, ratio: float) -> QPixmap:
    font = QGuiApplication.font()
    font.setPointSizeF(7.5)
    metrics = QFontMetrics(font)
    text = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, 70)
    tag = QPixmap(QSize(metrics.horizontalAdvance(text) + 1, metrics.height()) * ratio)
    tag.setDevicePixelRatio(ratio)
    tag.fill(Qt.GlobalColor.transparent)
    with QPainter(tag) as painter:
        painter.setFont(font)
        painter.setPen(colour)
        painter.drawText(0, metrics.ascent(), text)
    return tag


class Names(Dots):
    """All in view if they are few, or else the selected. `named` lists those last painted."""

    def __init__(self) -> None:
        super().__init__()
        self._ids: Sequence[str] = ()
        self._selection: Sequence[int] = ()
        self._gap = 0.0
        self.named: list[str] = []

    def name(
        self, points: FloatArray, ids: Sequence[str], selection: Sequence[int], gap: float
    ) -> None:
        """`gap` is the distance in pixels from a node's centre to its id."""
        self._ids, self._selection, self._gap = ids, selection, gap
        self.draw(points, ())

    def paint(self, painter: QPainter, *_: Any) -> None:
        pixels, seen = self.pixels(painter)
        rows = np.flatnonzero(seen)
        if len(rows) > _MOST_NAMED:
            rows = np.array(self._selection if len(self._selection) <= _MOST_NAMED else (), int)
        self.named = []
        if not len(rows):
            return
        ratio = painter.device().devicePixelRatioF()
        names = [self._ids[row] for row in rows.tolist()]
        tags = [_tag(name, colours().muted, ratio) for name in names]
        halves = np.array([(tag.width(), tag.height()) for tag in tags]) / ratio / 2
        centres = pixels[rows] + _label_directions(pixels[rows]) * (self._gap + halves * [1, 0.7])
        corners = np.round(centres - halves).astype(int).tolist()
        painter.resetTransform()
        for index in _legible(centres, halves * [1, 0.7]):
            painter.drawPixmap(corners[index][0], corners[index][1], tags[index])
            self.named.append(names[index])


def _legible(centres: FloatArray, halves: FloatArray) -> list[int]:
    """The boxes that overlap none before them."""
    overlaps = (np.abs(centres[:, None] - centres) < halves[:, None] + halves).all(axis=2)
    return np.flatnonzero(~np.tril(overlaps, -1).any(axis=1)).tolist()


def _label_directions(pixels: FloatArray) -> FloatArray:
    """Unit vectors away from close neighbours, and otherwise up and to the right."""
    apart = pixels[:, None] - pixels
    push = (apart / (np.sum(apart**2, axis=2, keepdims=True) + 1) ** 2).sum(axis=1)
    push += np.array([1, -1]) / 45**3
    return push / np.maximum(np.hypot(*push.T), 1e-30)[:, None]
