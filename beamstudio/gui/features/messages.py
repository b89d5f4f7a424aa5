"""The Messages tab: a log of notes, warnings and errors."""

from time import strftime

from PySide6.QtGui import QColor, QTextCharFormat
from PySide6.QtWidgets import QFrame, QPlainTextEdit

from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.theme import colours
from beamstudio.model.run import Run


def install(bench: Workbench) -> None:
    bench.add_tab("&Messages", Messages(bench))


class Messages(QPlainTextEdit):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(readOnly=True, maximumBlockCount=2000)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setPlaceholderText("Notes, warnings and errors are listed here.")
        self._synthesis = bench.synthesis
        bench.said.connect(self.note)
        bench.synthesis.finished.connect(self._note_run)
        bench.synthesis.failure_changed.connect(self._note_failure)

    def note(self, text: str, tone: str) -> None:
        style = QTextCharFormat()
        if tone != "text":
            style.setForeground(QColor(getattr(colours(), tone)))
        self.setCurrentCharFormat(style)
        self.appendPlainText(f"{strftime('%H:%M:%S')}  {text}")

    def _note_run(self, run: Run) -> None:
        self.note(f"{run.name} took {run.seconds:.3g} s. {' '.join(run.notes)}", "text")
        for warning in run.warnings:
            self.note(warning, "warning")

    def _note_failure(self) -> None:
        if self._synthesis.failure:
            self.note(self._synthesis.failure, "danger")
