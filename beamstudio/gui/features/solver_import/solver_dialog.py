"""Choose a solver's files, see how they were understood, and keep them in the project."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QHBoxLayout,
    QListWidget,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
)

from beamstudio.gui.shell.file_dialogs import file_dialog
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import Label, column
from beamstudio.io.solver_files import ImportOptions
from beamstudio.io.solver_files.importing import import_into_project
from beamstudio.model.design import Design

_LANE = "solver import"
_FILTER = "Solver results (*.csv *.tab *.ffd *.txt *.xml *.json *.out *.s*p *.ts)"
_ABOUT = (
    "Add the results folder that the HFSS script wrote, or single files: an HFSS report, .ffd "
    "patterns or their index, CST far-field text, NEC output, Touchstone or Edit Sources."
)
_PARTS = {
    "embedded": "embedded patterns",
    "total": "the array's pattern",
    "s_matrix": "an S-matrix",
}


class SolverImportDialog(QDialog):
    """The files are read whenever the choice changes; Import only keeps what was read."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        self._paths: list[Path] = []
        self._read: tuple[Design, list[str]] | None = None
        self.setWindowTitle("Import solver results")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setAcceptDrops(True)
        self.resize(680, 560)

        self.held = _held_label(bench.document.design)
        self.files = QListWidget()
        self.files.setToolTip("The files to read, which can also be dropped here")
        self.files.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.files.setTextElideMode(Qt.TextElideMode.ElideLeft)
        self.files.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.form = SettingsForm(ImportOptions)
        self.bar = QProgressBar()
        self.notes = QPlainTextEdit(readOnly=True)
        self.notes.setTabChangesFocus(True)
        self.refusal = Label(tone="danger")
        self.use = QCheckBox("Design with the embedded patterns from now on")
        self.use.setChecked(True)
        self.use.setToolTip("Set the coupling model to 'imported'")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = buttons.addButton("&Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setToolTip("Keep these results in the project")
        layout = column(
            *(Label(_ABOUT, "muted"), self.held, self.files, self._file_buttons(), self.form),
            *(Label("What was read", bold=True), self.bar, self.refusal, self.notes),
            *(self.use, buttons),
            parent=self,
            margin=12,
            spacing=8,
        )
        layout.setStretchFactor(self.files, 1)
        layout.setStretchFactor(self.notes, 2)

        buttons.accepted.connect(self._keep)
        buttons.rejected.connect(self.reject)
        self.form.edited.connect(self._start_reading)
        observe(self, bench.document.about_to_reset, self.reject)
        self.finished.connect(lambda: bench.jobs.drop(_LANE))
        self._start_reading()

    def add(self, paths: list[Path]) -> None:
        self._list([*self._paths, *paths])

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.add([Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()])

    def _file_buttons(self) -> QHBoxLayout:
        row, mode = QHBoxLayout(), QFileDialog.FileMode
        for text, tip, slot in (
            ("Add &files…", "Choose one or more files", partial(self._choose, mode.ExistingFiles)),
            ("Add f&older…", "Read all the results in it", partial(self._choose, mode.Directory)),
            ("&Remove", "Take the selected files off the list", self._remove),
        ):
            button = QPushButton(text, autoDefault=False)
            button.setToolTip(tip)
            button.clicked.connect(lambda _=False, slot=slot: slot())
            row.addWidget(button)
        row.addStretch(1)
        return row

    def _choose(self, mode: QFileDialog.FileMode) -> None:
        dialog = file_dialog(self._bench, self, "Solver results", _FILTER, self.add)
        dialog.setFileMode(mode)
        dialog.open()

    def _remove(self) -> None:
        rows = {index.row() for index in self.files.selectedIndexes()}
        self._list([path for row, path in enumerate(self._paths) if row not in rows])

    def _list(self, paths: list[Path]) -> None:
        self._paths = list(dict.fromkeys(paths))
        self.files.clear()
        self.files.addItems([str(path) for path in self._paths])
        self._start_reading()

    def _start_reading(self) -> None:
        self._show(None)
        document, paths, options = self._bench.document, self._paths, self.form.values()
        project, shown = document.project, document.current
        if not paths:
            self._bench.jobs.drop(_LANE)
            return
        self.bar.setValue(0)
        self.bar.show()
        self._bench.jobs.start(
            _LANE,
            lambda progress: import_into_project(project, paths, options, progress, shown),
            self._show,
            failed=partial(self._show, None),
            progressed=lambda update: self.bar.setValue(round(100 * update.fraction)),
        )

    def _show(self, read: tuple[Design, list[str]] | None, refusal: str = "") -> None:
        self._read = read
        self.bar.hide()
        self.refusal.setText(refusal)
        self.refusal.setVisible(bool(refusal))
        self.notes.setPlainText("\n".join(f"• {note}" for note in read[1]) if read else "")
        self.notes.setPlaceholderText("" if self._paths else "Nothing is chosen yet.")
        self.import_button.setEnabled(read is not None)
        self.use.setEnabled(read is not None and self._brings_embedded(read[0]))

    def _brings_embedded(self, design: Design) -> bool:
        before, after = _embedded_of(self._bench.document.design), _embedded_of(design)
        return after is not None and after is not before

    def _keep(self) -> None:
        if not self.form.commit() or self._read is None:
            return
        design, notes = self._read
        if self.use.isEnabled() and self.use.isChecked():
            design = replace(design, coupling="imported")
        self._bench.document.edit_design("Import solver results", design)
        for note in reversed(notes):
            self._bench.say(note)
        self.accept()


def _embedded_of(design: Design) -> object:
    return None if design.solver_data is None else design.solver_data.embedded


def _held_label(design: Design) -> Label:
    data = design.solver_data
    parts = [words for part, words in _PARTS.items() if getattr(data, part, None) is not None]
    held = f"The project holds {', '.join(parts) or 'no solver results yet'}."
    if design.solver_data_is_stale:
        stale = "They are stale, since the nodes or the frequency changed, and will be replaced."
        return Label(f"{held} {stale}", "warning")
    return Label(held)
