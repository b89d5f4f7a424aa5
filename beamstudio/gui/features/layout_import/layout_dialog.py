"""Previewing a layout file, and correcting how it is read."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QHBoxLayout, QSplitter, QWidget

from beamstudio.gui.features.layout_import.column_table import ColumnTable
from beamstudio.gui.features.layout_import.nodes_preview import NodesPreview
from beamstudio.gui.features.projects.recent import remember
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.fields import Choice
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import Label, column, scrolling, tipped
from beamstudio.io.layouts.column_meanings import understand
from beamstudio.io.layouts.layout_files import load_table
from beamstudio.io.layouts.reading import LayoutReading, interpret
from beamstudio.io.layouts.roles import LENGTH_UNITS, ColumnReading
from beamstudio.io.layouts.summary import summarise
from beamstudio.io.tables.table import TextTable
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.layout import Layout
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.retargeting import remounted
from beamstudio.model.target import Target

_LANE = "layout preview"

Button = QDialogButtonBox.StandardButton


def import_layout(bench: Workbench, path: Path) -> None:
    def preview(table: TextTable) -> None:
        LayoutImportDialog(bench, path, table).open()

    bench.jobs.start("layout", lambda _: load_table(path), preview, title=f"Reading {path.name}")


@dataclass(frozen=True)
class _Attempt:
    columns: tuple[ColumnReading, ...]
    reading: LayoutReading | None = None
    failure: str = ""


def _attempt(
    table: TextTable, unit: str | None, wavelength_m: float, choices: list[str]
) -> _Attempt:
    try:
        reading = interpret(table, unit=unit, wavelength_m=wavelength_m, columns=choices)
    except InputError as error:
        return _Attempt(tuple(understand(table, unit, choices, [])), failure=str(error))
    return _Attempt(reading.columns, reading)


class LayoutImportDialog(QDialog):
    def __init__(self, bench: Workbench, path: Path, table: TextTable) -> None:
        super().__init__(bench)
        self._bench, self._path, self._table = bench, path, table
        self.reading: LayoutReading | None = None
        self._is_reading = self._accepts_when_read = False
        self.setWindowTitle(f"Import {path.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1120, 620)

        self.columns = ColumnTable(table)
        self.plot = NodesPreview()
        panes = QSplitter(childrenCollapsible=False)
        panes.addWidget(self.columns)
        panes.addWidget(self.plot)
        panes.setSizes([6700, 3300])
        self.summary = Label(bold=True)
        self.notes = Label()
        self.notes.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notes.setAlignment(Qt.AlignmentFlag.AlignTop)
        notes = scrolling(self.notes)
        notes.setFixedHeight(6 * self.fontMetrics().lineSpacing())
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel | Button.Reset)
        self.buttons.button(Button.Ok).setText("&Import")
        self.buttons.button(Button.Reset).setToolTip("Go back to what the file itself says")
        parts = (self._options(), panes, self.summary, notes, self.buttons)
        column(*parts, parent=self, margin=12, spacing=8).setStretchFactor(panes, 1)

        self.columns.chosen.connect(self._read)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.buttons.button(Button.Reset).clicked.connect(self._reset)
        observe(self, bench.document.about_to_reset, self.reject)
        self.finished.connect(lambda: bench.jobs.drop(_LANE))
        self._read()

    def _options(self) -> QWidget:
        self.form = SettingsForm(Design, ["frequency_hz"])
        self.form.set_values({"frequency_hz": self._bench.document.design.frequency_hz})
        self.form.edited.connect(self._read)
        self.unit = Choice()
        self.unit.addItem("as in the file", None)
        self.unit.add_values(LENGTH_UNITS)
        self.unit.setToolTip("The unit of every coordinate")
        self.unit.activated.connect(self._choose_unit)
        self.zenith = tipped(QCheckBox("Point the beam at the &zenith"), "As for a telescope")
        options = QWidget()
        row = QHBoxLayout(options)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.form)
        row.addSpacing(12)
        row.addWidget(Label("Lengths", wrap=False))
        row.addWidget(self.unit)
        row.addSpacing(12)
        row.addWidget(self.zenith)
        row.addStretch()
        row.addWidget(
            Label("The nodes replace the present layout; runs are kept.", "muted", wrap=False)
        )
        return options

    def accept(self) -> None:
        if not self.form.commit():
            return
        # Leaving the frequency's field to click Import starts a new reading.
        self._accepts_when_read = self._is_reading
        if self._is_reading or self.reading is None:
            return
        bench, reading = self._bench, self.reading
        document = bench.document
        design = replace(document.design, layout=reading.layout, **self.form.values())
        if self.zenith.isChecked():
            design = replace(design, target=Target(0, 90))
        project = replace(document.project, design=remounted(design))
        if document.path is None and not project.runs:
            project = replace(project, name=self._path.stem)
        document.edit(f"Import {self._path.name}", project)
        bench.pages.setCurrentIndex(0)
        bench.canvas.plot.fit()
        remember(bench, self._path)
        for warning in reading.warnings:
            bench.say(warning, "warning")
        bench.say(f"Imported {self._path.name}: {summarise(reading.layout, self._wavelength_m)}.")
        super().accept()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the frequency's field updates the preview, and does not import."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and self.form.focusWidget() is self.focusWidget()):
            super().keyPressEvent(event)

    @property
    def _wavelength_m(self) -> float:
        return float(SPEED_OF_LIGHT / self.form.values()["frequency_hz"])

    def _choose_unit(self) -> None:
        self.columns.forget_length_units()
        self._read()

    def _reset(self) -> None:
        self.columns.forget_choices()
        self.unit.setCurrentIndex(0)
        self._read()

    def _read(self) -> None:
        self._is_reading, self._accepts_when_read = True, False
        unit = self.unit.currentData()
        request = self._table, unit, self._wavelength_m, self.columns.choices()
        self._bench.jobs.start(_LANE, lambda _: _attempt(*request), self._show)

    def _show(self, attempt: _Attempt) -> None:
        self._is_reading = False
        self.reading = reading = attempt.reading
        self.buttons.button(Button.Ok).setEnabled(reading is not None)
        self.columns.show_readings(attempt.columns)
        self.plot.show_nodes(reading.layout if reading else Layout(np.zeros((0, 3))))
        if reading is None:
            self.summary.setText("The file cannot be read this way")
            self.notes.setText(attempt.failure)
            self.notes.set_tone("danger")
            return
        self.summary.setText(summarise(reading.layout, self._wavelength_m))
        notes = "\n".join(f"•  {warning}" for warning in reading.warnings)
        self.notes.setText(notes or "Nothing had to be assumed.")
        self.notes.set_tone("warning" if notes else "muted")
        if self._accepts_when_read:
            self.accept()
