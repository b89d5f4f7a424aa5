"""A pattern of its own for each port, with its phase referred to that port's node."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from beamstudio.manifolds.own_phase import feed_phasors
from beamstudio.manifolds.polarisation import CoPolarisation, Dominant, Vertical
from beamstudio.model.element_patterns import ElementPattern
from beamstudio.model.geometry import fibonacci_sphere, spherical_basis
from beamstudio.model.imported import PatternTable
from beamstudio.model.interpolation import TableField, field_of
from beamstudio.model.value import ComplexArray, FloatArray

_SAMPLE_DIRECTIONS = 600
_LEAST_SIZE = 0.5
_PLAUSIBLE_TOTAL_EFFICIENCY = (0.02, 1.1)


class PortPatterns(ABC):
    """The attributes are as those of `FarField` and `ElementPattern`."""

    ports: int
    size: float
    realised: bool
    polarised: bool
    table: TableField | None = None

    @abstractmethod
    def __call__(self, directions: FloatArray) -> ComplexArray:
        """E-theta and E-phi, (directions, 2, ports)."""

    def basis(self, directions: FloatArray) -> FloatArray:
        return spherical_basis(directions)

    @cached_property
    def own_polarisation(self) -> CoPolarisation:
        if not self.polarised:
            return Vertical()
        directions = fibonacci_sphere(_SAMPLE_DIRECTIONS)
        return Dominant.of(directions, self.basis(directions), self(directions))

    @property
    def feed_phasors(self) -> ComplexArray | None:
        """Phases that the ports have in every direction, if they differ by nothing more."""
        return None


class TurnedElements(PortPatterns):
    """One element, turned by a rotation R for each port: E(u) = R E0(R^T u)."""

    realised = False

    def __init__(self, element: ElementPattern, rotations: FloatArray) -> None:
        self._element = element
        self._rotations, self._rotation_of_port = np.unique(rotations, axis=0, return_inverse=True)
        self.ports, self.polarised = len(rotations), element.polarised
        self.size = max(element.size, _LEAST_SIZE)

    def __call__(self, directions: FloatArray) -> ComplexArray:
        local = directions @ self._rotations
        flat = local.reshape(-1, 3)
        amplitude = self._element(flat).reshape(local.shape[:2]).T
        fields = np.zeros((len(directions), 2, len(self._rotations)), complex)
        if self.polarised:
            vectors = self._element.polarisation(flat).reshape(local.shape)
            vectors = vectors @ self._rotations.swapaxes(1, 2)
            fields[:] = amplitude[:, None] * (self.basis(directions) @ vectors.transpose(1, 2, 0))
        else:
            fields[:, 0] = amplitude
        return fields[..., self._rotation_of_port.ravel()]


class EmbeddedPatterns(PortPatterns):
    """A solver's pattern of each port, driven alone while the others are terminated.

    The field of any weights is their weighted sum, coupling included (Pozar 1994, The active
    element pattern). They are `realised` if their unit is known and their level is plausible.
    """

    polarised = True
    size = _LEAST_SIZE
    table: TableField

    def __init__(self, table: PatternTable) -> None:
        self.table = field = field_of(table)
        self.ports = field.patterns
        factor = table.gain_factor
        self.total_efficiency: float | None = None
        if factor is not None and not field.is_cut:
            self.total_efficiency = factor * field.mean_power
        least, most = _PLAUSIBLE_TOTAL_EFFICIENCY
        if self.total_efficiency is not None and not least <= self.total_efficiency <= most:
            factor = None
        self.realised = factor is not None
        self._scale = (factor or 1 / field.mean_power) ** 0.5

    @property
    def nbytes(self) -> int:
        return self.table.nbytes

    def __call__(self, directions: FloatArray) -> ComplexArray:
        fields = self.table(directions)
        fields *= self._scale
        return fields

    def basis(self, directions: FloatArray) -> FloatArray:
        return self.table.unit_vectors(directions)

    @cached_property
    def feed_phasors(self) -> ComplexArray | None:
        return feed_phasors(self(fibonacci_sphere(_SAMPLE_DIRECTIONS)).reshape(-1, self.ports))
