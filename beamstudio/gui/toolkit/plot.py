"""The base of every plot: theme, cursor read-out and draggable grips."""

import html
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem, QMenu, QToolTip

from beamstudio.gui.toolkit.dots import Dots, Look
from beamstudio.gui.toolkit.pacer import Pacer
from beamstudio.gui.toolkit.theme import colours, faded
from beamstudio.gui.toolkit.widgets import Label, tooltip
from beamstudio.model.value import FloatArray

REACH_PIXELS = 9


@dataclass(frozen=True)
class Grip:
    """A marker to drag. `move(x, y, gesture)` gets one `gesture` object for a whole drag."""

    x: float
    y: float
    move: Callable[[float, float, object], None]
    tip: str
    symbol: str = "o"
    colour: str = ""
    size: int = 11


class Plot(pg.PlotWidget):
    """Subclasses set their colours in `restyle`, and describe the cursor's place in `read_out`."""

    filling_menu = Signal(QMenu, float, float)
    _ready = False

    def __init__(self, x_label: str = "", y_label: str = "") -> None:
        super().__init__(enableMenu=False)
        self.item = self.getPlotItem()
        self.view = self.item.getViewBox()
        self.item.hideButtons()
        self.item.layout.setContentsMargins(4, 8, 10, 2)
        self.setMinimumSize(200, 90)
        self.readout = Label(tone="muted", wrap=False)
        self.readout.setParent(self)
        self.readout.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.grips: Sequence[Grip] = ()
        self._dragged: Grip | None = None
        self._gesture = object()
        self.pacer = Pacer(self)
        self._grip_item = self.add(Dots(), z=100)
        self._legend: Any = None
        self._legend_entries: list[tuple[Any, str]] = []
        for side in ("bottom", "left"):
            axis = self.item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self.set_labels(x_label, y_label)
        self._ready = True
        Plot.restyle(self)

    def add(self, item: Any, z: float = 0) -> Any:
        """Add an item that does not take part in automatic ranging."""
        item.setZValue(z)
        self.view.addItem(item, ignoreBounds=True)
        return item

    def set_labels(self, x_label: str, y_label: str) -> None:
        for side, text in (("bottom", x_label), ("left", y_label)):
            axis = self.item.getAxis(side)
            if axis.labelText != html.escape(text):
                axis.setLabel(html.escape(text))

    def set_legend(self, entries: Sequence[tuple[Any, str]]) -> None:
        """Name curves in a box at the top right; names are plain text."""
        if list(entries) == self._legend_entries:
            return
        self._legend_entries = list(entries)
        if self._legend is None:
            self._legend = pg.LegendItem(offset=(-1, 1), verSpacing=-6, labelTextSize="8pt")
            self._legend.layout.setContentsMargins(2, 0, 0, 0)
            self._legend.setParentItem(self.view)
            self._legend.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._legend.clear()
        self._legend.setLabelTextColor(colours().text)
        self._legend.setBrush(faded(colours().base, 0.8))
        for item, name in entries:
            self._legend.addItem(item, html.escape(name if len(name) < 28 else f"{name[:26]}…"))
        self._legend.setVisible(bool(entries))

    def set_grips(self, grips: Sequence[Grip]) -> None:
        theme, self.grips = colours(), grips
        looks = [
            Look(grip.symbol, grip.size, grip.colour or theme.danger, theme.base) for grip in grips
        ]
        self._grip_item.draw([(grip.x, grip.y) for grip in grips], looks, np.arange(len(grips)))

    def restyle(self) -> None:
        theme = colours()
        self.setBackground(theme.base)
        for side in ("bottom", "left"):
            axis = self.item.getAxis(side)
            axis.setPen(theme.border)
            axis.setTickPen(theme.border)
            axis.setTextPen(theme.muted)
            axis.setStyle(maxTickLevel=1, textFillLimits=[(0, 0.8), (2, 0.45), (6, 0.25)])
        entries, self._legend_entries = self._legend_entries, []
        self.set_legend(entries)

    def read_out(self, x: float, y: float) -> str:
        return f"{x:.4g}, {y:.4g}"

    def clear_readout(self) -> None:
        """For when what it describes has changed under a resting cursor."""
        if self._dragged is None:
            self.readout.hide()

    def to_data(self, pixel: QPointF) -> tuple[float, float]:
        point = self.view.mapSceneToView(self.mapToScene(pixel.toPoint()))
        return point.x(), point.y()

    def to_pixel(self, x: float, y: float) -> QPointF:
        return QPointF(self.mapFromScene(self.view.mapViewToScene(QPointF(x, y))))

    def nearest(self, points: FloatArray, pixel: QPointF) -> int | None:
        """The row of (count, 2) points that lies under the cursor, if any does."""
        if not len(points):
            return None
        distances = np.hypot(*((points - self.to_data(pixel)) / self.view.viewPixelSize()).T)
        return int(np.argmin(distances)) if distances.min() <= REACH_PIXELS else None

    def grip_at(self, pixel: QPointF) -> Grip | None:
        index = self.nearest(np.array([(grip.x, grip.y) for grip in self.grips]), pixel)
        return None if index is None else self.grips[index]

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._dragged, self._gesture = self.grip_at(event.position()), object()
        if event.button() == Qt.MouseButton.RightButton:
            self._show_menu(event)
        elif self._dragged is None:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x, y = self.to_data(event.position())
        self._show_readout(self.read_out(x, y))
        if self._dragged is not None:
            self.pacer.ask(partial(self._dragged.move, x, y, self._gesture))
            return
        if not event.buttons():
            if grip := self.grip_at(event.position()):
                self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)
                QToolTip.showText(event.globalPosition().toPoint(), tooltip(grip.tip), self)
            else:
                self.viewport().unsetCursor()
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.pacer.flush()
        if self._dragged is None:
            super().mouseReleaseEvent(event)
        self._dragged = None

    def leaveEvent(self, event: QEvent) -> None:
        self._show_readout("")
        super().leaveEvent(event)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready:
            self._show_readout("")

    def changeEvent(self, event: QEvent) -> None:
        if self._ready and event.type() == QEvent.Type.PaletteChange:
            self.restyle()
        super().changeEvent(event)

    def _show_menu(self, event: QMouseEvent) -> None:
        """Whoever listens to `filling_menu` adds entries for the place that was clicked."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.filling_menu.emit(menu, *self.to_data(event.position()))
        if menu.isEmpty():
            menu.deleteLater()
        else:
            menu.popup(event.globalPosition().toPoint())

    def _show_readout(self, text: str) -> None:
        self.readout.setVisible(bool(text))
        self.readout.setText(text)
        self.readout.adjustSize()
        corner = self.mapFromScene(self.view.sceneBoundingRect().bottomLeft())
        self.readout.move(corner.x() + 6, corner.y() - self.readout.height() - 3)
