"""The project's runs, with their metrics side by side."""

from PySide6.QtCore import QEvent, QSortFilterProxyModel, Qt
from PySide6.QtGui import (
    QKeyEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from beamstudio.gui.features.runs.run_figures import RunFigures
from beamstudio.gui.features.runs.runs_model import KEYS, RunsModel
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.theme import colours
from beamstudio.gui.toolkit.widgets import ModelIndex, style_table
from beamstudio.model.run import Run


class RunsTable(QTableView):
    def __init__(self, bench: Workbench, figures: RunFigures) -> None:
        super().__init__()
        self._document, self._previews = bench.document, bench.synthesis.previews
        self.runs = RunsModel(bench, figures)
        self._sorted = QSortFilterProxyModel(self, sortRole=Qt.ItemDataRole.UserRole)
        self._sorted.setSourceModel(self.runs)
        self.setModel(self._sorted)
        style_table(self)
        self.setAccessibleName("Runs")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.horizontalHeader().setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.setColumnWidth(0, 20 * self.fontMetrics().averageCharWidth())
        for place in range(1, len(KEYS)):
            self.horizontalHeader().setSectionResizeMode(
                place, QHeaderView.ResizeMode.ResizeToContents
            )
        self.clicked.connect(self._show_row)
        observe(self, self._document.current_changed, self._follow_current)
        observe(self, self._document.changed, self._follow_current)
        observe(self, self._document.runs_changed, self._deselect_if_rows_shift)
        self.runs.refresh()

    def chosen(self) -> list[Run]:
        return [self._run_at(index) for index in self.selectionModel().selectedRows()]

    def rename(self) -> None:
        if self.currentIndex().isValid():
            self.edit(self.currentIndex().siblingAtColumn(0))

    def delete(self) -> None:
        self._document.delete_runs(run.id for run in self.chosen())

    def sizeHintForColumn(self, column: int) -> int:
        return super().sizeHintForColumn(column) + 2 * self.fontMetrics().averageCharWidth()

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

    def _deselect_if_rows_shift(self) -> None:
        """Qt selects rows, and after a deletion or its undo those hold other runs."""
        listed = [run.id for run in self.runs.runs]
        if [run.id for run in self._document.project.runs[: len(listed)]] != listed:
            self.selectionModel().clear()

    def _follow_current(self) -> None:
        rows = [row for row, run in enumerate(self.runs.runs) if self._document.is_current(run)]
        if not rows:
            self.selectionModel().clear()
            return
        index = self._sorted.mapFromSource(self.runs.index(rows[0], 0))
        if index.row() != self.currentIndex().row():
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
