"""A study's table on screen."""

from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView

from beamstudio.gui.toolkit.widgets import ModelIndex, style_table
from beamstudio.model.study import Table

Role = Qt.ItemDataRole


class TableModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.table = Table("", ())
        self._order = np.arange(0)

    def take(self, table: Table) -> None:
        self.beginResetModel()
        self.table, self._order = table, np.arange(len(table.columns[0]))
        self.endResetModel()

    def rowCount(self, parent: ModelIndex | None = None) -> int:
        return len(self._order)

    def columnCount(self, parent: ModelIndex | None = None) -> int:
        return len(self.table.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < self.columnCount():
            if role == Role.TextAlignmentRole:
                return self._alignment(section)
            return self.table.columns[section].heading if role == Role.DisplayRole else None
        return None

    def data(self, index: ModelIndex, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        if role == Role.DisplayRole:
            return self.table.columns[index.column()].text(self._order[index.row()])
        return None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._order = np.arange(len(self._order))
        if 0 <= column < self.columnCount():
            chosen, falling = self.table.columns[column], order == Qt.SortOrder.DescendingOrder
            ranks = (
                np.unique(chosen.texts, return_inverse=True)[1] if chosen.texts else chosen.numbers
            )
            self._order = np.argsort(-ranks if falling else ranks, kind="stable")
        self.endResetModel()

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        is_text = bool(self.table.columns[column].texts)
        side = Qt.AlignmentFlag.AlignLeft if is_text else Qt.AlignmentFlag.AlignRight
        return side | Qt.AlignmentFlag.AlignVCenter


class TableView(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.rows = TableModel(self)
        self.setModel(self.rows)
        style_table(self)
        self.setAccessibleName("Results")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.horizontalHeader().setResizeContentsPrecision(50)
        self.setSortingEnabled(True)

    def show_table(self, table: Table) -> None:
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.rows.take(table)
        self.resizeColumnsToContents()
