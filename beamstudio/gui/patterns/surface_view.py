"""The pattern as a 3D surface, with or without OpenGL."""

from functools import cache
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QLinearGradient,
    QMouseEvent,
    QOpenGLContext,
    QPainter,
    QPaintEvent,
    QPen,
    QPolygonF,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from beamstudio.engine.pictures import FieldPicture
from beamstudio.engine.raster import Surface, lit_surface, render
from beamstudio.gui.shell.job_runner import Jobs
from beamstudio.gui.toolkit.angles import describe_direction
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.model.target import unit_vectors
from beamstudio.model.value import FloatArray

_HOME_CAMERA = (-55.0, 25.0, 1.0)
_MOST_SOFTWARE_PIXELS = 900


@cache
def opengl_problem() -> str:
    """Why OpenGL cannot be used, or nothing. Without it a GL widget blanks the whole window."""
    if QApplication.platformName() in ("offscreen", "minimal"):
        return "this display draws no OpenGL"
    context = QOpenGLContext()
    if not context.create():
        return "no OpenGL context can be made"
    if context.isOpenGLES() or context.format().version() < (2, 1):
        return "desktop OpenGL 2.1 is missing"
    try:
        import pyqtgraph.opengl  # noqa: F401
    except (ImportError, AttributeError, OSError) as error:
        return f"PyOpenGL does not load ({error})"
    return ""


class SurfaceView(QWidget):
    """The radius is the level in dB above the floor. Drag to turn, scroll to zoom."""

    def __init__(self, jobs: Jobs, preferences: Preferences) -> None:
        super().__init__()
        self._jobs, self._preferences = jobs, preferences
        self.picture: FieldPicture | None = None
        self.surface: Surface | None = None
        self.range_db = (-50.0, 0.0)
        self.palette_rgb = pg.colormap.get("viridis").getLookupTable(nPts=256)
        self.readout = ""
        self._azimuth, self._elevation, self._zoom = _HOME_CAMERA
        self._last = QPointF()
        self._image: QImage | None = None
        self.gl: Any = None
        self._annotations = _Annotations(self)
        self.setMouseTracking(True)
        self.setToolTip("Drag to turn, scroll to zoom, double-click to reset.")
        preferences.changed.connect(self._follow_preference)

    def show_picture(self, picture: FieldPicture | None, floor_db: float) -> None:
        if picture is None:
            self._jobs.drop("surface")
            self.picture = None
            self._show_surface(None)
            return
        range_db, palette = (floor_db, max(0.0, float(picture.levels_db.max()))), self.palette_rgb

        def shape(_: object) -> Surface:
            return lit_surface(
                picture.directions, np.interp(picture.levels_db, range_db, (0, 1)), palette
            )

        def show(surface: Surface) -> None:
            self.picture, self.range_db = picture, range_db
            self._show_surface(surface)

        self._jobs.start("surface", shape, show, interrupt=False)

    @property
    def to_pixels(self) -> FloatArray:
        """Rows map a point to pixels right, down and towards the eye, from the centre."""
        eye = unit_vectors(self._azimuth, self._elevation)
        right = unit_vectors(self._azimuth + 90, 0.0)
        scale = 0.41 * self._zoom * min(self.width() - 60, self.height())
        return max(scale, 1) * np.array([right, np.cross(right, eye), eye])

    def project(self, points: FloatArray) -> FloatArray:
        return points @ self.to_pixels.T + [self.width() / 2, self.height() / 2, 0]

    def _follow_preference(self, key: str) -> None:
        if key == "software_3d" and self.isVisible():
            self._show_surface(self.surface)

    def _show_surface(self, surface: Surface | None) -> None:
        self.surface, self._image = surface, self._image if surface else None
        use_gl = not (self._preferences.get("software_3d", False) or opengl_problem())
        if use_gl and self.gl is None:
            from beamstudio.gui.patterns.gl_surface import GlSurface, RepaintWhenUncovered

            # With a window of its own, only this view goes through OpenGL. Otherwise the main
            # window is made anew, and every later repaint of it is slow without a graphics card.
            QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontCreateNativeWidgetSiblings)
            self.setAttribute(Qt.WidgetAttribute.WA_DontCreateNativeAncestors)
            self.setAttribute(Qt.WidgetAttribute.WA_NativeWindow)
            self.gl = GlSurface()
            self.gl.setParent(self)
            self.gl.stackUnder(self._annotations)
            RepaintWhenUncovered(self.window())
        if self.gl is not None:
            self.gl.setVisible(use_gl)
            self.gl.show_surface(surface if use_gl else None)
        self._redraw()

    def _redraw(self, quickly: bool = False) -> None:
        self._annotations.setGeometry(self.rect())
        if self.gl is not None and not self.gl.isHidden():
            self.gl.setGeometry(self.rect())
            self.gl.setBackgroundColor(colours().base)
            self.gl.look(self.to_pixels)
        elif (surface := self.surface) is not None:
            most = _MOST_SOFTWARE_PIXELS / (2.5 if quickly else 1) / max(self._zoom, 1)
            scale = min(
                1.5 * self.devicePixelRatioF(), most / max(min(self.width(), self.height()), 1)
            )
            size = max(1, round(scale * self.width())), max(1, round(scale * self.height()))
            to_pixels = scale * self.to_pixels
            self._jobs.start(
                "raster",
                lambda _: render(surface, to_pixels, *size),
                self._show_pixels,
                interrupt=False,
            )
        self.update()

    def _show_pixels(self, pixels: NDArray[np.uint8]) -> None:
        if self.surface is not None:
            height, width = pixels.shape[:2]
            self._image = QImage(pixels.data, width, height, QImage.Format.Format_RGBA8888).copy()
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().base))
            if self._image is not None:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                painter.drawImage(self.rect(), self._image)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._last = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            shift, self._last = event.position() - self._last, event.position()
            self._azimuth -= 0.5 * shift.x()
            self._elevation = float(np.clip(self._elevation + 0.5 * shift.y(), -90, 90))
            self._redraw(quickly=True)
        else:
            self.readout = self._read_out(event.position())
            self._annotations.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._redraw()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._azimuth, self._elevation, self._zoom = _HOME_CAMERA
        self._redraw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom = float(np.clip(self._zoom * 1.001 ** event.angleDelta().y(), 0.5, 3))
        self._redraw()

    def _read_out(self, pixel: QPointF) -> str:
        if self.surface is None or self.picture is None:
            return ""
        x, y, depth = self.project(self.surface.vertices.reshape(-1, 3)).T
        near = np.flatnonzero(np.hypot(x - pixel.x(), y - pixel.y()) < 5)
        if not len(near):
            return ""
        vertex = near[np.argmax(depth[near])]
        where = describe_direction(
            self.picture.directions.reshape(-1, 3)[vertex], self._preferences
        )
        return f"{where}: {self.picture.levels_db.flat[vertex]:z.1f} dB"


