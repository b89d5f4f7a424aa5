"""The project's runs, with their metrics side by side."""

from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QSortFilterProxyModel, Qt
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import QAbstractItemView, QTableView

from beamstudio.gui.features.runs.run_figures import FIGURES, RunFigures
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.theme import colours
from beamstudio.gui.toolkit.widgets import ModelIndex, style_table, tooltip
from beamstudio.model.metrics import METRICS, MetricInfo
from beamstudio.model.run import Run

_FIRST = (
    "outside_level_db",
    "under_errors",
    "above_optimum",
    "peak_sidelobe_db",
    "efficiency_db",
    "hpbw_deg",
)
_EXTRAS = {
    "name": MetricInfo(
        "Run",
        "",
        "Tick a run to overlay it; double-click to rename. Runs made for another layout are grey.",
    ),
    **FIGURES,
    "seconds": MetricInfo("Time", "s", "Of the synthesis alone."),
}
_INFO = METRICS | _EXTRAS
KEYS = ("name", *_FIRST, *(key for key in _INFO if key not in ("name", *_FIRST)))
Role = Qt.ItemDataRole


class RunsModel(QStandardItemModel):
    """The cells are kept on Qt's side, since asking Python for each at every paint is slow."""

    def __init__(self, bench: Workbench, figures: RunFigures) -> None:
        super().__init__(0, len(KEYS), bench)
        self._bench, self._document = bench, bench.document
        self.runs: tuple[Run, ...] = ()
        self.figures = figures
        self._drawn: list[tuple[Any, ...]] = []
        for place, key in enumerate(KEYS):
            heading = QStandardItem(_INFO[key].label)
            heading.setToolTip(tooltip(_INFO[key].help))
            self.setHorizontalHeaderItem(place, heading)
        for signal in (
            self._document.changed,
            self._document.overlays_changed,
            self.figures.changed,
        ):
            signal.connect(self.refresh)

    def setData(self, index: ModelIndex, value: Any, role: int = Role.EditRole) -> bool:
        run, document = self.runs[index.row()], self._document
        if role == Role.CheckStateRole:
            others = [other for other in document.overlays if other is not run]
            document.overlay(others + [run] * (Qt.CheckState(value) == Qt.CheckState.Checked))
            return True
        name = str(value).strip()
        if name in ("", run.name):
            return False
        if any(other.name == name for other in self.runs):
            self._bench.complain(f"There is already a run named '{name}'.")
            return False
        renamed = tuple(replace(run, name=name) if other is run else other for other in self.runs)
        document.edit("Rename a run", replace(document.project, runs=renamed))
        return True

    def refresh(self) -> None:
        document, before = self._document, self.runs
        self.runs = document.project.runs
        self.setRowCount(len(self.runs))
        drawn = []
        for row, run in enumerate(self.runs):
            figures = {key: self.figures.get(run, key) for key in FIGURES}
            overlaid = any(run is other for other in document.overlays)
            drawn.append((figures, not run.is_for(document.design), overlaid, colours()))
            if row >= len(before) or before[row] is not run or self._drawn[row] != drawn[row]:
                self._fill(row, run, *drawn[row][:3])
        self._drawn = drawn

    def _fill(
        self, row: int, run: Run, figures: dict[str, Any], stale: bool, overlaid: bool
    ) -> None:
        theme, values = colours(), vars(run.metrics) | figures | {"seconds": run.seconds}
        for place, key in enumerate(KEYS):
            if key == "name":
                item = _name_item(run, stale, overlaid)
            else:
                item = QStandardItem(_INFO[key].format(values[key]))
                item.setData(np.inf if values[key] is None else float(values[key]), Role.UserRole)
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                item.setEditable(False)
            if key == "under_errors" and self.figures.is_fragile(run):
                item.setForeground(QColor(theme.danger))
            elif stale:
                item.setForeground(QColor(theme.muted))
            self.setItem(row, place, item)


def _name_item(run: Run, stale: bool, overlaid: bool) -> QStandardItem:
    item = QStandardItem(run.name)
    item.setData(run.name, Role.UserRole)
    item.setCheckable(True)
    item.setCheckState(Qt.CheckState.Checked if overlaid else Qt.CheckState.Unchecked)
    font = item.font()
    font.setItalic(stale)
    item.setFont(font)
    settings = ", ".join(f"{name} = {value}" for name, value in run.settings.items())
    lines = [
        *["Made for another layout or target."] * stale,
        f"{run.method}, seed {run.seed}",
        settings,
    ]
    item.setToolTip(tooltip("\n".join([*lines, *run.warnings])))
    return item


class RunsTable(QTableView):
    def __init__(self, bench: Workbench, figures: RunFigures) -> None:
        super().__init__()
        self._document, self._previews = bench.document, bench.synthesis.previews
        self.runs = RunsModel(bench, figures)
        self._sorted = QSortFilterProxyModel(self, sortRole=Role.UserRole)
        self._sorted.setSourceModel(self.runs)
        self.setModel(self._sorted)
        style_table(self)
        self.setAccessibleName("Runs")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        letter = self.fontMetrics().averageCharWidth()
        for place, key in enumerate(KEYS):
            label = self.fontMetrics().horizontalAdvance(_INFO[key].label) if place else 24 * letter
            self.setColumnWidth(place, max(label + 3 * letter, 12 * letter))
        self.clicked.connect(self._show_row)
        self._document.current_changed.connect(self._follow_current)
        self._document.changed.connect(self._follow_current)
        self.runs.refresh()

    def chosen(self) -> list[Run]:
        return [self._run_at(index) for index in self.selectionModel().selectedRows()]

    def rename(self) -> None:
        if self.currentIndex().isValid():
            self.edit(self.currentIndex().siblingAtColumn(0))

    def delete(self) -> None:
        project, doomed = self._document.project, self.chosen()
        if doomed:
            kept = tuple(run for run in project.runs if not any(run is other for other in doomed))
            self._document.edit("Delete runs", replace(project, runs=kept))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        before = self.currentIndex().row()
        super().keyPressEvent(event)
        if self.currentIndex().row() != before:
            self._show_row(self.currentIndex())

    def _run_at(self, index: ModelIndex) -> Run:
        return self.runs.runs[self._sorted.mapToSource(index).row()]

    def _show_row(self, index: ModelIndex) -> None:
        if index.isValid():
            self._previews.stop()
            self._document.show_run(self._run_at(index))

    def _follow_current(self) -> None:
        current = self._document.current
        row = next((row for row, run in enumerate(self.runs.runs) if run is current), None)
        if row is None:
            self.selectionModel().clear()
        elif (
            index := self._sorted.mapFromSource(self.runs.index(row, 0))
        ).row() != self.currentIndex().row():
            self.setCurrentIndex(index)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.runs.refresh()
        super().changeEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.runs.runs:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colours().muted)
                hint = "Press Run to keep a result here and compare it with others."
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, hint)
