"""A second process for the previews of a drag.

Drawing and synthesis are both mostly Python, so in one process they take turns, and a drag gets
two thirds of the frames.
"""

from concurrent.futures import BrokenExecutor, Future, wait
from dataclasses import replace
from functools import partial
from typing import Any

from beamstudio.methods.synthesis import synthesize
from beamstudio.model.examples import example
from beamstudio.model.progress import ProgressCallback, checkpoint
from beamstudio.model.run import Run

_POLL_S = 0.05


class Sidecar:
    """Until it is started and free, and if it dies, the work is done in the caller's thread."""

    def __init__(self) -> None:
        self._pool: Any = None
        self._latest: Future[Run] | None = None

    def start(self) -> None:
        from beamstudio.studies.workers import LocalPool

        self._pool = LocalPool(1)
        self._latest = self._pool.submit(synthesize, example("wsn8"))

    @property
    def free(self) -> bool:
        return self._latest is not None and self._latest.done()

    def synthesize(self, call: "partial[Run]", progress: ProgressCallback) -> Run:
        """`call` is `draft` with its arguments, the design first."""
        design = call.args[0]
        # Imported patterns would take longer to send than to use.
        if not self.free or design.solver_data is not None or design.element_pattern is not None:
            return call(progress=progress)
        try:
            self._latest = future = self._pool.submit(call)
            while not wait([future], _POLL_S).done:
                checkpoint()
            run = future.result()
        except BrokenExecutor:
            self._latest = None
            return call(progress=progress)
        return replace(run, design=design if run.design == design else run.design)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.stop()
        self._pool = self._latest = None
