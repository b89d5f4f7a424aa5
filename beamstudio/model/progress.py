"""Progress reports. The one way to cancel work is for its callback to raise `Cancelled`."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf
from time import monotonic
from typing import TYPE_CHECKING

from beamstudio.model.errors import Cancelled

if TYPE_CHECKING:
    from beamstudio.model.design import Design
    from beamstudio.model.value import ComplexArray, FloatArray


@dataclass(frozen=True, eq=False)
class Progress:
    """How far a job has come.

    A method adds its history and its best weights so far, one for each node that is switched on;
    `design` is theirs if it is not the one that was asked about.
    """

    fraction: float
    text: str = ""
    weights: "ComplexArray | None" = None
    history: "FloatArray | None" = None
    design: "Design | None" = None


ProgressCallback = Callable[[Progress], None]
"""Receives reports, and raises `Cancelled` to stop the work."""

_POLL_S = 0.1
_CHUNK_TERMS = 32_768  # small enough to stay in the processor's cache


class _Reporter:
    """Passes reports on to a callback, and repeats the latest when the work is quiet.

    Once the callback has raised `Cancelled`, so does every later report or poll.
    """

    def __init__(
        self, callback: ProgressCallback, poll_s: float, outer: "_Reporter | None"
    ) -> None:
        self._callback = callback
        self._poll_s = poll_s
        self._outer = outer
        self._latest = Progress(0.0, "Setting up")
        self._due = monotonic() + self._poll_s
        self._cancelled = False

    def __call__(self, update: Progress) -> None:
        if self._cancelled:
            raise Cancelled
        # A callback that is running hears no repeats.
        self._latest, self._due = update, inf
        try:
            self._callback(update)
        except Cancelled:
            self._cancelled = True
            raise
        self._due = monotonic() + self._poll_s

    def poll(self) -> None:
        if self._cancelled or monotonic() >= self._due:
            self(Progress(self._latest.fraction, self._latest.text))
        if self._outer is not None:
            self._outer.poll()


_reporter: ContextVar[_Reporter | None] = ContextVar("reporter", default=None)


def checkpoint() -> None:
    """Give the callback of `reporting_to` a chance to raise `Cancelled`. Long loops call it."""
    if (reporter := _reporter.get()) is not None:
        reporter.poll()


def silent(_: Progress) -> None:
    """The callback of a caller that wants no reports."""
    checkpoint()


@contextmanager
def reporting_to(
    progress: ProgressCallback | None, poll_s: float | None = None
) -> Iterator[ProgressCallback]:
    """Let `progress` cancel the block, which reports through the callback that is yielded.

    While the block is quiet, `progress` hears the latest report again every `poll_s` seconds.
    """
    if progress is None:
        yield silent
        return
    reporter = _Reporter(progress, _POLL_S if poll_s is None else poll_s, _reporter.get())
    with _polling(reporter):
        yield reporter


def uninterrupted() -> AbstractContextManager[None]:
    """Shield a block, such as the measuring of a cancelled run's best weights."""
    return _polling(None)


@contextmanager
def _polling(reporter: _Reporter | None) -> Iterator[None]:
    token = _reporter.set(reporter)
    try:
        yield
    finally:
        _reporter.reset(token)


def chunks(rows: int, width: int, terms: int = _CHUNK_TERMS) -> Iterator[slice]:
    """Slices of a rows-by-width computation, with a chance to cancel before each."""
    step = max(1, terms // max(width, 1))
    for start in range(0, rows, step):
        checkpoint()
        yield slice(start, start + step)