class _Annotations(QWidget):
    """Axes, marks, the colour scale and the read-out, over either kind of surface."""

    def __init__(self, view: SurfaceView) -> None:
        super().__init__(view)
        self._view = view
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QPaintEvent) -> None:
        view, theme = self._view, colours()
        if view.picture is None:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(faded(theme.muted, 0.45))
            painter.drawPolyline(self._polygon(unit_vectors(np.linspace(0, 360, 91), 0.0)))
            for name, axis in zip("xyz", np.eye(3), strict=True):
                painter.setPen(QPen(faded(theme.muted, 0.7), 1, Qt.PenStyle.DashLine))
                painter.drawPolyline(self._polygon(np.array([0 * axis, 1.08 * axis])))
                painter.setPen(theme.text)
                painter.drawText(self._polygon(1.14 * axis[None]).at(0) + QPointF(-3, 4), name)
            self._paint_marks(painter, view.picture)
            self._paint_scale(painter)
            painter.setPen(theme.muted)
            painter.drawText(8, self.height() - 8, view.readout)

    def _polygon(self, points: FloatArray) -> QPolygonF:
        return QPolygonF([QPointF(x, y) for x, y, _ in self._view.project(points)])

    def _paint_marks(self, painter: QPainter, picture: FieldPicture) -> None:
        theme, range_db = colours(), self._view.range_db
        painter.setPen(QPen(QColor(theme.good), 1.5))
        painter.drawPolyline(self._polygon(picture.outline * np.interp(-3, range_db, (0, 1))))
        if picture.sidelobe is not None and picture.sidelobe_db is not None:
            radius = np.interp(picture.sidelobe_db, range_db, (0, 1))
            at = self._polygon(radius * picture.sidelobe[None]).at(0)
            painter.setPen(theme.base)
            painter.setBrush(QColor(theme.warning))
            corners = ((0, -6), (4, 0), (0, 6), (-4, 0))
            painter.drawPolygon(QPolygonF([at + QPointF(*corner) for corner in corners]))
            painter.setPen(theme.warning)
            painter.drawText(8, 16, f"◆ Sidelobe {picture.sidelobe_db:z.1f} dB")

    def _paint_scale(self, painter: QPainter) -> None:
        bar = QRectF(self.width() - 46, 0.2 * self.height(), 10, 0.6 * self.height())
        gradient = QLinearGradient(bar.bottomLeft(), bar.topLeft())
        for index in range(0, 256, 15):
            gradient.setColorAt(index / 255, QColor(*map(int, self._view.palette_rgb[index, :3])))
        painter.fillRect(bar, gradient)
        painter.setPen(colours().muted)
        painter.drawText(bar.topLeft() + QPointF(-2, -10), "dB")
        for share in np.linspace(0, 1, 6):
            level = np.interp(share, (0, 1), self._view.range_db)
            painter.drawText(
                bar.bottomRight() + QPointF(4, 4 - share * bar.height()), f"{level:z.0f}"
            )
