"""Choose a format, see the file that it makes and what to do with it, and save it."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QGridLayout,
    QListWidget,
    QPlainTextEdit,
    QStackedWidget,
    QWidget,
)

from beamstudio.gui.features.export.export_options import ExportOptions
from beamstudio.gui.shell.file_dialogs import file_dialog
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.fields import Choice
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import Label, column, scrolling
from beamstudio.io.exports import FORMATS, ExportFormat, export, render_export
from beamstudio.io.exports.preview import Preview, preview_of
from beamstudio.io.exports.spelling import file_stem
from beamstudio.model.project import Project
from beamstudio.model.run import Run

_PREVIEW_LANE = "export preview"
_LAST_FORMAT = "export/format"


class ExportDialog(QDialog):
    """It lives as long as the window, so that each format keeps its options."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self._panels: dict[type, ExportOptions] = {}
        self._choices: list[Run | None] = []
        self.setWindowTitle("Export")
        self.resize(1120, 640)

        self.formats = QListWidget()
        self.formats.setSpacing(2)
        self.formats.addItems([entry.title for entry in FORMATS.values()])
        self.formats.setToolTip("What to export")
        self.formats.setFixedWidth(self.formats.sizeHintForColumn(0) + 24)
        self.runs = Choice()
        self.runs.setToolTip("The run whose weights, nodes and target are exported")
        self._stack = QStackedWidget()
        self._stack.setFixedWidth(46 * self.fontMetrics().averageCharWidth())
        self.preview = QPlainTextEdit(readOnly=True)
        self.preview.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.preview.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.preview.setTabChangesFocus(True)
        self.extent = Label("Preview", bold=True, wrap=False)
        self.messages = Label(tone="warning")
        self.next_step = Label()
        self.next_step.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.save_button = buttons.addButton("&Save…", QDialogButtonBox.ButtonRole.AcceptRole)
        self.save_button.setToolTip("Choose where to write the file")
        self._lay_out(buttons)

        buttons.accepted.connect(self._ask_where)
        buttons.rejected.connect(self.reject)
        self.formats.currentRowChanged.connect(self._show_format)
        self.runs.activated.connect(self._refresh)
        observe(self, bench.document.about_to_reset, self._forget_project)
        self.finished.connect(lambda: bench.jobs.drop(_PREVIEW_LANE))

    @property
    def format(self) -> ExportFormat:
        return list(FORMATS.values())[self.formats.currentRow()]

    @property
    def options(self) -> ExportOptions:
        return self._panels[self.format.options_type]

    def present(self, format: str | None = None) -> None:
        """Open on a format, by default the last one used, and on the run that is on show."""
        name = format or self._bench.preferences.get(_LAST_FORMAT, "")
        self._choices = []
        self.formats.blockSignals(True)
        self.formats.setCurrentRow(list(FORMATS).index(name) if name in FORMATS else 0)
        self.formats.blockSignals(False)
        self._show_format()
        self.open()

    def save_to(self, path: Path) -> None:
        chosen, (project, arguments), bench = self.format, self._request(), self._bench

        def written(warnings: list[str]) -> None:
            for warning in warnings:
                bench.say(warning, "warning")
            bench.say(f"Wrote {path}. {chosen.next_step}")

        def failed(message: str) -> None:
            bench.say(message, "danger")
            # The list of runs is emptied when another project is opened.
            if self._choices:
                self.open()
                self._tell(message, "danger")

        if arguments["run"] is not None and bench.document.is_current(arguments["run"]):
            arguments["run"] = bench.document.keep_current()
            project = bench.document.project
            self._list_runs()
        bench.preferences.set(_LAST_FORMAT, chosen.name)
        self.accept()
        bench.jobs.start(
            f"export {path}",
            lambda progress: export(project, chosen.name, path, progress=progress, **arguments),
            written,
            title=f"Exporting {path.name}",
            purpose=Purpose.INDEPENDENT,
            failed=failed,
        )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        # Return ends the typing of an option; it must not also save.
        is_return = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_return and self._stack.isAncestorOf(self.focusWidget() or self)):
            super().keyPressEvent(event)

    def _forget_project(self) -> None:
        self.reject()
        self._choices = []

    def _lay_out(self, buttons: QWidget) -> None:
        middle, right = QWidget(), QWidget()
        column(self.runs, Label("Options", bold=True), self._stack, parent=middle, margin=0)
        next_title = Label("What to do with it", bold=True)
        column(self.preview, self.messages, next_title, self.next_step, parent=right, margin=0)
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 12, 12, 12)
        grid.setHorizontalSpacing(14)
        titles = (Label("Format", bold=True), Label("Run", bold=True), self.extent)
        for position, title in enumerate(titles):
            grid.addWidget(title, 0, position)
            grid.addWidget((self.formats, middle, right)[position], 1, position)
        grid.addWidget(buttons, 2, 0, 1, 3)
        grid.setColumnStretch(2, 1)

    def _show_format(self) -> None:
        kind = self.format.options_type
        if kind not in self._panels:
            self._panels[kind] = ExportOptions(kind, self._bench.preferences)
            self._panels[kind].edited.connect(self._refresh)
            self._stack.addWidget(scrolling(self._panels[kind]))
        self._stack.setCurrentIndex(list(self._panels).index(kind))
        self.next_step.setText(self.format.next_step)
        self._list_runs()
        self._refresh()

    def _list_runs(self) -> None:
        document = self._bench.document
        before = self._choices[self.runs.currentIndex()] if self._choices else None
        self._choices = [*document.project.runs]
        if document.is_preview:
            self._choices.append(document.current)
        if not (self.format.needs_run and self._choices):
            self._choices.append(None)
        self.runs.clear()
        for run in self._choices:
            self.runs.addItem(self._describe(run))
        wanted = before or document.current
        if not (self.format.needs_run or (wanted and wanted.is_for(document.design))):
            wanted = None
        ids = [None if run is None else run.id for run in self._choices]
        wanted_id = None if wanted is None else wanted.id
        self.runs.setCurrentIndex(ids.index(wanted_id) if wanted_id in ids else len(ids) - 1)

    def _describe(self, run: Run | None) -> str:
        if run is None:
            return "No run: the present layout"
        label = self._bench.document.label_of(run)
        return label if run.is_for(self._bench.document.design) else f"{label} (earlier layout)"

    def _request(self) -> tuple[Project, dict[str, Any]]:
        project, run = self._bench.document.project, self._choices[self.runs.currentIndex()]
        self.options.show_for(run.design if run else project.design, project.name)
        arguments = {"run": run, "options": self.options.values()}
        return project if run else replace(project, runs=()), arguments

    def _refresh(self) -> None:
        name, (project, arguments) = self.format.name, self._request()
        self.extent.setText("Preview: working…")
        self.save_button.setEnabled(True)
        self._bench.jobs.start(
            _PREVIEW_LANE,
            lambda progress: preview_of(
                render_export(project, name, progress=progress, **arguments)
            ),
            self._show_preview,
            failed=self._show_refusal,
        )

    def _show_preview(self, preview: Preview) -> None:
        self.preview.setPlainText(preview.opening)
        self.extent.setText(f"Preview: {preview.extent}")
        self._tell("\n".join(preview.warnings), "warning")

    def _show_refusal(self, message: str) -> None:
        self.preview.clear()
        self.extent.setText("Preview")
        self.save_button.setEnabled(False)
        self._tell(message, "danger")

    def _tell(self, text: str, tone: str) -> None:
        self.messages.setText(text)
        self.messages.set_tone(tone)
        self.messages.setVisible(bool(text))

    def _ask_where(self) -> None:
        if not self.options.form.commit():
            return
        chosen = self.format
        filters = f"{chosen.title} (*{chosen.suffix})"
        dialog = file_dialog(
            self._bench, self, "Export", filters, lambda paths: self.save_to(*paths)
        )
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setFileMode(QFileDialog.FileMode.AnyFile)
        dialog.setDefaultSuffix(chosen.suffix)
        stem = file_stem(self._bench.document.project.name)
        dialog.selectFile(f"{stem}-{chosen.name}{chosen.suffix}")
        dialog.open()
