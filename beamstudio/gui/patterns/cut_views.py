"""A cut of the pattern, on polar and on rectangular axes."""

from abc import abstractmethod
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem

from beamstudio.engine.pictures import CutPicture
from beamstudio.gui.toolkit.angles import AngleAxis, angle_axis, describe_direction
from beamstudio.gui.toolkit.dots import Dots, Look
from beamstudio.gui.toolkit.plot import Plot
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.stroke import Stroke
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.model.metrics import METRICS
from beamstudio.model.value import FloatArray


class CutView(Plot):
    """What both share. `place` maps an offset from the target and a level to the plot."""

    redrawn = Signal()

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.picture: CutPicture | None = None
        self.axis = AngleAxis()
        self.floor_db, self.top_db = -50.0, 0.0
        self._strokes: list[Stroke] = []
        self._mirror = self.add(Stroke(), z=9)
        self._width_bar = self.add(Stroke(), z=20)
        self._sidelobe = self.add(Dots(), z=21)
        self._caption = pg.TextItem(anchor=(0, 0))
        self._caption.setParentItem(self.view)
        self._caption.setZValue(50)
        self._caption_text = ""
        preferences.changed.connect(self._follow_preferences)

    @abstractmethod
    def place(
        self, offsets_deg: ArrayLike, levels_db: ArrayLike
    ) -> tuple[FloatArray, FloatArray]: ...

    @abstractmethod
    def locate(self, x: float, y: float) -> tuple[float, float]:
        """The inverse of `place`."""

    @abstractmethod
    def draw_axes(self) -> None: ...

    def show_picture(self, picture: CutPicture | None, floor_db: float) -> None:
        self.picture, self.floor_db = picture, floor_db
        self.axis = angle_axis(picture.cut if picture else None, self._preferences)
        curves = picture.curves if picture else ()
        highest = max((curve.levels_db.max() for curve in curves), default=0)
        self.top_db = max(0.0, 5 * float(np.ceil((highest - 0.5) / 5)))
        self.draw_axes()
        while len(self._strokes) < len(curves):
            self._strokes.append(self.add(Stroke(), z=10 - 0.1 * len(self._strokes)))
        for stroke in (*self._strokes[len(curves) :], self._mirror, self._width_bar):
            stroke.clear()
        self._sidelobe.clear()
        if picture is None:
            self._set_caption("")
        else:
            self._draw_curves(picture)
            self._draw_marks(picture)
        self.set_legend([(s, curve.name) for s, curve in zip(self._strokes, curves, strict=False)])
        self.redrawn.emit()

    def angles_at(self, offsets_deg: ArrayLike) -> FloatArray:
        return self.axis.target_deg + np.multiply(offsets_deg, self.axis.sense)

    def offset_at(self, angle_deg: FloatArray | float) -> float:
        return float((angle_deg - self.axis.target_deg) * self.axis.sense)

    def _follow_preferences(self) -> None:
        if angle_axis(self.picture.cut if self.picture else None, self._preferences) != self.axis:
            self.show_picture(self.picture, self.floor_db)

    def restyle(self) -> None:
        super().restyle()
        self.show_picture(self.picture, self.floor_db)

    def read_out(self, x: float, y: float) -> str:
        if self.picture is None:
            return ""
        offset = self.locate(x, y)[0]
        curve = self.picture.curves[0]
        where = describe_direction(
            self.picture.cut.directions(np.radians(offset)), self._preferences
        )
        return f"{where}: {np.interp(offset, curve.offsets_deg, curve.levels_db):z.1f} dB"

    def _draw_curves(self, picture: CutPicture) -> None:
        theme = colours()
        for index, (curve, stroke) in enumerate(zip(picture.curves, self._strokes, strict=False)):
            x, y = self.place(curve.offsets_deg, curve.levels_db)
            if index == 0:
                stroke.draw(x, y, theme.accent, 2, shown=picture.counted)
                self._mirror.draw(x, y, faded(theme.accent, 0.35), 1, shown=~picture.counted)
            elif curve.baseline:
                stroke.draw(x, y, faded(theme.muted, 0.75), 1)
            else:
                stroke.draw(x, y, theme.nth(index), 1.5)

    def _draw_marks(self, picture: CutPicture) -> None:
        theme = colours()
        lines = []
        if picture.sidelobe is not None:
            offset, level = picture.sidelobe
            self._sidelobe.draw(
                self.place(offset, level), [Look("d", 11, theme.warning, theme.base)]
            )
            name = "Sidelobe" if picture.is_region else "In this cut"
            text = f"◆ {name} {level - picture.peak_db:z.1f} dB"
            lines.append(f'<span style="color:{theme.warning}">{text}</span>')
        if picture.half_power is not None:
            before, after, level = picture.half_power
            self._width_bar.draw(
                *self.place(np.linspace(before, after, 30), np.full(30, level)), theme.good, 2.5
            )
            width = METRICS["hpbw_deg"].format(after - before)
            lines.append(f'<span style="color:{theme.good}">▬ HPBW {width}</span>')
        self._set_caption("<br>".join(lines))

    def _set_caption(self, text: str) -> None:
        if text != self._caption_text:
            self._caption_text = text
            self._caption.setHtml(f'<span style="font-size:8pt">{text}</span>')


