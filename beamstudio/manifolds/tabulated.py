"""Manifolds whose patterns come from tables."""

from copy import copy
from dataclasses import replace

import numpy as np

from beamstudio.manifolds.manifold import Manifold, Sampler
from beamstudio.manifolds.plane_waves import phasors
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.geometry import cross, fibonacci_sphere
from beamstudio.model.imported import PatternTable
from beamstudio.model.interpolation import TableField
from beamstudio.model.progress import chunks
from beamstudio.model.target import unit_vectors
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray

_ELEMENT_APERTURE = 0.5
_POLARISATION_SAMPLES = 600
_SECONDS_PER_LOOKUP = 1e-6


class SharedPatternManifold(Manifold):
    """The `array` of isotropic sources, times one pattern that they all share.

    The field then has the element's polarisation in every direction, so a single component
    carries the power of both of the table's.
    """

    def __init__(self, array: PointSources, pattern: TableField) -> None:
        self.array = array
        self.pattern = pattern
        self.ports = array.ports
        self.aperture = array.aperture + max(pattern.aperture, _ELEMENT_APERTURE)

    def components(self, directions: FloatArray) -> ComplexArray:
        return self.array.components(directions) * self._gain(directions)[:, None]

    def select(self, ports: IndexArray) -> "SharedPatternManifold":
        return SharedPatternManifold(self.array.select(ports), self.pattern)

    def field(self, weights: ComplexArray, directions: FloatArray) -> ComplexArray:
        return self.array.field(weights, directions) * self._gain(directions)

    def sampler(self, directions: FloatArray, rough: bool = False) -> Sampler:
        total, gain = self.array.sampler(directions, rough), self._gain(directions)
        return lambda weights: total(weights) * gain

    def seconds_each(self, reach: float) -> float:
        return self.array.seconds_each(reach) + _SECONDS_PER_LOOKUP

    def mean_power(self, weights: ComplexArray) -> float:
        far = SharedPatternManifold(_far(self.array), self.pattern)
        return far._integrate_power(weights, np.eye(3))

    def _gain(self, directions: FloatArray) -> FloatArray:
        gain = np.empty(len(directions))
        for rows in chunks(len(directions), 1):
            gain[rows] = np.linalg.norm(self.pattern(directions[rows])[..., 0], axis=1)
        return gain


class EmbeddedManifold(Manifold):
    """A pattern for each source of `array`, with its phase referred to that source.

    Component 0 is, in each direction, the polarisation in which the ports together radiate most.
    """

    polarisations = 2

    def __init__(self, array: PointSources, patterns: TableField) -> None:
        self.array = array
        self.patterns = patterns
        self.ports = array.ports
        self.aperture = array.aperture + _ELEMENT_APERTURE
        self._columns: IndexArray | slice = slice(None)
        self._magnetic, self._moment = _likest_dipole(patterns)

    def components(self, directions: FloatArray) -> ComplexArray:
        components = np.empty((2, len(directions), self.ports), complex)
        for rows in chunks(len(directions), self.patterns.patterns + 16, 200_000):
            fields = self.patterns(directions[rows])
            first, second = self._polarisation(directions[rows], fields).T[..., None]
            theta, phi = fields[:, 0, self._columns], fields[:, 1, self._columns]
            waves = self.array.response(directions[rows])
            components[0, rows] = (first.conj() * theta + second.conj() * phi) * waves
            components[1, rows] = (first * phi - second * theta) * waves
        return components

    def select(self, ports: IndexArray) -> "EmbeddedManifold":
        chosen = copy(self)
        chosen.array, chosen.ports = self.array.select(ports), len(ports)
        chosen._columns = np.arange(self.patterns.patterns)[self._columns][ports]
        return chosen

    def mean_power(self, weights: ComplexArray) -> float:
        far = copy(self)
        far.array = _far(self.array)
        return far._integrate_power(weights, np.eye(3))

    def _polarisation(self, directions: FloatArray, fields: ComplexArray) -> ComplexArray:
        """Unit vectors, (directions, 2), in phase with the field of the likest small dipole."""
        theta, phi = (np.vecdot(fields[:, part], fields[:, part]).real for part in (0, 1))
        mixed = np.vecdot(fields[:, 0], fields[:, 1])
        tilt = np.arctan2(2 * np.abs(mixed), theta - phi) / 2
        dominant = np.column_stack([np.cos(tilt), np.sin(tilt) * np.exp(1j * np.angle(mixed))])
        basis = self.patterns.unit_vectors(directions)
        if self._magnetic:
            basis = cross(directions[:, None], basis)
        return dominant * np.exp(1j * np.angle(np.vecdot(dominant, basis @ self._moment)))[:, None]


def total_manifold(table: PatternTable, positions: FloatArray) -> SharedPatternManifold:
    """The whole array's pattern, as a single port. `positions` are in wavelengths."""
    if table.phased:
        table = min(table, _about(table, positions.mean(axis=0)), key=_roughness)
    manifold = SharedPatternManifold(PointSources(np.zeros((1, 3))), TableField(table, degree=5))
    manifold.aperture = PointSources(positions).aperture + _ELEMENT_APERTURE
    return manifold


def _about(table: PatternTable, centre: FloatArray) -> PatternTable:
    """The same levels with the phase referred to `centre`, about which it may vary more slowly."""
    shift = phasors(-unit_vectors(table.phi_deg, 90 - table.theta_deg[:, None]) @ centre)
    return replace(table, e_theta=table.e_theta * shift, e_phi=table.e_phi * shift)


def _roughness(table: PatternTable) -> float:
    fields = (table.e_theta, table.e_phi)
    return sum(float(np.linalg.norm(np.diff(part, axis=a))) for part in fields for a in (1, 2))


def _far(array: PointSources) -> PointSources:
    return PointSources(array.positions, currents=array.currents)


def _likest_dipole(patterns: TableField) -> tuple[bool, ComplexArray]:
    """Whether the patterns' magnetic field keeps more to one vector than the electric; and that."""
    directions = fibonacci_sphere(_POLARISATION_SAMPLES)
    fields, basis = patterns(directions), patterns.unit_vectors(directions)
    coherence = fields @ fields.conj().swapaxes(1, 2)
    spectra = [
        np.linalg.eigh((vectors.swapaxes(1, 2) @ coherence @ vectors).sum(axis=0))
        for vectors in (basis, cross(directions[:, None], basis))
    ]
    magnetic = bool(spectra[1].eigenvalues[-1] > spectra[0].eigenvalues[-1])
    strongest = spectra[magnetic].eigenvectors[:, -1]
    # A lopsided pattern tilts that vector; but a true dipole's other field has no part along it.
    absent = spectra[not magnetic].eigenvectors[:, 0].conj()
    moment = absent if abs(np.vdot(absent, strongest)) > 0.9 else strongest
    return magnetic, moment / np.sign(moment[np.abs(moment).argmax()])
