"""A study's figures and tables under one row of tabs, with its notes."""

from pathlib import Path

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from beamstudio.gui.features.studies.figure_view import FigureView
from beamstudio.gui.features.studies.table_view import TableView
from beamstudio.gui.shell.file_dialogs import ask_where
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.widgets import Label, column, tooltip
from beamstudio.model.study import Figure, Study, Table

_FIGURE_FILES = {".png": "PNG image", ".svg": "SVG drawing", ".csv": "Points as CSV"}
_TABLE_FILES = {".csv": "CSV table"}
_LONGEST_WARNING = 220


class StudyView(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.study: Study | None = None
        self._parts: list[Figure | Table] = []
        self.tabs = QTabBar(documentMode=True, expanding=False, drawBase=False)
        self.figure, self.table = FigureView(), TableView()
        self._stack = QStackedWidget()
        self._stack.addWidget(self.figure)
        self._stack.addWidget(self.table)
        self.warnings, self.notes = Label(tone="warning"), Label(tone="muted")
        parts = (self.tabs, self._stack, self.warnings, self.notes)
        column(*parts, parent=self, margin=0, spacing=4).setStretch(1, 1)
        self.tabs.currentChanged.connect(self._show_part)

    def show_study(self, study: Study) -> None:
        tab = self._matching_tab(study)
        self.study, self._parts = study, [*study.figures, *study.tables]
        titles = [figure.title for figure in study.figures]
        for table in study.tables:
            titles.append(f"{table.title} table" if table.title in titles else table.title)
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for title in titles:
            self.tabs.addTab(title)
        self.tabs.setCurrentIndex(tab)
        self.tabs.blockSignals(False)
        self._show_part()
        self.notes.setText(" ".join(study.notes))
        self.warnings.setText(_summarise_warnings(study.warnings))
        self.warnings.setToolTip(tooltip("\n\n".join(study.warnings)))
        self.warnings.setVisible(bool(study.warnings))

    def export(self) -> None:
        """Write the figure or table on show."""
        if self.study is None:
            return
        part = self._parts[self.tabs.currentIndex()]

        def write(path: Path) -> None:
            from beamstudio.io.study_export import export_part

            self._bench.jobs.start(
                f"write {path}",
                lambda _: export_part(part, path),
                lambda _: self._bench.say(f"Wrote {path}."),
                title="Exporting",
                purpose=Purpose.INDEPENDENT,
            )

        kinds = _FIGURE_FILES if isinstance(part, Figure) else _TABLE_FILES
        ask_where(self._bench, f"Export {part.title}", part.title, kinds, write)

    def _matching_tab(self, study: Study) -> int:
        """In a study of the same kind, the figure or table that has the place of the shown one."""
        if self.study is None or self.study.kind != study.kind:
            return 0
        tab = self.tabs.currentIndex()
        table = tab - len(self.study.figures)
        if table < 0:
            return tab if tab < len(study.figures) else 0
        return len(study.figures) + table if table < len(study.tables) else 0

    def _show_part(self) -> None:
        part = self._parts[self.tabs.currentIndex()]
        if isinstance(part, Figure):
            self._stack.setCurrentWidget(self.figure)
            self.figure.plot.show_figure(part)
        else:
            self._stack.setCurrentWidget(self.table)
            self.table.show_table(part)


def _summarise_warnings(warnings: tuple[str, ...]) -> str:
    if not warnings:
        return ""
    first, *others = warnings
    if len(first) >= _LONGEST_WARNING:
        first = f"{first[:_LONGEST_WARNING]}…"
    return f"⚠ {first} (and {len(others)} more)" if others else f"⚠ {first}"
