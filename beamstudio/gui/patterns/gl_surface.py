"""The 3D surface drawn by OpenGL. Import it only once `opengl_problem` has found none."""

from typing import Any

import numpy as np
import pyqtgraph.opengl as gl
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMatrix4x4
from PySide6.QtWidgets import QWidget

from beamstudio.engine.raster import Surface
from beamstudio.model.value import FloatArray


class GlSurface(gl.GLViewWidget):
    """Follows a camera that is set from outside, and leaves the mouse to its parent."""

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._to_pixels: FloatArray = np.eye(3)
        # The colours carry the lighting: computing normals would take ten times a redraw.
        self._mesh = gl.GLMeshItem(smooth=True, computeNormals=False, shader=None)
        self._mesh.hide()
        self.addItem(self._mesh)

    def initializeGL(self) -> None:
        # pyqtgraph keeps compiled shaders for the process, but they die with their context.
        gl.shaders.initShaders()
        super().initializeGL()

    def show_surface(self, surface: Surface | None) -> None:
        self._mesh.setVisible(surface is not None)
        if surface is None:
            return
        rows, columns = surface.vertices.shape[:2]
        corner = (np.arange(rows - 1)[:, None] * columns + np.arange(columns - 1)).reshape(-1, 1)
        faces = (corner + np.array([0, 1, columns + 1, 0, columns + 1, columns])).reshape(-1, 3)
        colours = np.ones((rows * columns, 4), np.float32)
        colours[:, :3] = surface.colours.reshape(-1, 3) / 255
        vertices = surface.vertices.reshape(-1, 3).astype(np.float32)
        self._mesh.setMeshData(
            vertexes=vertices, faces=faces.astype(np.uint32), vertexColors=colours
        )

    def look(self, to_pixels: FloatArray) -> None:
        self._to_pixels = to_pixels
        self.update()

    def viewMatrix(self) -> QMatrix4x4:
        matrix = np.eye(4)
        matrix[:3, :3] = self._to_pixels * [[1], [-1], [1]]
        return QMatrix4x4(*matrix.ravel())

    def projectionMatrix(self, *_: Any) -> QMatrix4x4:
        depth = 2 * float(np.linalg.norm(self._to_pixels[2]))
        matrix = QMatrix4x4()
        matrix.ortho(
            -self.width() / 2,
            self.width() / 2,
            -self.height() / 2,
            self.height() / 2,
            -depth,
            depth,
        )
        return matrix


class RepaintWhenUncovered(QObject):
    """Once a child uses OpenGL, Qt leaves the image of a closed menu or dialog on the window."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        window.windowHandle().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Expose:
            self._window.update()
        return False
