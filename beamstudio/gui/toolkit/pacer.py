"""Limiting how often a drag is handled, which leaves time for the workers that follow it."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QGuiApplication

_FRAME_MS = 24
_READING_MS = 200


class Pacer(QObject):
    """Does the latest thing that was asked of it, at most once a frame."""

    def __init__(self, parent: QObject, frame_ms: int = _FRAME_MS) -> None:
        super().__init__(parent)
        self._waiting: Callable[[], object] | None = None
        self._timer = QTimer(
            self, singleShot=True, interval=frame_ms, timerType=Qt.TimerType.PreciseTimer
        )
        self._timer.timeout.connect(self.flush)

    def ask(self, action: Callable[[], object]) -> None:
        self._waiting = action
        if not self._timer.isActive():
            self.flush()

    def flush(self) -> None:
        action, self._waiting = self._waiting, None
        if action is not None:
            self._timer.start()
            action()


def at_reading_pace(owner: QObject, refresh: Callable[[], object]) -> Callable[[], None]:
    """A slot for text, which is slow to lay out and which nobody reads at every frame of a drag."""
    pacer = Pacer(owner, _READING_MS)

    def slot() -> None:
        pacer.ask(refresh)
        if not QGuiApplication.mouseButtons():
            pacer.flush()

    return slot
