"""Computing the results that are shown without being kept."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication

from beamstudio.engine.drafts import draft
from beamstudio.engine.jobs import Job
from beamstudio.engine.sidecar import Sidecar
from beamstudio.gui.shell.job_runner import Jobs
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run

_LANE = "preview"
_SLOW_AFTER_MS = 700
_RELEASE_POLL_MS = 30


class Previews(QObject):
    """Quick previews take turns, so that a drag or a held key gets a stream of them.

    One that proves slow gives way to the next, and shows in the status bar, where Cancel stops it.
    A drag gets drafts, or none while previews are slow, and a whole preview when it ends.

    `arrived(call, run)` and `refused(call, CannotBeMet)` name the call that they answer.
    """

    arrived = Signal(object, object)
    refused = Signal(object, object)
    failed = Signal(str)
    pace_changed = Signal()

    def __init__(self, jobs: Jobs, sidecar: Sidecar) -> None:
        super().__init__(jobs)
        self._jobs, self._sidecar = jobs, sidecar
        self._unfinished = 0
        self._latest: tuple[partial[Run], Job] | None = None
        self._after_drag: partial[Run] | None = None
        self.slow = self.awaits_release = self._is_queued = self._expects_slow = False
        self._slow_timer = QTimer(self, singleShot=True, interval=_SLOW_AFTER_MS)
        self._slow_timer.timeout.connect(self._handle_slow_preview)
        self._release_timer = QTimer(self, interval=_RELEASE_POLL_MS)
        self._release_timer.timeout.connect(self._finish_drag)

    @property
    def pending(self) -> bool:
        return self._latest is not None or self._after_drag is not None

    @property
    def behind(self) -> bool:
        """Whether the next preview will not come at once."""
        return self.slow or self.awaits_release

    def expect(self, seconds: float) -> None:
        """Learn from a kept run how long its method takes."""
        self._expects_slow = 1000 * seconds > _SLOW_AFTER_MS

    def start(self, call: "partial[Run]") -> None:
        """`call` is `synthesize` with its arguments."""
        if not QGuiApplication.mouseButtons():
            self._after_drag = None
            self._submit(call, interrupt=self.behind)
            self._set_pace(slow=self.slow or self.awaits_release)
            return
        self._after_drag = call
        self._release_timer.start()
        if self._expects_slow:
            self._wait_for_release()
        else:
            self._submit(call, interrupt=False)

    def stop(self) -> None:
        self._jobs.drop(_LANE)
        self._latest = self._after_drag = None
        self._set_pace()

    def _submit(self, call: "partial[Run]", *, interrupt: bool) -> None:
        dragging = self._after_drag is not None

        def work(progress: ProgressCallback) -> Run:
            if not dragging:
                return call(progress=progress)
            return self._sidecar.synthesize(partial(draft, *call.args, **call.keywords), progress)

        self._is_queued = bool(self._unfinished) and not interrupt
        self._unfinished += 1
        job = self._jobs.start(
            _LANE,
            work,
            partial(self._deliver, call),
            failed=self.failed.emit,
            refused=partial(self.refused.emit, call),
            ended=self._note_end,
            interrupt=interrupt,
        )
        self._latest = call, job
        if interrupt or not self._slow_timer.isActive():
            self._slow_timer.start()

    def _wait_for_release(self) -> None:
        self._jobs.drop(_LANE)
        self._latest = None
        self._set_pace(awaits_release=True)

    def _finish_drag(self) -> None:
        if not QGuiApplication.mouseButtons():
            self._release_timer.stop()
            if self._after_drag is not None:
                self.start(self._after_drag)

    def _deliver(self, call: "partial[Run]", run: Run) -> None:
        self._expects_slow = not self._slow_timer.isActive()
        self._slow_timer.start()
        self.arrived.emit(call, run)
        self._set_pace()

    def _note_end(self) -> None:
        self._unfinished -= 1
        if self._unfinished <= 1:
            self._is_queued = False
        if not self._unfinished:
            self._slow_timer.stop()
            self._latest = None
            self._set_pace(awaits_release=self.awaits_release)

    def _handle_slow_preview(self) -> None:
        if self._latest is None:
            return
        self._expects_slow = True
        if self._after_drag is not None:
            self._wait_for_release()
        elif self._is_queued:
            # The slow one is out of date, and its successor may well be quick.
            self._submit(self._latest[0], interrupt=True)
        else:
            self._jobs.entitle(self._latest[1], "Preview")
            self._set_pace(slow=True)

    def _set_pace(self, *, slow: bool = False, awaits_release: bool = False) -> None:
        if (slow, awaits_release) != (self.slow, self.awaits_release):
            self.slow, self.awaits_release = slow, awaits_release
            self.pace_changed.emit()