class RectangularView(CutView):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__(preferences)
        self.item.showGrid(x=True, y=True, alpha=0.35)
        self.view.setMouseEnabled(x=True, y=False)
        self._axes_for: tuple[float, ...] = ()
        self.setToolTip("Scroll to zoom, drag to pan, double-click to see all.")
        self.view.sigXRangeChanged.connect(self._space_ticks)

    def _space_ticks(self) -> None:
        span = self.view.viewRect().width()
        steps = (60, 30) if span > 200 else (30, 10) if span > 80 else (None, None)
        self.item.getAxis("bottom").setTickSpacing(*steps)

    def place(self, offsets_deg: ArrayLike, levels_db: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return self.angles_at(offsets_deg), np.maximum(levels_db, self.floor_db)

    def locate(self, x: float, y: float) -> tuple[float, float]:
        return float(np.clip(self.offset_at(x), -180, 180)), y

    def draw_axes(self) -> None:
        self.set_labels(f"{self.axis.name} (°){self.axis.plane}", "Level (dB)")
        start, stop = -180.0, 180.0
        if self.picture is not None:
            counted = self.picture.curves[0].offsets_deg[self.picture.counted]
            start, stop = round(counted.min()), round(counted.max())
        wanted = (*sorted(self.angles_at([start, stop])), self.floor_db, self.top_db)
        if wanted != self._axes_for:
            self._axes_for = wanted
            headroom = 0.14 * (self.top_db - self.floor_db)
            self.view.setLimits(
                xMin=self.axis.target_deg - 180, xMax=self.axis.target_deg + 180, minXRange=1e-3
            )
            self.view.setRange(
                xRange=wanted[:2], yRange=(self.floor_db, self.top_db + headroom), padding=0
            )

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._axes_for = ()
        self.draw_axes()


class PolarView(CutView):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__(preferences)
        self.item.hideAxis("left")
        self.item.hideAxis("bottom")
        self.item.layout.setContentsMargins(2, 2, 2, 2)
        self.view.setAspectLocked(True)
        self.view.setMouseEnabled(x=False, y=False)
        self._web = self.add(_PolarWeb(), z=-1)
        self.view.sigResized.connect(self._frame)
        self._frame()

    def place(self, offsets_deg: ArrayLike, levels_db: ArrayLike) -> tuple[FloatArray, FloatArray]:
        radius = np.maximum(np.subtract(levels_db, self.floor_db), 0) / (
            self.top_db - self.floor_db
        )
        angle = np.radians(self.axis.bearing_deg(self.angles_at(offsets_deg)))
        return radius * np.cos(angle), radius * np.sin(angle)

    def locate(self, x: float, y: float) -> tuple[float, float]:
        offset = (
            self.offset_at(self.axis.bearing_deg(np.degrees(np.arctan2(y, x)))) + 180
        ) % 360 - 180
        return offset, self.floor_db + np.hypot(x, y) * (self.top_db - self.floor_db)

    def draw_axes(self) -> None:
        self._web.set_scale(self.floor_db, self.top_db, self.axis)

    def _frame(self) -> None:
        """The labels round the rim take the same pixels at any size."""
        width, height = max(self.view.width(), 120), max(self.view.height(), 80)
        x, y = width / (width - 76), height / (height - 48)
        self.view.setRange(QRectF(-x, -y, 2 * x, 2 * y), padding=0)


class _PolarWeb(pg.GraphicsObject):
    """Rings, spokes and their labels, painted once and cached."""

    def __init__(self) -> None:
        super().__init__()
        self._scale: tuple[Any, ...] = (-50.0, 0.0, AngleAxis(), None)
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def set_scale(self, floor_db: float, top_db: float, axis: AngleAxis) -> None:
        if (scale := (floor_db, top_db, axis, colours())) != self._scale:
            self._scale = scale
            self.update()

    def boundingRect(self) -> QRectF:
        return QRectF(-1.6, -1.4, 3.2, 2.8)

    def paint(self, painter: QPainter, *_: Any) -> None:
        floor_db, top_db, axis, _theme = self._scale
        theme, transform = colours(), painter.transform()
        centre, radius = transform.map(QPointF(0, 0)), abs(transform.m11())
        painter.resetTransform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = painter.font()
        font.setPointSizeF(8)
        painter.setFont(font)

        def write(at: QPointF, text: str) -> None:
            painter.setPen(theme.muted)
            painter.drawText(
                QRectF(at.x() - 80, at.y() - 10, 160, 20), Qt.AlignmentFlag.AlignCenter, text
            )

        for degrees in range(-150, 181, 30):
            bearing = np.radians(axis.bearing_deg(degrees))
            way = QPointF(np.cos(bearing), -np.sin(bearing))
            painter.setPen(QPen(theme.grid))
            painter.drawLine(centre, centre + way * radius)
            write(centre + way * radius + QPointF(18 * way.x(), 11 * way.y()), f"{degrees}°")
        step = 10 if top_db - floor_db <= 70 else 20
        for level in np.arange(step * np.floor(top_db / step), floor_db, -step):
            ring = radius * (level - floor_db) / (top_db - floor_db)
            painter.setPen(QPen(theme.grid))
            painter.drawEllipse(centre, ring, ring)
            text = f"{level:z.0f}" if level else "0 dB"
            write(centre + QPointF(-0.259, 0.966) * (ring - 7), text)
        painter.setPen(QPen(theme.border))
        painter.drawEllipse(centre, radius, radius)
        write(centre + QPointF(0.92 * radius, radius + 11), axis.name.split()[0] + axis.plane)
