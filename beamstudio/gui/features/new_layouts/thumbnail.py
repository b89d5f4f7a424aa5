"""A small picture of a layout."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap

from beamstudio.gui.toolkit.theme import colours
from beamstudio.model.layout import Layout

_MOST_DOTS = 4000


def thumbnail(layout: Layout, size: int) -> QPixmap:
    pixmap = QPixmap(2 * size, 2 * size)
    pixmap.setDevicePixelRatio(2)
    pixmap.fill(QColor(colours().stripe))
    points = layout.positions_m[:: 1 + len(layout) // _MOST_DOTS, :2] * [1, -1]
    points = points - (points.min(axis=0) + points.max(axis=0)) / 2
    points = size * (0.5 + 0.43 * points / (np.abs(points).max() or 1))
    width = float(np.clip(0.35 * size / np.sqrt(len(points)), 1, size / 26))
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colours().accent), width, c=Qt.PenCapStyle.RoundCap))
        painter.drawPoints([QPointF(x, y) for x, y in points])
    return pixmap
