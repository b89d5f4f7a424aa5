"""An editable table of each node's port name."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from beamstudio.gui.toolkit.widgets import ModelIndex, style_table

_TOP = QModelIndex()
_TITLES = ("Node", "Port in the solver")


class PortModel(QAbstractTableModel):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.ids: Sequence[str] = ()
        self.names: list[str] = []

    def fill(self, ids: Sequence[str], names: Sequence[str]) -> None:
        if (ids, list(names)) != (self.ids, self.names):
            self.beginResetModel()
            self.ids, self.names = ids, list(names)
            self.endResetModel()

    def rename(self, first: int, names: Sequence[str]) -> None:
        names = [name.strip() for name in names[: len(self.names) - first]]
        last = first + len(names) - 1
        if names != self.names[first : last + 1]:
            self.names[first : last + 1] = names
            self.dataChanged.emit(self.index(first, 1), self.index(last, 1))
            self.edited.emit()

    def rowCount(self, parent: ModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(self.ids)

    def columnCount(self, parent: ModelIndex = _TOP) -> int:
        return 0 if parent.isValid() else len(_TITLES)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        titled = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _TITLES[section] if titled else None

    def data(self, index: ModelIndex, role: int = 0) -> Any:
        if role in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole):
            return (self.ids, self.names)[index.column()][index.row()]
        return None

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        usual = super().flags(index)
        return usual | Qt.ItemFlag.ItemIsEditable if index.column() == 1 else usual

    def setData(self, index: ModelIndex, value: Any, role: int = 2) -> bool:
        self.rename(index.row(), [str(value)])
        return True


class PortTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.ports = PortModel()
        self.setModel(self.ports)
        style_table(self)
        self.setFrameShape(QTableView.Shape.StyledPanel)
        self.setTabKeyNavigation(False)
        self.setMinimumHeight(130)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.setAccessibleName("Port names")
        self.setToolTip("Type a port's name, or paste a column of names from a spreadsheet")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            lines = QApplication.clipboard().text().strip().splitlines()
            first = max(self.currentIndex().row(), 0)
            self.ports.rename(first, [line.split("\t")[-1] for line in lines])
        else:
            super().keyPressEvent(event)
