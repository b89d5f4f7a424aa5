"""Small widgets that many panels use."""

import html
from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QLabel,
    QLayout,
    QScrollArea,
    QSizePolicy,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from beamstudio.gui.toolkit.theme import colours

W = TypeVar("W", bound=QWidget)
ModelIndex = QModelIndex | QPersistentModelIndex
NARROWEST = 52
"""The width in pixels to which a small screen may squeeze a field or a button."""


class Label(QLabel):
    """Wrapping plain text. `tone` names one of the theme's colours, such as muted or warning."""

    def __init__(
        self, text: str = "", tone: str = "text", *, bold: bool = False, wrap: bool = True
    ) -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        font = self.font()
        font.setBold(bold)
        self.setFont(font)
        self.set_tone(tone)

    def set_tone(self, tone: str) -> None:
        self._tone = tone
        wanted = QColor(getattr(colours(), tone))
        if self.palette().windowText().color() != wanted:
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.WindowText, wanted)
            self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.set_tone(self._tone)
        super().changeEvent(event)


class Line(Label):
    """One line that takes the room that is left, and ends in dots if it needs more."""

    def __init__(self, tone: str = "muted") -> None:
        super().__init__(tone=tone, wrap=False)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(text and tooltip(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


class Hint(Label):
    """Text over an empty view, saying why it is empty or what to do."""

    def __init__(self, view: QWidget) -> None:
        super().__init__(tone="muted")
        self.setParent(view)
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setForegroundRole(QPalette.ColorRole.WindowText)
        self.setAutoFillBackground(True)
        self.setMargin(8)
        self.hide()

    def say(self, text: str) -> None:
        view = self.parentWidget()
        if text == self.text() or view is None:
            return
        self.setText(text)
        self.setVisible(bool(text))
        # Watching every event of a view is too slow while it is in use.
        if text:
            view.installEventFilter(self)
            self._place(view)
        else:
            view.removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self._place(watched)
        return False

    def _place(self, view: QWidget) -> None:
        width = min(round(0.6 * view.width()), 45 * self.fontMetrics().averageCharWidth())
        self.resize(width, self.heightForWidth(width))
        self.move((view.width() - width) // 2, (view.height() - self.height()) // 3)
        self.raise_()


class Gauge(QWidget):
    """A thin progress bar. Qt's own repaints the window at once at every change."""

    def __init__(self) -> None:
        super().__init__()
        self.fraction = 0.0
        self.setFixedHeight(4)

    def set_fraction(self, fraction: float) -> None:
        self.fraction = fraction
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for share, colour in ((1, colours().border), (self.fraction, colours().accent)):
                painter.fillRect(0, 0, round(share * self.width()), self.height(), QColor(colour))


class Lazy(QWidget):
    """Builds its content when that is first shown or asked for, so the window starts quickly."""

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build = build
        self._content: QWidget | None = None
        self._layout = column(parent=self, margin=0)

    @property
    def content(self) -> QWidget:
        if self._content is None:
            self._content = self._build()
            self._layout.addWidget(self._content)
        return self._content

    def showEvent(self, event: QShowEvent) -> None:
        self.content.show()
        super().showEvent(event)


def column(
    *items: QWidget | QLayout, parent: QWidget, margin: int = 8, spacing: int = 6
) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for item in items:
        if isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)
    return layout


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    return area


def style_table(table: QTableView) -> None:
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setFrameShape(QFrame.Shape.NoFrame)
    table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 7)
    table.horizontalHeader().setHighlightSections(False)


def tipped(widget: W, tip: str) -> W:
    widget.setToolTip(tooltip(tip))
    return widget


def tooltip(text: str) -> str:
    """Text for a tooltip, which Qt would otherwise read as markup and not wrap."""
    return f"<qt>{html.escape(text)}</qt>".replace("\n", "<br>")
