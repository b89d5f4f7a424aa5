"""The shown run under the design's hardware errors, kept up to date while the page is open."""

from dataclasses import replace
from functools import partial
from math import isfinite
from typing import Any

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QWidget

from beamstudio.document.standing import Verdict
from beamstudio.gui.features.studies.study_view import StudyView
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import Label, column, scrolling
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.metrics import METRICS
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.study import Study
from beamstudio.studies.tolerance import ToleranceSettings

_LANE = "tolerance"
_GOOD_PERCENT = 90


class TolerancePage(QWidget):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench, self._document = bench, bench.document
        self._asked: tuple[Any, ...] = ()
        self.errors = SettingsForm(HardwareErrors)
        self.settings = SettingsForm(ToleranceSettings, ["level", "wanted_db", "trials"])
        self.settings.align_labels(self.errors.label_width())
        self.view = StudyView(bench)
        self.headline, self.detail = Label(bold=True), Label(tone="muted")
        self.keep = QPushButton("Keep")
        self.keep.setToolTip("Add this result to the project's studies")
        self.export = QPushButton("Export…")
        self.export.setToolTip("Write the figure or table on show to a file")
        buttons = QHBoxLayout()
        buttons.addWidget(self.keep)
        buttons.addWidget(self.export)
        side = QWidget()
        parts = (Label("Hardware errors", bold=True), self.errors, self.settings)
        column(*parts, buttons, parent=side, margin=0).addStretch()
        panel = scrolling(side)
        panel.setFixedWidth(side.minimumSizeHint().width() + 3 * self.fontMetrics().height())
        results = QWidget()
        column(self.headline, self.detail, self.view, parent=results, margin=0, spacing=3)
        results.layout().setStretch(2, 1)  # type: ignore[union-attr]
        results.layout().addStretch()  # type: ignore[union-attr]
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 8, 8, 8)
        row.addWidget(panel)
        row.addWidget(results, 1)

        self.errors.edited.connect(self._edit_errors)
        self.settings.edited.connect(self._refresh)
        self.keep.clicked.connect(self._keep)
        self.export.clicked.connect(self.view.export)
        observe(self, self._document.about_to_reset, self._forget_project)
        observe(self, self._document.design_changed, self._refresh)
        observe(self, self._document.current_changed, self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not self.view.isEnabled():
            self._bench.jobs.drop(_LANE)
            self._asked = ()
        super().hideEvent(event)

    def _forget_project(self) -> None:
        self._asked = ()
        self._offer(False)
        self._explain("")

    def _edit_errors(self, name: str) -> None:
        design = replace(self._document.design, errors=HardwareErrors(**self.errors.values()))
        self._document.edit_design(f"Change {self.errors.label(name).lower()}", design)

    def _refresh(self) -> None:
        run, design = self._document.current, self._document.design
        self.errors.wavelength_m = design.wavelength_m
        self.errors.set_values(vars(design.errors))
        settings = self._settings_in_force()
        subject = None if run is None else (run.id, run.name)
        asked = (subject, design.errors, settings)
        if not self.isVisible() or asked == self._asked:
            return
        self._asked = asked
        self._offer(False)
        if run is None:
            self._bench.jobs.drop(_LANE)
            self._explain("Run a method to see how its result stands up to hardware errors.")
            return

        def work(progress: ProgressCallback) -> Study:
            from beamstudio.studies.catalog import run_study

            study = run_study(run, "tolerance", settings, errors=design.errors, progress=progress)
            return replace(study, name=f"Tolerance of {run.name}")

        def ended() -> None:
            if self._asked is asked and job.stop.is_set() and not self.view.isEnabled():
                self._asked = ()
                self._explain("Cancelled. Change a setting, or open this page again, to restart.")

        job = self._bench.jobs.start(
            _LANE,
            work,
            partial(self._show, settings),
            title="Tolerance",
            failed=self._explain,
            ended=ended,
        )

    def _settings_in_force(self) -> dict[str, Any]:
        """The present design's level is the one to meet, as its errors are the ones to bear."""
        settings = self.settings.values()
        by_sidelobe = ToleranceSettings(**settings).metric == "peak_sidelobe_db"
        level_db = self._document.design.demands.sidelobe_db if by_sidelobe else None
        field = self.settings.editors["wanted_db"]
        assert isinstance(field, QLineEdit)
        field.setPlaceholderText("none" if level_db is None else f"{level_db:g}")
        return settings if settings["wanted_db"] is not None else settings | {"wanted_db": level_db}

    def _offer(self, ready: bool) -> None:
        for widget in (self.view, self.keep, self.export, self.headline):
            widget.setEnabled(ready)

    def _explain(self, text: str) -> None:
        self.view.hide()
        self.headline.clear()
        self.detail.setText(text)

    def _show(self, settings: dict[str, Any], study: Study) -> None:
        self.view.show_study(study)
        self.view.show()
        self._offer(True)
        yields = _rows_with(study, "percent")
        if not yields:
            self.headline.setText("This pattern has no such level, so there is no yield.")
            self.headline.set_tone("text")
            self.detail.clear()
            return
        key = ToleranceSettings(**settings).metric
        level = next(row for row in _rows_with(study, "p50") if row["metric"] == key)
        verdict = _rise(key, level) if settings["wanted_db"] is None else _yield(key, yields[0])
        self.headline.setText(verdict.text)
        self.headline.set_tone(verdict.tone)
        shown = METRICS[key].format
        self.detail.setText(
            f"{METRICS[key].label}: {shown(level['designed'])} as designed, {shown(level['p50'])} "
            f"typically, and {shown(level['p95'])} or better in 95 %."
        )

    def _keep(self) -> None:
        if (study := self.view.study) is not None:
            self._document.edit("Keep a tolerance study", self._document.project.with_study(study))
            self._bench.say(f"'{self._document.project.studies[-1].name}' is kept under Studies.")
            self.keep.setEnabled(False)


def _rise(key: str, level: dict[str, Any]) -> Verdict:
    """Without a level to meet there is nothing to praise or blame."""
    name = METRICS[key].label.lower()
    if level["p50"] is None or not isfinite(rise_db := level["p50"] - level["designed"]):
        return Verdict(f"Most built arrays have no {name}", "text")
    way = "raise" if rise_db > -0.005 else "lower"
    return Verdict(f"Errors typically {way} the {name} by {abs(rise_db):.2f} dB", "text")


def _yield(key: str, passing: dict[str, Any]) -> Verdict:
    percent = passing["percent"]
    share = f"{percent:.1f} % of built arrays reach {METRICS[key].format(passing['wanted_db'])}"
    if percent >= _GOOD_PERCENT:
        return Verdict(f"Met: {share}", "good")
    return Verdict(f"Missed: {share}", "warning" if percent >= 50 else "danger")


def _rows_with(study: Study, key: str) -> list[dict[str, Any]]:
    """The rows of the first table that has a column with this key, if there is one."""
    for table in study.tables:
        if any(table_column.key == key for table_column in table.columns):
            return table.rows()
    return []
