"""The drop-down list and the text field that forms are made of."""

from collections.abc import Iterable

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
)

from beamstudio.gui.toolkit.shortcuts import redo_keys
from beamstudio.gui.toolkit.widgets import NARROWEST


class Choice(QComboBox):
    """A combo box that a narrow panel can squeeze, and that scrolling the panel leaves alone."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def add_values(self, values: Iterable[str]) -> None:
        """Entries that read as their values. Code asks for `currentData`, never for the text."""
        for value in values:
            self.addItem(value, value)

    def show_value(self, value: object) -> None:
        if (index := self.findData(value)) >= 0:
            self.setCurrentIndex(index)

    def minimumSizeHint(self) -> QSize:
        return QSize(NARROWEST, super().minimumSizeHint().height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class TextField(QLineEdit):
    stepped = Signal(int)
    abandoned = Signal()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            if event.key() == Qt.Key.Key_Escape and self.isModified():
                event.accept()
                return True
            if self._is_for_the_window(event):
                return False
        return super().event(event)

    def _is_for_the_window(self, event: QKeyEvent) -> bool:
        """A line edit would take Undo with nothing to undo, and on Linux the keys of Export."""
        keys = QKeySequence(event.keyCombination())
        history = event.matches(QKeySequence.StandardKey.Undo) or keys in redo_keys()
        return (history and not self.isModified()) or keys == QKeySequence("Ctrl+E")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Up else -1)
        elif event.key() == Qt.Key.Key_Escape and self.isModified():
            self.setModified(False)
            self.abandoned.emit()
        else:
            super().keyPressEvent(event)
