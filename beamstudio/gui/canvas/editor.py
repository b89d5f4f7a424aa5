"""The mouse gestures that edit nodes."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QRubberBand

from beamstudio.document.document import Document
from beamstudio.gui.canvas.node_plot import NodePlot
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.model.layout import MAX_COORDINATE_M, MAX_NODES, Layout
from beamstudio.model.value import FloatArray

_EXTEND = Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.ControlModifier
_NUDGES = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


@dataclass(eq=False)
class _Drag:
    """`row` is the node that is held, or None for a rubber band."""

    start: QPointF
    layout: Layout
    row: int | None
    rows: list[int] = field(default_factory=list)
    begun: bool = False


class NodeEditor(NodePlot):
    """`tool` is select, add or pan. The middle button always pans."""

    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__(document, preferences)
        self.tool = "select"
        self._drag: _Drag | None = None
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Canvas")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel, document = event.position(), self.document
        row = self.nearest(self.points, pixel)
        is_right_click = event.button() == Qt.MouseButton.RightButton
        if is_right_click and row is not None and row not in document.selection:
            document.select([row])
        if event.button() != Qt.MouseButton.LeftButton or self.tool == "pan" or self.grip_at(pixel):
            super().mousePressEvent(event)
            return
        if row is None and self.tool == "add":
            self._add_node(pixel)
            return
        extend, chosen = event.modifiers() & _EXTEND, set(document.selection)
        if row is None:
            document.select(chosen if extend else ())
        elif extend:
            document.select(chosen ^ {row})
        elif row not in chosen:
            document.select([row])
        self._drag = _Drag(pixel, document.design.layout, row, list(document.selection))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        empty = self.nearest(self.points, pixel) is None and not self.grip_at(pixel)
        if empty and self.tool == "select" and event.button() == Qt.MouseButton.LeftButton:
            self._add_node(event.position())
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            super().mouseMoveEvent(event)
        else:
            self.pacer.ask(partial(self._follow, self._drag, event.position()))

    def _follow(self, drag: _Drag, pixel: QPointF) -> None:
        if (pixel - drag.start).manhattanLength() >= QApplication.startDragDistance() / 2:
            drag.begun = True
        if not drag.begun or drag.layout.ids != self.document.design.layout.ids:
            return
        start, here = np.array(self.to_data(drag.start)), np.array(self.to_data(pixel))
        if drag.row is None:
            self._band.setGeometry(QRect(drag.start.toPoint(), pixel.toPoint()).normalized())
            self._band.show()
            inside = (self.points >= np.minimum(start, here)) & (
                self.points <= np.maximum(start, here)
            )
            self.document.select([*drag.rows, *np.flatnonzero(inside.all(axis=1))])
        else:
            held = drag.layout.positions_m[drag.row, self.axes]
            self._shift(drag.layout, drag.rows, self._snapped(held + here - start) - held, drag)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.pacer.flush()
        self._band.hide()
        if self._drag is None:
            super().mouseReleaseEvent(event)
        self._drag = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = _NUDGES.get(Qt.Key(event.key()))
        if way is None:
            super().keyPressEvent(event)
            return
        step = self._snap_m() or 0.01 * self.document.design.wavelength_m
        self._shift(
            self.document.design.layout, list(self.document.selection), step * np.array(way), None
        )

    def _shift(self, layout: Layout, rows: list[int], shift: FloatArray, gesture: object) -> None:
        positions = layout.positions_m[rows]
        positions[:, self.axes] += shift
        moved = layout.moved(rows, np.clip(positions, -MAX_COORDINATE_M, MAX_COORDINATE_M))
        self.document.edit_layout("Move nodes", moved, gesture)

    def _add_node(self, pixel: QPointF) -> None:
        layout = self.document.design.layout
        position = np.median(layout.positions_m, axis=0) if len(layout) else np.zeros(3)
        position[self.axes] = self._snapped(np.array(self.to_data(pixel)))
        if len(layout) < MAX_NODES and np.abs(position).max() <= MAX_COORDINATE_M:
            self.document.edit_layout("Add a node", layout.extended([position]))
            self.document.select([len(layout)])

    def _snap_m(self) -> float:
        step = self.preferences.get("snap_wavelengths", 0.25) * self.document.design.wavelength_m
        return step if self.preferences.get("snap", False) else 0.0

    def _snapped(self, point: FloatArray) -> FloatArray:
        step = self._snap_m()
        return np.round(point / step) * step if step else point
