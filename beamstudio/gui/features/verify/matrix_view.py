"""The S-matrix as a map."""

from collections.abc import Sequence
from math import ceil

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.theme import colours
from beamstudio.model.value import ComplexArray

_FLOOR_DB = -50
_MOST_PIXELS = 600
_MOST_TICKS = 8


class MatrixView(Plot):
    def __init__(self) -> None:
        super().__init__("Driven node", "Receiving node")
        self.matrix: ComplexArray | None = None
        self._ids: Sequence[str] = ()
        self.setToolTip(
            "The wave that leaves each port when one is driven; matches on the diagonal."
        )
        self.view.setAspectLocked(True)
        self.view.invertY(True)
        self._image = self.add(pg.ImageItem(axisOrder="row-major"))
        self._bar = pg.ColorBarItem(
            (_FLOOR_DB, 0), colorMap="viridis", interactive=False, width=12, label="|S| (dB)"
        )
        self._bar.setImageItem(self._image, insert_in=self.item)
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        self._bar.getAxis("right").setPen(colours().border)
        self._bar.getAxis("right").setTextPen(colours().muted)
        self._bar.getAxis("left").setLabel("|S| (dB)", color=colours().muted)

    def show_matrix(self, matrix: ComplexArray | None, ids: Sequence[str]) -> None:
        if matrix is self.matrix and ids == self._ids:
            return
        self.matrix, self._ids = matrix, ids
        if matrix is None:
            self._image.clear()
            return
        size = len(matrix)
        # With more ports than pixels, a pixel shows the strongest of its block.
        starts = np.arange(0, size, ceil(size / _MOST_PIXELS))
        rows = np.array([np.abs(block).max(axis=0) for block in np.split(matrix, starts[1:])])
        strongest = np.maximum.reduceat(rows, starts, axis=1)
        self._image.setImage(20 * np.log10(np.maximum(strongest, 1e-9)), levels=(_FLOOR_DB, 0))
        extent = QRectF(-0.5, -0.5, size, size)
        self._image.setRect(extent)
        self.view.setRange(extent, padding=0.01)
        ticks = [(row, ids[row][:8]) for row in range(0, size, ceil(size / _MOST_TICKS))]
        for side in ("left", "bottom"):
            self.item.getAxis(side).setTicks([ticks[:1], ticks[1:]])

    def read_out(self, x: float, y: float) -> str:
        row, column = round(y), round(x)
        if self.matrix is None or min(row, column) < 0 or max(row, column) >= len(self.matrix):
            return ""
        value = self.matrix[row, column]
        return (
            f"From {self._ids[column]} to {self._ids[row]}: "
            f"{20 * np.log10(max(abs(value), 1e-15)):.1f} dB ∠ {np.angle(value, True):z.0f}°"
        )
