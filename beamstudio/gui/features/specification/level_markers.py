"""The sidelobe level on the pattern views, and the lobes that pass it."""

import numpy as np
import pyqtgraph as pg

from beamstudio.document.document import Document
from beamstudio.engine.level_marks import contour, sidelobes_above
from beamstudio.engine.pictures import CutPicture
from beamstudio.gui.features.specification import requirements
from beamstudio.gui.patterns.cut_views import CutView
from beamstudio.gui.patterns.uv_view import UvView
from beamstudio.gui.toolkit.plot import Grip
from beamstudio.gui.toolkit.stroke import Stroke
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.model.requirement import Requirement

_DASHES = 121
_GRIP_PLACE = 0.93
_MOST_CONTOUR_PIECES = 8000
_SAMPLED_PEAK_DB = 0.1
"""A map's highest sample may be this much under the true peak."""


class CutLevel:
    """A dashed limit line with a grip. The sidelobes that pass it are drawn over in red."""

    def __init__(self, document: Document, view: CutView) -> None:
        self._document, self._view = document, view
        self.line, self.excess = view.add(Stroke(), z=14), view.add(Stroke(), z=16)
        self._label = view.add(pg.TextItem(anchor=(0.5, 1.2)), z=22)
        font = view.font()
        font.setPointSizeF(8)
        self._label.setFont(font)

    def draw(self) -> list[Grip]:
        view, level_db = self._view, self._document.design.demands.sidelobe_db
        picture = view.picture
        if picture is None or level_db is None:
            if self._label.isVisible():
                self._label.hide()
                self.line.clear()
                self.excess.clear()
            return []
        colour, height = colours().text, picture.peak_db + level_db
        counted = picture.curves[0].offsets_deg[picture.counted]
        offsets = np.linspace(counted.min(), counted.max(), _DASHES)
        dashes = np.arange(_DASHES) % 2 == 0
        self.line.draw(*view.place(offsets, np.full(_DASHES, height)), colour, 1, shown=dashes)
        self._draw_excess(picture, level_db)
        x, y = map(float, view.place(offsets[round(_GRIP_PLACE * _DASHES)], height))
        self._label.setText(f"{level_db:g} dB", colour)
        self._label.fill = pg.mkBrush(faded(colours().base, 0.8))
        self._label.setPos(x, y)
        self._label.setVisible(True)
        return [Grip(x, y, self._move, "The sidelobe level. Drag to change it.", "o", colour, 10)]

    def _draw_excess(self, picture: CutPicture, level_db: float) -> None:
        curve, shape = picture.curves[0], self._document.design.demands.shape
        above = sidelobes_above(picture, level_db) & _misses(self._document, level_db)
        if shape is not None:
            above &= (curve.offsets_deg < shape.start_deg) | (curve.offsets_deg > shape.stop_deg)
        x, y = self._view.place(curve.offsets_deg, curve.levels_db)
        self.excess.draw(x, y, colours().danger, 2.5, shown=above)

    def _move(self, x: float, y: float, gesture: object) -> None:
        if (picture := self._view.picture) is not None:
            level_db = np.clip(self._view.locate(x, y)[1] - picture.peak_db, -120, -1)
            requirements.set_level(self._document, round(2 * float(level_db)) / 2, gesture)


class UvLevel:
    """The contour at the level. It rings the main lobe, and any sidelobe that is too high."""

    def __init__(self, document: Document, view: UvView) -> None:
        self._document, self._view = document, view
        self.line = view.add(Stroke(), z=0.5)

    def draw(self) -> None:
        picture, level_db = self._view.picture, self._document.design.demands.sidelobe_db
        self.line.clear()
        if picture is None or level_db is None:
            return
        peak_db = float(picture.levels_db.max()) - max(picture.sidelobe_db or 0, 0)
        pieces = contour(picture.levels_db, peak_db + level_db + _SAMPLED_PEAK_DB)
        if len(pieces) <= _MOST_CONTOUR_PIECES:
            x, y = pieces.reshape(-1, 2).T
            colour = "#ff4020" if _misses(self._document, level_db) else "#ffffff"
            self.line.draw(x, y, colour, 1.5, shown=np.arange(len(x)) % 2 == 0)


def _misses(document: Document, level_db: float) -> bool:
    """The measured level decides, so that a view's samples cannot contradict the verdict."""
    run = document.current
    return run is not None and not Requirement("", level_db, run.metrics.peak_sidelobe_db).met
