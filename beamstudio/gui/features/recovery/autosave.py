"""Keeping a copy of unsaved work, and offering it after a crash."""

from datetime import datetime
from pathlib import Path
from time import monotonic

from PySide6.QtCore import QObject, QTimer

from beamstudio.gui.features.projects.project_files import ProjectFiles
from beamstudio.gui.features.recovery.recovery_copy import Origin, RecoveryCopy
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.questions import Question
from beamstudio.model.project import Project

_SHORTEST_WAIT_S = 3.0
_MOST_SHARE_OF_TIME = 0.05
_LANE = "autosave"


class Autosave(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        self._files = ProjectFiles.of(bench)
        self._copy = RecoveryCopy()
        self._has_warned = False
        self.timer = QTimer(self, singleShot=True, interval=round(1000 * _SHORTEST_WAIT_S))
        self.timer.timeout.connect(self._write)
        observe(self, self._document.changed, self._follow_document)
        observe(self, self._document.file_changed, self._follow_document)
        bench.closing.connect(self._discard)

    def offer_recovery(self) -> bool:
        """Ask about the newest work that a crash left behind. False if there is none."""
        copy = RecoveryCopy.abandoned()
        if copy is None:
            return False
        when = datetime.fromtimestamp(copy.path.stat().st_mtime)
        text = (
            f"Beam Studio stopped without saving {copy.origin().name}. "
            f"Recover the work as it was on {when:%Y-%m-%d at %H:%M}?"
        )
        question = Question(self._bench, text, ("&Recover", "&Delete it", "Later"))

        def answered() -> None:
            if question.clickedButton() is question.safe:
                self._recover(copy)
            elif question.clickedButton() is question.destructive:
                copy.discard()
                self.offer_recovery()
            else:
                copy.release()

        question.finished.connect(answered)
        question.open()
        return True

    def _recover(self, copy: RecoveryCopy) -> None:
        def read(_: object) -> Project:
            from beamstudio.io.project_file import load_project

            return load_project(copy.path)

        def take(project: Project) -> None:
            if not self._bench.may_leave():
                copy.release()
                return
            origin = copy.origin()
            self._discard()
            # The old copy becomes this window's, so the work is on disk at every moment.
            self._copy, self._files.fingerprint = copy, origin.fingerprint
            self._document.reset(project, Path(origin.path) if origin.path else None, modified=True)
            self._bench.say(f"Recovered {origin.name}. Save it to keep it.")

        def fail(message: str) -> None:
            copy.release()
            self._bench.complain(message)

        self._bench.jobs.start("recover", read, take, failed=fail, purpose=Purpose.INDEPENDENT)

    def _follow_document(self) -> None:
        if not self._document.modified:
            self._discard()
        elif not self.timer.isActive():
            self.timer.start()

    def _write(self) -> None:
        copy, project, path = self._copy, self._document.project, self._document.path
        origin = (
            Origin(path.name, str(path), self._files.fingerprint) if path else Origin(project.name)
        )

        def write(_: object) -> float:
            start = monotonic()
            copy.write(project, origin)
            return monotonic() - start

        self._bench.jobs.start(_LANE, write, self._pace, failed=self._warn, interrupt=False)

    def _pace(self, seconds: float) -> None:
        self._has_warned = False
        self.timer.setInterval(round(1000 * max(_SHORTEST_WAIT_S, seconds / _MOST_SHARE_OF_TIME)))

    def _warn(self, message: str) -> None:
        if not self._has_warned:
            self._bench.say(f"Autosave is not working, so save often. {message}", "warning")
        self._has_warned = True

    def _discard(self) -> None:
        self.timer.stop()
        self._bench.jobs.drop(_LANE)
        self._copy.discard()
