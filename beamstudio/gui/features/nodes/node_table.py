"""The nodes as an editable table, in step with the canvas."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QTableView

from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import ModelIndex, style_table, tooltip
from beamstudio.model.errors import InputError
from beamstudio.model.layout import Layout
from beamstudio.model.quantities import parse_quantity
from beamstudio.model.value import ComplexArray

COLUMNS = {
    "Node": "The node's id. Untick it to switch the node off.",
    "x (m)": "Type another unit if you like: 25 mm, 0.5λ.",
    "y (m)": "Type another unit if you like: 25 mm, 0.5λ.",
    "z (m)": "Type another unit if you like: 25 mm, 0.5λ.",
    "Amplitude": "Of the shown run. Typing one makes these the layout's given weights.",
    "Phase (°)": "Of the shown run, steering included. Typing one makes these the given weights.",
}
_AMPLITUDE, _PHASE = 4, 5
Role = Qt.ItemDataRole


class NodeModel(QAbstractTableModel):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        self._layout = self._document.design.layout
        self._weights = self._shown_weights()
        observe(self, self._document.design_changed, self._refresh)
        observe(self, self._document.current_changed, self._refresh)

    @property
    def has_weights(self) -> bool:
        return self._weights is not None

    def rowCount(self, parent: ModelIndex | None = None) -> int:
        return len(self._layout)

    def columnCount(self, parent: ModelIndex | None = None) -> int:
        return len(COLUMNS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        title = list(COLUMNS)[section]
        return {Role.DisplayRole: title, Role.ToolTipRole: tooltip(COLUMNS[title])}.get(Role(role))

    def flags(self, index: ModelIndex) -> Qt.ItemFlag:
        flags = super().flags(index) | Qt.ItemFlag.ItemIsEditable
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.column() == 0 else flags

    def data(self, index: ModelIndex, role: int = Role.DisplayRole) -> Any:
        row, place = index.row(), index.column()
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(row, place, exact=role == Role.EditRole)
        if role == Role.CheckStateRole and place == 0:
            return Qt.CheckState.Checked if self._layout.enabled[row] else Qt.CheckState.Unchecked
        if role == Role.TextAlignmentRole and place:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def text(self, row: int, place: int, exact: bool = True) -> str:
        if place == 0:
            return self._layout.ids[row]
        if place < _AMPLITUDE:
            value = self._layout.positions_m[row, place - 1]
        elif self._weights is None:
            return ""
        else:
            value = (
                abs(self._weights[row])
                if place == _AMPLITUDE
                else np.angle(self._weights[row], True)
            )
        return repr(float(value)) if exact else f"{value:z.{2 if place == _PHASE else 5}f}"

    def setData(self, index: ModelIndex, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            on = Qt.CheckState(value) == Qt.CheckState.Checked
            self._document.edit_layout("Switch a node", self._layout.switched([index.row()], on))
            return True
        unchanged = str(value) == self.text(index.row(), index.column())
        return unchanged or self.fill(index.row(), index.column(), [[str(value)]], "Edit a node")

    def fill(self, top: int, left: int, cells: list[list[str]], text: str) -> bool:
        """Type into a block of cells, adding nodes where it runs past the last."""
        try:
            layout = self._filled(top, left, cells)
        except InputError as error:
            self._bench.complain(str(error))
            return False
        self._document.edit_layout(text, layout)
        if left + max(map(len, cells)) > _AMPLITUDE:
            self._bench.synthesis.choose("given")
        return True

    def _filled(self, top: int, left: int, cells: list[list[str]]) -> Layout:
        width, old = max(map(len, cells)), self._layout
        if left + width > len(COLUMNS):
            raise InputError(f"{width} columns do not fit from '{list(COLUMNS)[left]}' on.")
        layout = old.extended(np.zeros((max(top + len(cells) - len(old), 0), 3)))
        weights = np.ones(len(layout), complex)
        weights[: len(old)] = 1 if self._weights is None else self._weights
        ids = list(layout.ids)
        numbers = np.column_stack([layout.positions_m, np.abs(weights), np.angle(weights, True)])
        for row, line in enumerate(cells, top):
            for place, cell in enumerate(line, left):
                if place == 0:
                    ids[row] = cell.strip() or ids[row]
                    continue
                unit = {_AMPLITUDE: "", _PHASE: "deg"}.get(place, "m")
                try:
                    numbers[row, place - 1] = parse_quantity(
                        cell, unit, self._document.design.wavelength_m
                    )
                except InputError as error:
                    raise InputError(f"Row {row + 1}, {list(COLUMNS)[place]}: {error}") from None
        layout = replace(layout, ids=tuple(ids), positions_m=numbers[:, :3])
        if left + width <= _AMPLITUDE:
            return layout
        return replace(
            layout, weights=numbers[:, 3] * np.exp(1j * np.radians(numbers[:, 4])), phased=True
        )

    def _shown_weights(self) -> ComplexArray | None:
        run, layout = self._document.current, self._document.design.layout
        typed = (
            run is not None
            and run.method == "given"
            and layout.phased
            and self._document.is_preview
        )
        if run is None or typed or run.design.layout.ids != layout.ids:
            return layout.weights
        return run.weights

    def _refresh(self) -> None:
        layout = self._document.design.layout
        resized = len(layout) != len(self._layout)
        if resized:
            self.beginResetModel()
        self._layout, self._weights = layout, self._shown_weights()
        if resized:
            self.endResetModel()
        elif len(layout):
            self.dataChanged.emit(self.index(0, 0), self.index(len(layout) - 1, _PHASE))


class NodeTable(QTableView):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._document = bench.document
        self.nodes = NodeModel(bench)
        self.setModel(self.nodes)
        style_table(self)
        self.setAccessibleName("Nodes")
        self.horizontalHeader().setDefaultSectionSize(15 * self.fontMetrics().averageCharWidth())
        self._following = False
        observe(self, self._document.selection_changed, self._follow_selection)
        self.selectionModel().selectionChanged.connect(self._lead_selection)

    def _selected_rows(self) -> set[int]:
        blocks = self.selectionModel().selection()
        spans = (
            range(blocks.at(i).top(), blocks.at(i).bottom() + 1) for i in range(blocks.count())
        )
        return {row for span in spans for row in span}

    def _lead_selection(self) -> None:
        if not self._following:
            self._document.select(self._selected_rows())

    def _follow_selection(self) -> None:
        rows = np.array(self._document.selection, int)
        if self._selected_rows() == set(self._document.selection):
            return
        selection = QItemSelection()
        for block in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if len(rows) else ():
            selection.select(self.nodes.index(block[0], 0), self.nodes.index(block[-1], _PHASE))
        self._following = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False
        if len(rows):
            self.scrollTo(self.nodes.index(rows[0], 0))
