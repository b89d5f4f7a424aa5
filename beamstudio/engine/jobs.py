"""Work on background threads, with progress and cancellation."""

import logging
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from threading import Event, Lock, Thread
from time import monotonic
from typing import Any

from beamstudio.model.errors import Cancelled, CannotBeMet, InputError
from beamstudio.model.progress import Progress, ProgressCallback, reporting_to

Work = Callable[[ProgressCallback], Any]
Deliver = Callable[[Callable[[], object]], None]
"""Has a callback run on the thread that owns the engine."""

_REPORT_INTERVAL_S = 0.05
_CANCEL_POLL_S = 0.002
_log = logging.getLogger(__name__)


def _ignore(*_: Any) -> None:
    return None


@dataclass(eq=False)
class Job:
    """Work and its callbacks. `ended` comes last, whatever happened.

    If there is a `refused`, it gets a `CannotBeMet` whole, and `failed` is not called.
    """

    work: Work
    done: Callable[[Any], object] = _ignore
    failed: Callable[[str], object] = _ignore
    progressed: Callable[[Progress], None] = _ignore
    ended: Callable[[], None] = _ignore
    refused: Callable[[CannotBeMet], object] | None = None
    stop: Event = field(default_factory=Event)
    dropped: bool = False

    def cancel(self) -> None:
        """Ask the work to stop. If it still returns its best so far, `done` gets that."""
        self.stop.set()

    def drop(self) -> None:
        """Cancel, and deliver nothing more but `ended`."""
        self.dropped = True
        self.stop.set()


def explain(error: BaseException) -> str:
    """A failure as one plain message."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Use fewer nodes, or the region 'cut'."
    return f"Unexpected {type(error).__name__}: {error}"


class Engine:
    """Runs jobs in named lanes. Within a lane a newer job supersedes an older one."""

    def __init__(self, deliver: Deliver) -> None:
        self._deliver = deliver
        self._lock = Lock()
        self._running: dict[str, Job] = {}
        self._waiting: dict[str, Job] = {}
        self._threads: list[Thread] = []
        self._unfinished: dict[Job, str] = {}

    def submit(self, lane: str, job: Job, *, interrupt: bool = True) -> Job:
        """Without `interrupt` a running job may finish first, which keeps a drag fed."""
        if interrupt:
            self.drop(lane)
        self._unfinished[job] = lane
        with self._lock:
            if skipped := self._waiting.pop(lane, None):
                self._end(skipped)
            if lane in self._running:
                self._waiting[lane] = job
            else:
                self._running[lane] = job
                # A daemon, because a long call into LAPACK must not hold up the exit.
                thread = Thread(target=self._serve, args=(lane,), name=lane, daemon=True)
                self._threads = [*filter(Thread.is_alive, self._threads), thread]
                thread.start()
        return job

    def drop(self, lane: str) -> None:
        """Stop a lane's jobs and discard their results, even one that is already on its way."""
        for job, its_lane in self._unfinished.items():
            if its_lane == lane:
                job.drop()

    @property
    def idle(self) -> bool:
        """Whether every job has ended and its callbacks have run."""
        return not self._unfinished

    def close(self, timeout_s: float = 5.0) -> None:
        """Drop every job, and wait for the threads to end."""
        for job in self._unfinished:
            job.drop()
        deadline = monotonic() + timeout_s
        for thread in self._threads:
            thread.join(max(0, deadline - monotonic()))

    def _serve(self, lane: str) -> None:
        while True:
            self._perform(self._running[lane])
            with self._lock:
                if lane not in self._waiting:
                    del self._running[lane]
                    return
                self._running[lane] = self._waiting.pop(lane)

    def _perform(self, job: Job) -> None:
        # Plain reports must not crowd out those with weights to draw.
        last_report = {False: 0.0, True: 0.0}

        def report(update: Progress) -> None:
            if job.stop.is_set():
                raise Cancelled
            plain = update.weights is None
            if monotonic() - last_report[plain] >= _REPORT_INTERVAL_S:
                last_report[plain] = monotonic()
                self._send(job, partial(job.progressed, update))

        try:
            if not job.stop.is_set():
                with reporting_to(report, _CANCEL_POLL_S) as progress:
                    self._send(job, partial(job.done, job.work(progress)))
        except Cancelled:
            pass
        except Exception as error:
            if not isinstance(error, InputError):
                _log.exception("A job failed")
            if isinstance(error, CannotBeMet) and job.refused is not None:
                self._send(job, partial(job.refused, error))
            else:
                self._send(job, partial(job.failed, explain(error)))
        self._end(job)

    def _end(self, job: Job) -> None:
        def end() -> None:
            del self._unfinished[job]
            job.ended()

        self._deliver(end)

    def _send(self, job: Job, callback: Callable[[], object]) -> None:
        self._deliver(lambda: None if job.dropped else callback())
