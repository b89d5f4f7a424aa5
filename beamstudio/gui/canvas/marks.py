"""How nodes look: size for amplitude, colour for phase or for another quantity."""

from functools import cache, lru_cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from beamstudio.gui.toolkit.dots import Look
from beamstudio.gui.toolkit.theme import colours
from beamstudio.model.value import FloatArray, IndexArray

PHASE_MAP = "CET-CBC1"
VALUE_MAP = "viridis"
_SHADES = 33
_SIZES = 11


@cache
def _shades(colour_map: str) -> list[str]:
    table = pg.colormap.get(colour_map).getLookupTable(nPts=_SHADES)
    return [pg.mkColor(*colour).name() for colour in table]


@lru_cache(maxsize=16)
def node_looks(colour_map: str, largest: float, outline: str) -> list[Look]:
    """Every look of a driven node; `look_of` picks among them."""
    sizes = np.round(largest * np.linspace(0.5, 1, _SIZES)).tolist()
    return [Look("o", size, shade, outline) for size in sizes for shade in _shades(colour_map)]


def look_of(amplitudes: FloatArray, shares: FloatArray) -> IndexArray:
    """Both run from 0 to 1."""
    size, shade = (
        np.round(np.clip(np.nan_to_num(v), 0, 1) * (n - 1))
        for v, n in ((amplitudes, _SIZES), (shares, _SHADES))
    )
    return (size * _SHADES + shade).astype(int)


def largest_size(nodes: int) -> float:
    """The diameter in pixels of a node at full drive."""
    return float(np.interp(np.log10(max(nodes, 1)), [1.2, 2, 3, 4], [17, 12, 6, 3]))


class ColourKey(QWidget):
    """The scale of the nodes' colours."""

    def __init__(self) -> None:
        super().__init__()
        self._scale = ("", "", PHASE_MAP)

    def set_scale(self, low: str, high: str, colour_map: str) -> None:
        if (low, high, colour_map) != self._scale:
            self._scale = (low, high, colour_map)
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(70 + self.fontMetrics().horizontalAdvance("".join(self._scale[:2])), 18)

    def paintEvent(self, event: QPaintEvent) -> None:
        low, high, colour_map = self._scale
        left, right = (self.fontMetrics().horizontalAdvance(text) + 4 for text in (low, high))
        step = (self.width() - left - right) / _SHADES
        with QPainter(self) as painter:
            painter.setPen(colours().muted)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, low)
            painter.drawText(
                self.rect(), Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, high
            )
            for index, shade in enumerate(_shades(colour_map)):
                painter.fillRect(
                    QRectF(left + index * step, self.height() / 2 - 4, step + 1, 8), QColor(shade)
                )
