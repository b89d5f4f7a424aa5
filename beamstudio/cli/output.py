"""Tables, JSON and the progress bar."""

import json
import signal
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any

from beamstudio.model.errors import Cancelled
from beamstudio.model.progress import Progress, ProgressCallback, reporting_to

_QUIET_S = 1.0
_BAR_WIDTH = 24


def print_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False))


def print_table(rows: Iterable[Sequence[str]]) -> None:
    table = [list(row) for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def print_settings(settings_type: type) -> None:
    from beamstudio.model.settings import describe

    settings = describe(settings_type).values()
    print_table((item.name, item.show(item.default), item.explanation) for item in settings)


def print_messages(label: str, messages: Iterable[str]) -> None:
    for message in messages:
        print(f"{label}: {message}")


@contextmanager
def progress_bar() -> Iterator[ProgressCallback]:
    """A bar on standard error once work has run for a second. Ctrl+C cancels the work gently."""
    in_place = sys.stderr.isatty()
    due = monotonic() + _QUIET_S
    drawn = False

    def draw(update: Progress) -> None:
        nonlocal due, drawn
        if request.is_set():
            raise Cancelled
        if monotonic() < due:
            return
        due, drawn = monotonic() + (0.1 if in_place else 5), True
        filled = "#" * int(_BAR_WIDTH * update.fraction)
        line = f"[{filled:<{_BAR_WIDTH}}] {update.fraction:4.0%} {update.text}"
        print(f"{line:<79.79}", end="\r" if in_place else "\n", file=sys.stderr, flush=True)

    with _interrupt_request() as request, reporting_to(draw) as report:
        try:
            yield report
        finally:
            if drawn and in_place:
                print(" " * 79, end="\r", file=sys.stderr)


@contextmanager
def _interrupt_request() -> Iterator[threading.Event]:
    """Set by the first Ctrl+C; a second one interrupts as usual."""
    request = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield request
        return

    def interrupted(*_: object) -> None:
        request.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.signal(signal.SIGINT, interrupted)
    try:
        yield request
    finally:
        signal.signal(signal.SIGINT, usual)
