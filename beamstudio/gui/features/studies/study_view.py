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
        """A study of the same kind stays on the same tab."""
        alike = self.study is not None and self.study.kind == study.kind
        chosen = self.tabs.tabText(self.tabs.currentIndex()) if alike else ""
        self.study, self._parts = study, [*study.figures, *study.tables]
        titles = [figure.title for figure in study.figures]
        titles += [table.title + " table" * (table.title in titles) for table in study.tables]
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for title in titles:
            self.tabs.addTab(title)
        self.tabs.setCurrentIndex(titles.index(chosen) if chosen in titles else 0)
        self.tabs.blockSignals(False)
        self._show_part()
        self.notes.setText(" ".join(study.notes))
        first, rest = "".join(study.warnings[:1]), len(study.warnings) - 1
        short = first if len(first) < _LONGEST_WARNING else f"{first[:_LONGEST_WARNING]}…"
        self.warnings.setText(f"⚠ {short}" + f" (and {rest} more)" * (rest > 0))
        self.warnings.setToolTip(tooltip("\n\n".join(study.warnings)))
        self.warnings.setVisible(bool(first))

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

    def _show_part(self) -> None:
        part = self._parts[self.tabs.currentIndex()]
        if isinstance(part, Figure):
            self._stack.setCurrentWidget(self.figure)
            self.figure.plot.show_figure(part)
        else:
            self._stack.setCurrentWidget(self.table)
            self.table.show_table(part)
