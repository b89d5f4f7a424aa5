"""Connecting the window to the document's signals, which are not Qt's."""

from collections.abc import Callable

from psygnal import SignalInstance
from PySide6.QtCore import QObject, Signal


class _Relay(QObject):
    fired = Signal()

    def fire(self) -> None:
        self.fired.emit()


def observe(owner: QObject, signal: SignalInstance, slot: Callable[[], object]) -> None:
    """Call `slot` at each signal, until `owner` is deleted.

    The call goes through a Qt signal, so an exception in one slot is reported like any other, and
    the other slots still run. psygnal's own `connect` would stop at the first exception.
    """
    relay = _Relay(owner)
    relay.fired.connect(slot)
    # psygnal holds the relay weakly, so it lets go when the owner deletes it.
    signal.connect(relay.fire, check_nargs=False)
