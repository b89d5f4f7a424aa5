"""A memory of the latest large results."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, Protocol, TypeVar

_MOST_KEPT = 16
_MOST_KEPT_BYTES = 400e6


class Bulky(Protocol):
    @property
    def nbytes(self) -> int: ...


T = TypeVar("T", bound=Bulky)


class RecentValues(Generic[T]):
    """Keeps the few values last asked for, since every run and redraw poses its problem anew."""

    def __init__(self) -> None:
        self._values: dict[Hashable, T] = {}
        self._lock = Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            value = self._values.get(key)
        if value is None:
            value = make()
        with self._lock:
            self._values.pop(key, None)
            self._values[key] = value
            while len(self._values) > 1 and self._is_overfull():
                del self._values[next(iter(self._values))]
        return value

    def _is_overfull(self) -> bool:
        kept = self._values.values()
        return len(kept) > _MOST_KEPT or sum(value.nbytes for value in kept) > _MOST_KEPT_BYTES
