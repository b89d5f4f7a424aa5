"""Computing the results that are shown without being kept."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from beamstudio.engine.jobs import Job
from beamstudio.engine.sidecar import Sidecar
from beamstudio.gui.shell.job_runner import Jobs
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run

_LANE = "preview"
_SLOW_AFTER_MS = 700


class Previews(QObject):
    """Quick previews take turns, so that a drag or a held key gets a stream of them.

    One that proves slow gives way to the next, and shows in the status bar, where Cancel stops it.
    """

    arrived = Signal(object)
    failed = Signal(str)
    slow_changed = Signal()

    def __init__(self, jobs: Jobs, sidecar: Sidecar) -> None:
        super().__init__(jobs)
        self._jobs, self._sidecar = jobs, sidecar
        self._unfinished = 0
        self._latest: tuple[partial[Run], Job] | None = None
        self.slow = self._is_queued = False
        self._slow_timer = QTimer(self, singleShot=True, interval=_SLOW_AFTER_MS)
        self._slow_timer.timeout.connect(self._handle_slow_preview)

    @property
    def pending(self) -> bool:
        return self._latest is not None

    def start(self, call: "partial[Run]", *, interrupt: bool = False) -> None:
        """`call` is `synthesize` with its arguments."""
        dragging = bool(QGuiApplication.mouseButtons())

        def work(progress: ProgressCallback) -> Run:
            return self._sidecar.synthesize(call, progress) if dragging else call(progress=progress)

        if self.slow and not dragging:
            interrupt = True
        self._is_queued = bool(self._unfinished) and not interrupt
        self._unfinished += 1
        job = self._jobs.start(
            _LANE,
            work,
            self._deliver,
            failed=self.failed.emit,
            ended=self._note_end,
            interrupt=interrupt,
        )
        self._latest = call, job
        if not self._slow_timer.isActive():
            self._slow_timer.start()

    def stop(self) -> None:
        self._jobs.drop(_LANE)
        self._latest = None

    def _deliver(self, run: Run) -> None:
        self._slow_timer.start()
        self._set_slow(False)
        self.arrived.emit(run)

    def _note_end(self) -> None:
        self._unfinished -= 1
        if self._unfinished <= 1:
            self._is_queued = False
        if not self._unfinished:
            self._slow_timer.stop()
            self._latest = None
            self._set_slow(False)

    def _handle_slow_preview(self) -> None:
        if self._latest is None:
            return
        if QGuiApplication.mouseButtons():
            self._slow_timer.start()
            return
        if self._is_queued:
            # The slow one is out of date, and its successor may well be quick.
            self.start(self._latest[0], interrupt=True)
        else:
            self._jobs.entitle(self._latest[1], "Preview")
            self._set_slow(True)

    def _set_slow(self, slow: bool) -> None:
        if slow != self.slow:
            self.slow = slow
            self.slow_changed.emit()
