"""Co- and cross-polar components of a far field."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from beamstudio.manifolds.far_field import FarField
from beamstudio.manifolds.manifold import Manifold
from beamstudio.model.geometry import cross
from beamstudio.model.progress import chunks
from beamstudio.model.value import ComplexArray, FloatArray


class CoPolarisation(ABC):
    """A choice of co-polar unit vector in each direction."""

    @abstractmethod
    def __call__(
        self, directions: FloatArray, basis: FloatArray, fields: ComplexArray
    ) -> ComplexArray:
        """Its theta and phi parts, (2, directions).

        `basis` holds those two unit vectors, (directions, 2, 3), and `fields` the field along them,
        (2, directions, ports).
        """


class Vertical(CoPolarisation):
    """E-theta."""

    def __call__(
        self, directions: FloatArray, basis: FloatArray, fields: ComplexArray
    ) -> ComplexArray:
        return np.outer([1 + 0j, 0], np.ones(len(directions)))


@dataclass(frozen=True, eq=False)
class Ludwig3(CoPolarisation):
    """The third definition of Ludwig 1973, The definition of cross polarization.

    The `reference` r lies across the `boresight` b. In the direction u the co-polar vector is
    r - (u.r) (u + b) / (1 + u.b). For b = z and r = x, the co-polar field is
    E-theta cos(phi) - E-phi sin(phi). A complex r gives a circular hand:
    (x - j y) / sqrt(2) is right-handed about z.
    """

    boresight: FloatArray
    reference: ComplexArray

    def __call__(
        self, directions: FloatArray, basis: FloatArray, fields: ComplexArray
    ) -> ComplexArray:
        lean = directions @ self.reference / np.maximum(1 + directions @ self.boresight, 1e-12)
        vectors = self.reference - lean[:, None] * (directions + self.boresight)
        return np.einsum("dpc,dc->pd", basis, vectors)


@dataclass(frozen=True, eq=False)
class Dominant(CoPolarisation):
    """In each direction, the polarisation in which the ports together radiate most.

    That is the first eigenvector of their 2 x 2 coherence matrix. Its phase is that of a small
    electric or `magnetic` dipole of this `moment`, which keeps it smooth.
    """

    magnetic: bool
    moment: ComplexArray

    @classmethod
    def of(cls, directions: FloatArray, basis: FloatArray, patterns: ComplexArray) -> "Dominant":
        """With the dipole that is most like the `patterns`, (directions, 2, ports)."""
        coherence = patterns @ patterns.conj().swapaxes(1, 2)
        of_e, of_h = (
            np.linalg.eigh((vectors.swapaxes(1, 2) @ coherence @ vectors).sum(axis=0))
            for vectors in (basis, cross(directions[:, None], basis))
        )
        magnetic = bool(of_h.eigenvalues[-1] > of_e.eigenvalues[-1])
        own, other = (of_h, of_e) if magnetic else (of_e, of_h)
        strongest = own.eigenvectors[:, -1]
        # A lopsided pattern tilts that vector, but a dipole's other field has no part along it.
        absent = other.eigenvectors[:, 0].conj()
        moment = absent if abs(np.vdot(absent, strongest)) > 0.9 else strongest
        return cls(magnetic, moment / np.sign(moment[np.abs(moment).argmax()]))

    def __call__(
        self, directions: FloatArray, basis: FloatArray, fields: ComplexArray
    ) -> ComplexArray:
        theta, phi = np.vecdot(fields, fields).real
        mixed = np.vecdot(fields[0], fields[1])
        tilt = np.arctan2(2 * np.abs(mixed), theta - phi) / 2
        dominant = np.array([np.cos(tilt), np.sin(tilt) * np.exp(1j * np.angle(mixed))])
        if self.magnetic:
            basis = cross(directions[:, None], basis)
        return dominant * np.exp(1j * np.angle(np.vecdot(dominant.T, basis @ self.moment)))


class PolarisedManifold(Manifold):
    """A far field as its co-polar component and, if it is polarised, its cross-polar one."""

    def __init__(self, far_field: FarField, co_polarisation: CoPolarisation) -> None:
        self._far_field, self._co_polarisation = far_field, co_polarisation
        self.ports, self.aperture = far_field.ports, far_field.aperture
        self.polarisations = 2 if far_field.polarised else 1

    def components(self, directions: FloatArray) -> ComplexArray:
        components = np.empty((self.polarisations, len(directions), self.ports), complex)
        for rows in chunks(len(directions), self.ports + 16, 100_000):
            at = directions[rows]
            components[:, rows] = self._resolved(at, self._far_field.components(at))
        return components

    def field(self, weights: ComplexArray, directions: FloatArray) -> ComplexArray:
        if isinstance(self._co_polarisation, Dominant):
            return super().field(weights, directions)
        # Any other choice needs no port's own field, and the sum is far quicker to find.
        total = self._far_field.field(weights, directions)
        return self._resolved(directions, total[..., None])[..., 0]

    def power(self, weights: ComplexArray, directions: FloatArray) -> FloatArray:
        return self._far_field.power(weights, directions)

    def mean_power(self, weights: ComplexArray) -> float:
        return self._far_field.mean_power(weights)

    def _resolved(self, directions: FloatArray, fields: ComplexArray) -> ComplexArray:
        co = self._co_polarisation(directions, self._far_field.basis(directions), fields)[..., None]
        along = co[0].conj() * fields[0] + co[1].conj() * fields[1]
        if self.polarisations == 1:
            return along[None]
        return np.array([along, co[0] * fields[1] - co[1] * fields[0]])
