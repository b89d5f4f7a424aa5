"""The first rows of a file, under a choice of role and unit for each column."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from beamstudio.gui.toolkit.fields import Choice
from beamstudio.gui.toolkit.theme import colours
from beamstudio.gui.toolkit.widgets import style_table, tooltip
from beamstudio.io.layouts.roles import ROLES, WEIGHT_FORMS, WEIGHT_ROLES, ColumnReading
from beamstudio.io.tables.table import TextTable, excerpt

_MOST_ROWS = 100
_MOST_COLUMNS = 60
_CHOICE_ROWS = ("Read as", "Unit")


class ColumnTable(QTableWidget):
    """Once the user changes one column, the others keep the roles that they were showing."""

    chosen = Signal()

    def __init__(self, table: TextTable) -> None:
        rows, width = min(len(table), _MOST_ROWS), min(len(table.names), _MOST_COLUMNS)
        super().__init__(len(_CHOICE_ROWS) + rows, width)
        style_table(self)
        self.setFrameShape(QTableWidget.Shape.StyledPanel)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.verticalHeader().show()
        self.setVerticalHeaderLabels([*_CHOICE_ROWS, *map(table.place, range(rows))])
        names = [excerpt(name, 24) or f"Column {n}" for n, name in enumerate(table.names, 1)]
        self._names = names[:width]
        self.setHorizontalHeaderLabels(self._names)
        self.roles = [Choice() for _ in range(width)]
        self.units = [Choice() for _ in range(width)]
        self._chosen_units: dict[int, str] = {}
        self._roles_are_chosen = False
        for column in range(width):
            self._add_choices(column, names[column])
            for row, cell in enumerate(table.columns[column][:rows], len(_CHOICE_ROWS)):
                item = QTableWidgetItem(excerpt(cell, 24))
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(row, column, item)
        self.resizeColumnsToContents()
        for row in range(len(_CHOICE_ROWS)):
            self.setRowHeight(row, self.roles[0].sizeHint().height() + 2)

    def choices(self) -> list[str]:
        """As the reader and ``--column`` take them."""
        if not self._roles_are_chosen:
            return []
        return [
            f"{column + 1}={role.currentData()}:{self._chosen_units.get(column, '')}"
            for column, role in enumerate(self.roles)
        ]

    def forget_length_units(self) -> None:
        for column, role in enumerate(self.roles):
            if "m" in ROLES[role.currentData()].units:
                self._chosen_units.pop(column, None)

    def forget_choices(self) -> None:
        self._roles_are_chosen, self._chosen_units = False, {}

    def show_readings(self, readings: Sequence[ColumnReading]) -> None:
        theme = colours()
        for role, unit, reading in zip(self.roles, self.units, readings, strict=False):
            role.show_value(reading.role)
            unit.clear()
            unit.add_values(ROLES[reading.role].units)
            unit.show_value(reading.unit)
            unit.setEnabled(bool(reading.unit))
            if header := self.horizontalHeaderItem(reading.index):
                name = self._names[reading.index]
                header.setText(f"{name} ?" if reading.assumed else name)
                header.setForeground(QColor(theme.warning if reading.assumed else theme.text))
                header.setToolTip("The role or unit is assumed" if reading.assumed else "")
            colour = QColor(theme.muted if reading.role == "ignore" else theme.text)
            for row in range(len(_CHOICE_ROWS), self.rowCount()):
                if item := self.item(row, reading.index):
                    item.setForeground(colour)

    def _add_choices(self, column: int, name: str) -> None:
        role, unit = self.roles[column], self.units[column]
        for index, (key, described) in enumerate(ROLES.items()):
            role.addItem(key, key)
            role.setItemData(index, described.meaning, Qt.ItemDataRole.ToolTipRole)
        role.setMaxVisibleItems(len(ROLES))
        role.activated.connect(lambda: self._choose_role(column, role.currentData()))
        unit.activated.connect(lambda: self._choose_unit(column, unit.currentData()))
        for row, (choice, what) in enumerate(((role, "meaning"), (unit, "unit"))):
            choice.setToolTip(tooltip(f"The {what} of {name}"))
            choice.setAccessibleName(f"The {what} of {name}")
            self.setCellWidget(row, column, choice)

    def _choose_role(self, column: int, role: str) -> None:
        displaced = {role} - {"id"}
        if form := next((form for form in WEIGHT_FORMS if role in form), None):
            displaced |= set(WEIGHT_ROLES) - set(form)
        for other, choice in enumerate(self.roles):
            if other != column and choice.currentData() in displaced:
                choice.show_value("ignore")
                self._chosen_units.pop(other, None)
        self._choose_unit(column, "")

    def _choose_unit(self, column: int, unit: str) -> None:
        self._chosen_units[column], self._roles_are_chosen = unit, True
        self.chosen.emit()
