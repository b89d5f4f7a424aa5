"""Array types, and the base of immutable values that hold arrays."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

FloatArray = NDArray[np.floating[Any]]
ComplexArray = NDArray[np.complexfloating[Any, Any]]
BoolArray = NDArray[np.bool_]
IndexArray = NDArray[np.intp]


class Value:
    """Compares by content. Subclasses are ``@dataclass(frozen=True, eq=False)``."""

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        names = (field.name for field in fields(self) if field.compare)  # type: ignore[arg-type]
        return self is other or all(same(getattr(self, n), getattr(other, n)) for n in names)

    def _freeze(self, name: str, dtype: DTypeLike) -> None:
        """Replace a field by a read-only array, so that no caller can change a kept value."""
        if (given := getattr(self, name)) is not None:
            object.__setattr__(self, name, read_only(given, dtype))


def read_only(values: ArrayLike, dtype: DTypeLike | None = None) -> NDArray[Any]:
    array = np.asarray(values, dtype=dtype)
    if array.flags.writeable:
        array = array.copy()
        array.flags.writeable = False
    return array


def same(first: Any, second: Any) -> bool:
    if first is second:
        return True
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        if not (isinstance(first, np.ndarray) and isinstance(second, np.ndarray)):
            return False
        return np.array_equal(first, second, equal_nan=first.dtype.kind in "fc")
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return first.keys() == second.keys() and all(same(first[k], second[k]) for k in first)
    return bool(first == second)
