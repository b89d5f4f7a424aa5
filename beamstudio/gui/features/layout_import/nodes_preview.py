"""A plot of the nodes that a file would give."""

import numpy as np
import pyqtgraph as pg

from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.theme import colours
from beamstudio.model.layout import Layout

_MOST_DRAWN = 20_000


class NodesPreview(Plot):
    """The nodes to scale, seen along the axis on which they spread least."""

    def __init__(self) -> None:
        super().__init__("x (m)", "y (m)")
        self.view.setAspectLocked()
        self.item.layout.setContentsMargins(8, 8, 10, 10)
        self.setFrameShape(Plot.Shape.StyledPanel)
        self._on = self.add(pg.ScatterPlotItem(pen=None, brush=colours().accent))
        self._off = self.add(pg.ScatterPlotItem(pen=colours().muted, brush=None))

    def show_nodes(self, layout: Layout) -> None:
        step = 1 + len(layout) // _MOST_DRAWN
        positions, enabled = layout.positions_m[::step], layout.enabled[::step]
        spans = np.ptp(positions, axis=0) if len(positions) else np.zeros(3)
        # Of axes with equal spread, the last is left out, so that a line along x is seen in xy.
        flattest = 2 - np.argmin(spans[::-1])
        axes = [axis for axis in range(3) if axis != flattest]
        self.set_labels(*(f"{'xyz'[axis]} (m)" for axis in axes))
        points = positions[:, axes]
        size = 7 if len(points) < 400 else 3
        self._on.setData(pos=points[enabled], size=size)
        self._off.setData(pos=points[~enabled], size=size)
        if len(points):
            margin = 0.05 * spans.max() or 1.0
            x_range, y_range = zip(
                points.min(axis=0) - margin, points.max(axis=0) + margin, strict=True
            )
            self.view.setRange(xRange=x_range, yRange=y_range, padding=0)
