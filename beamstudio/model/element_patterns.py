"""The far field of one element, mounted and at one frequency.

The field is ``amplitude(u) * polarisation(u)``. The squared amplitude is the directivity, which is
the realised gain of a lossless, matched element.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from beamstudio.model.geometry import frame_about, spherical_basis
from beamstudio.model.interpolation import TableField
from beamstudio.model.progress import chunks
from beamstudio.model.value import ComplexArray, FloatArray


class ElementPattern(ABC):
    """Directions are unit vectors of shape (count, 3).

    `size` is the aperture, in wavelengths, of a source with as much angular detail. Unless the
    pattern is `polarised`, its polarisation is not known, and the field is given as E-theta.
    """

    size: float
    polarised: bool

    @abstractmethod
    def __call__(self, directions: FloatArray) -> FloatArray:
        """The amplitude."""

    @abstractmethod
    def polarisation(self, directions: FloatArray) -> ComplexArray | FloatArray:
        """Unit vectors along the electric field, (count, 3), with the element's own phase."""

    @property
    @abstractmethod
    def frame(self) -> FloatArray:
        """Three orthonormal rows. The pattern may end abruptly at their equator."""


@dataclass(frozen=True, eq=False)
class AxialPattern(ElementPattern):
    """An amplitude that depends only on the cosine of the angle from `axis`.

    If it is `polarised`, the field is that of a current along the axis.
    """

    axis: FloatArray
    amplitude: Callable[[FloatArray], FloatArray]
    size: float
    polarised: bool

    def __call__(self, directions: FloatArray) -> FloatArray:
        return self.amplitude(np.clip(directions @ self.axis, -1, 1))

    def polarisation(self, directions: FloatArray) -> FloatArray:
        if not self.polarised:
            return spherical_basis(directions)[:, 0]
        away = directions * (directions @ self.axis)[:, None] - self.axis
        return away / np.maximum(np.linalg.norm(away, axis=1, keepdims=True), 1e-300)

    @property
    def frame(self) -> FloatArray:
        return frame_about(self.axis)


@dataclass(frozen=True, eq=False)
class TablePattern(ElementPattern):
    """The one pattern in a table, times `scale`."""

    table: TableField
    scale: float
    size: float
    polarised: bool

    def __call__(self, directions: FloatArray) -> FloatArray:
        amplitude = np.empty(len(directions))
        for rows in chunks(len(directions), 1):
            amplitude[rows] = np.linalg.norm(self.table(directions[rows])[..., 0], axis=1)
        return self.scale * amplitude

    def polarisation(self, directions: FloatArray) -> ComplexArray | FloatArray:
        if not self.polarised:
            return spherical_basis(directions)[:, 0]
        parts = self.table(directions)[..., 0]
        parts /= np.maximum(np.linalg.norm(parts, axis=1, keepdims=True), 1e-300)
        return np.einsum("dp,dpc->dc", parts, self.table.unit_vectors(directions))

    @property
    def frame(self) -> FloatArray:
        return self.table.rotation.T
