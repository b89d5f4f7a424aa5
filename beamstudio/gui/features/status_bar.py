"""The status bar: the job in hand, and the shown run's main figures."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from beamstudio.document.standing import Verdict, verdict_of
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.pacer import at_reading_pace
from beamstudio.gui.toolkit.widgets import Gauge, Label, Line, tipped, tooltip
from beamstudio.model.headline import figure_rows
from beamstudio.model.progress import Progress


def install(bench: Workbench) -> None:
    Status(bench)


class Status(QWidget):
    """Fills the window's status bar."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self.hide()
        self._document, self._jobs, self._bar = bench.document, bench.jobs, bench.statusBar()
        self._synthesis = bench.synthesis
        self._activity = Line("text")
        self._progress = Gauge()
        self._progress.setFixedWidth(130)
        self._cancel = tipped(QToolButton(autoRaise=True), "Stop, keeping what is finished (Esc)")
        self._cancel.setText("Cancel")
        self._cancel.clicked.connect(self._jobs.cancel)
        self._warnings = Label(tone="warning", wrap=False)
        self.figures = Label(wrap=False)
        self.verdict = Label(bold=True, wrap=False)
        self.verdict.setContentsMargins(10, 0, 6, 0)
        self._bar.addPermanentWidget(self._activity, 1)
        for widget in (self._progress, self._cancel, self._warnings, self.figures, self.verdict):
            self._bar.addPermanentWidget(widget)
        bench.said.connect(self._flash)
        show_run = at_reading_pace(self, self._show_run)
        observe(self, self._document.current_changed, show_run)
        observe(self, self._document.changed, show_run)
        self._synthesis.failure_changed.connect(show_run)
        self._synthesis.previews.pace_changed.connect(show_run)
        self._jobs.busy_changed.connect(self._follow_busy)
        self._jobs.progressed.connect(self._follow_progress)
        self._follow_busy()

    def _flash(self, text: str, tone: str) -> None:
        """Messages has the whole of a text that does not fit."""
        room = self._bar.width() - self._bar.sizeHint().width() - 24
        self._bar.showMessage(
            self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room), 8000
        )

    def _show_run(self) -> None:
        run = self._document.current
        rows = figure_rows(run) if run else []
        self.figures.setText("    ".join(f"{label} {value}" for label, value in rows))
        changes = self._synthesis.changes
        verdict = verdict_of(run, changes, brief=True) if run else Verdict("", "muted")
        self.verdict.setText(verdict.text)
        self.verdict.set_tone(verdict.tone)
        self.verdict.setToolTip(tooltip(verdict_of(run, changes).text) if run else "")
        warnings = run.warnings if run else ()
        count = len(warnings)
        noun = "warning" if count == 1 else "warnings"
        self._warnings.setText(f"⚠ {count} {noun}   " if count else "")
        self._warnings.setToolTip(tooltip("\n\n".join(warnings)))

    def _follow_busy(self) -> None:
        for widget in (self._activity, self._progress, self._cancel):
            widget.setVisible(self._jobs.busy)
        if self._jobs.busy:
            self._bar.clearMessage()

    def _follow_progress(self, title: str, update: Progress) -> None:
        self._activity.setText(f"{title}: {update.text}" if update.text else title)
        self._progress.set_fraction(update.fraction)
