"""What a model of coupled dipoles works out, and a memory of the latest answers."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from threading import Lock
from typing import Generic, Protocol, TypeVar

import numpy as np

from beamstudio.coupling.dipoles import Dipoles
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.elements.axial import AxialPattern, dipole_pattern
from beamstudio.model.errors import InputError
from beamstudio.model.value import ComplexArray, FloatArray, read_only

_FREE_SPACE_OHMS = 376.73
_MOST_KEPT = 16
_MOST_KEPT_BYTES = 400e6


@dataclass(frozen=True, eq=False)
class CoupledArray:
    """Sources that radiate as the wires do, and the S-matrix for the sources' impedance.

    The manifold gives r E along the wires' own theta unit vector, for 1 V behind that impedance.
    """

    positions: FloatArray
    element: AxialPattern
    currents: ComplexArray
    s_matrix: ComplexArray

    @property
    def nbytes(self) -> int:
        return self.currents.nbytes + self.s_matrix.nbytes

    def manifold(self, distance: float | None = None) -> PointSources:
        if distance is not None and distance <= np.linalg.norm(self.positions, axis=1).max():
            raise InputError("The target's range lies among the dipoles. Make it longer.")
        return PointSources(self.positions, self.element, self.currents, distance)


def coupled_array(
    dipoles: Dipoles,
    places: FloatArray,
    source_length: float,
    moments: ComplexArray,
    feed_amperes: ComplexArray,
) -> CoupledArray:
    """Every wire as sinusoidal sources, `source_length` long, at `places` along it.

    Lengths are in wavelengths. `moments`, (wires, places, ports), multiply `dipole_pattern`; they
    and `feed_amperes`, (wires, ports), are for 1 V at each port in turn.
    """
    positions = dipoles.centres[:, None] + places[:, None] * dipoles.axis
    return CoupledArray(
        positions.reshape(-1, 3),
        dipole_pattern(dipoles.axis, source_length),
        0.5j * _FREE_SPACE_OHMS * moments.reshape(-1, len(dipoles)),
        read_only(np.eye(len(dipoles)) - 2 * dipoles.source_ohm * feed_amperes),
    )


def geometry_key(dipoles: Dipoles) -> Hashable:
    sizes = (dipoles.length, dipoles.radius, dipoles.source_ohm)
    return dipoles.centres.tobytes(), dipoles.axis.tobytes(), sizes


class Bulky(Protocol):
    @property
    def nbytes(self) -> int: ...


T = TypeVar("T", bound=Bulky)


class Recent(Generic[T]):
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
