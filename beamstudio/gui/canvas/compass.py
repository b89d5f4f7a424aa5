"""Directions on the canvas: a circle about the view's centre, with the beam's arrow."""

import numpy as np
import pyqtgraph as pg

from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.stroke import Stroke
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.model.value import FloatArray

SHARE_OF_VIEW = 0.46


class Compass:
    """A direction in the canvas's plane lies on the circle, and one out of it, inside."""

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self.axes = [0, 1]
        self._drawn: tuple[object, ...] = ()
        self._circle = plot.add(Stroke(), z=-2)
        self._shaft = plot.add(Stroke(), z=-1)
        self._head = plot.add(pg.ArrowItem(headLen=15, tipAngle=38, pen=None), z=-1)

    def _circle_in_view(self) -> tuple[FloatArray, float]:
        ranges = np.array(self._plot.view.viewRange())
        return ranges.mean(axis=1), SHARE_OF_VIEW * float(np.ptp(ranges, axis=1).min())

    def place(self, directions: FloatArray) -> FloatArray:
        centre, radius = self._circle_in_view()
        return centre + radius * directions[..., self.axes]

    def locate(self, x: float, y: float, before: FloatArray, lift: bool = False) -> FloatArray:
        """The direction at a point. One that lay in the plane stays in it, unless it may `lift`."""
        centre, radius = self._circle_in_view()
        flat = (np.array([x, y]) - centre) / radius
        length = float(np.hypot(*flat))
        third = 3 - sum(self.axes)
        if length > 1 or (abs(before[third]) < 1e-9 and not lift):
            flat = flat / length if length else before[self.axes]
        direction = np.full(
            3, np.sqrt(max(1 - flat @ flat, 0)) * (-1 if before[third] < -1e-9 else 1)
        )
        direction[self.axes] = flat
        return direction

    def draw(self, beam: FloatArray) -> None:
        theme = colours()
        centre, radius = self._circle_in_view()
        if (state := (*centre, radius, *beam[self.axes], theme)) == self._drawn:
            return
        self._drawn = state
        turn = np.linspace(0, 2 * np.pi, 121)
        self._circle.draw(
            centre[0] + radius * np.cos(turn), centre[1] + radius * np.sin(turn), theme.border
        )
        flat = beam[self.axes]
        neck = centre + radius * flat * 0.9
        self._shaft.draw(*np.column_stack([centre, neck]), faded(theme.accent, 0.55), 2)
        self._head.setVisible(bool(np.hypot(*flat) > 0.12))
        self._head.setStyle(
            angle=180 - np.degrees(np.arctan2(flat[1], flat[0])), brush=theme.accent
        )
        self._head.setPos(*(centre + radius * flat * 0.96))
