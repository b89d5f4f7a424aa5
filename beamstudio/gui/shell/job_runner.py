"""The engine, with its callbacks brought to the GUI thread."""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal, Slot

from beamstudio.document.document import Document
from beamstudio.engine.jobs import Engine, Job, Work
from beamstudio.gui.toolkit.observing import observe
from beamstudio.model.errors import CannotBeMet
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.pattern.threads import single_threaded


class Purpose(Enum):
    """What a job is for, which decides its fate when another project is opened."""

    VIEW = auto()
    """It shows or reads something for this project, and is dropped."""
    RESULT = auto()
    """It makes a run or a study. It is dropped too, so the user is asked first."""
    INDEPENDENT = auto()
    """It is not tied to the open project, as with writing an export, and goes on."""


class Jobs(QObject):
    """`work(progress)` runs on a thread and must not touch Qt; all callbacks run on the GUI's."""

    busy_changed = Signal()
    job_ended = Signal()
    progressed = Signal(str, object)
    failed = Signal(str)
    _arrived = Signal(object)

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._arrived.connect(self._call, Qt.ConnectionType.QueuedConnection)
        self._engine = Engine(self._deliver)
        self._titled: dict[Job, str] = {}
        self._purposes: dict[Job, Purpose] = {}
        self._closed = False
        observe(self, document.about_to_reset, self._drop_jobs_of_project)

    def start(
        self,
        lane: str,
        work: Work,
        done: Callable[[Any], object],
        *,
        title: str = "",
        purpose: Purpose = Purpose.VIEW,
        failed: Callable[[str], object] | None = None,
        refused: Callable[[CannotBeMet], object] | None = None,
        progressed: Callable[[Progress], object] | None = None,
        ended: Callable[[], object] | None = None,
        interrupt: bool = True,
    ) -> Job:
        """A newer job in a lane supersedes the older. One with a `title` shows in the status bar
        and obeys Cancel. Without `failed`, the user gets the message in a box.
        """

        def report(update: Progress) -> None:
            if job in self._titled:
                self.progressed.emit(self._titled[job], update)
            if progressed is not None:
                progressed(update)

        def end() -> None:
            del self._purposes[job]
            if job in self._titled:
                del self._titled[job]
                self.busy_changed.emit()
            if ended is not None:
                ended()
            self.job_ended.emit()

        job = Job(
            work if title else partial(_on_one_thread, work),
            done,
            failed or self.failed.emit,
            report,
            end,
            refused,
        )
        if self._closed:
            return job
        self._purposes[job] = purpose
        if title:
            self.entitle(job, title)
        return self._engine.submit(lane, job, interrupt=interrupt)

    def entitle(self, job: Job, title: str) -> None:
        """Show an unfinished job in the status bar, and let Cancel stop it."""
        self._titled[job] = title
        self.busy_changed.emit()
        self.progressed.emit(title, Progress(0.0))

    @property
    def busy(self) -> bool:
        """Whether there is a job for Cancel to stop."""
        return bool(self._titled)

    @property
    def idle(self) -> bool:
        return self._engine.idle

    @property
    def unfinished_results(self) -> list[Job]:
        """The jobs that will still add a run or a study to the project."""
        return [
            job
            for job, purpose in self._purposes.items()
            if purpose is Purpose.RESULT and not job.dropped
        ]

    def cancel(self) -> None:
        for job in self._titled:
            job.cancel()
        self._titled.clear()
        self.busy_changed.emit()

    def drop(self, lane: str) -> None:
        self._engine.drop(lane)

    def close(self) -> None:
        self._closed = True
        self._engine.close()

    def _drop_jobs_of_project(self) -> None:
        for job, purpose in self._purposes.items():
            if purpose is not Purpose.INDEPENDENT:
                job.drop()
                self._titled.pop(job, None)
        self.busy_changed.emit()

    def _deliver(self, callback: Callable[[], object]) -> None:
        if not self._closed:
            self._arrived.emit(callback)

    @Slot(object)
    def _call(self, callback: Callable[[], object]) -> None:
        if not self._closed:
            callback()


def _on_one_thread(work: Work, progress: ProgressCallback) -> Any:
    """Idle BLAS threads would spin on the cores that the window needs."""
    with single_threaded:
        return work(progress)
