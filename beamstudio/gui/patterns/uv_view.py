"""The pattern as a map over direction cosines."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsPathItem

from beamstudio.engine.pictures import FieldPicture
from beamstudio.gui.toolkit.angles import describe_direction
from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.stroke import Stroke
from beamstudio.gui.toolkit.theme import colours
from beamstudio.model.value import FloatArray


class UvView(Plot):
    redrawn = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__("u", "v")
        self._preferences = preferences
        self.picture: FieldPicture | None = None
        self.view.setAspectLocked(True)
        self.view.setRange(QRectF(-1, -1, 2, 2), padding=0.02)
        self._image = self.add(pg.ImageItem(axisOrder="row-major"))
        self._bar = pg.ColorBarItem(
            colorMap="viridis", interactive=False, width=12, label="Level (dB)"
        )
        self._bar.setImageItem(self._image, insert_in=self.item)
        invisible = QPainterPath()
        invisible.addRect(QRectF(-1.1, -1.1, 2.2, 2.2))
        invisible.addEllipse(QRectF(-1, -1, 2, 2))
        self._surround = self.add(QGraphicsPathItem(invisible), z=1)
        self._outline = self.add(Stroke(), z=2)
        self._marks = self.add(pg.ScatterPlotItem(), z=3)
        self._caption = self.add(
            pg.TextItem(anchor=(0.5, 1.3), color="w", fill=(0, 0, 0, 140)), z=4
        )
        self.setAntialiasing(True)
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        self._surround.setBrush(pg.mkBrush(colours().base))
        self._surround.setPen(pg.mkPen(None))
        for side in ("left", "right"):
            self._bar.getAxis(side).setTextPen(colours().muted)
            self._bar.getAxis(side).setPen(colours().border if side == "right" else None)
        self._bar.getAxis("left").setLabel("Level (dB)", color=colours().muted)

    def show_picture(self, picture: FieldPicture | None, floor_db: float) -> None:
        self.picture = picture
        self._caption.setVisible(False)
        if picture is None:
            for item in (self._image, self._outline, self._marks):
                item.clear()
            self.redrawn.emit()
            return
        reach = 1 + 1 / (len(picture.levels_db) - 1)
        self._image.setImage(picture.levels_db, autoLevels=False)
        self._image.setRect(QRectF(-reach, -reach, 2 * reach, 2 * reach))
        self._bar.setLevels((floor_db, max(0.0, float(picture.levels_db.max()))))
        flat = abs(picture.frame[2, 2]) == 1
        self.set_labels(*(("u (along x)", "v (along y)") if flat else ("u (across)", "v (up)")))
        self._outline.draw(*self.place(picture.outline).T, "#000000")
        marks = [{"pos": self.place(picture.target), "symbol": "+", "brush": "k", "pen": None}]
        if picture.sidelobe is not None:
            at = self.place(picture.sidelobe)
            marks.append({"pos": at, "symbol": "d", "brush": "#e69f00", "pen": "k"})
            self._caption.setText(f"{picture.sidelobe_db:z.1f} dB")
            self._caption.setAnchor(((1 + at[0]) / 2, 1.3 if at[1] < 0.7 else -0.3))
            self._caption.setPos(*at)
            self._caption.setVisible(True)
        self._marks.setData(marks, size=10)
        self.redrawn.emit()

    def place(self, directions: FloatArray) -> FloatArray:
        assert self.picture is not None
        return directions @ self.picture.frame[:2].T

    def locate(self, u: float, v: float) -> FloatArray:
        """The direction at a point; past the rim, the nearest one."""
        assert self.picture is not None
        point = np.array([u, v, np.sqrt(max(1 - u * u - v * v, 0))])
        return point / np.linalg.norm(point) @ self.picture.frame

    def read_out(self, x: float, y: float) -> str:
        if self.picture is None or np.hypot(x, y) > 1:
            return ""
        last = len(self.picture.levels_db) - 1
        level = self.picture.levels_db[round((y + 1) / 2 * last), round((x + 1) / 2 * last)]
        return f"{describe_direction(self.locate(x, y), self._preferences)}: {level:z.1f} dB"
