"""The far field of ports whose patterns differ."""

import numpy as np

from beamstudio.manifolds.far_field import FarField
from beamstudio.manifolds.manifold import Manifold, power_of
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.manifolds.polarisation import PolarisedManifold
from beamstudio.manifolds.port_patterns import PortPatterns
from beamstudio.model.progress import chunks
from beamstudio.model.value import ComplexArray, FloatArray

_TERMS_AT_ONCE = 100_000
_LEAST_COHERENCE = 0.8


class PerPortField(FarField):
    """E(u) = sum_n w_n e_n(u) a_n(u): each port's pattern e times the wave a from its node."""

    def __init__(self, nodes: PointSources, patterns: PortPatterns) -> None:
        self._nodes, self.patterns = nodes, patterns
        self.ports, self.aperture = nodes.ports, nodes.aperture + patterns.size
        self.realised, self.polarised = patterns.realised, patterns.polarised
        self.table = patterns.table

    def components(self, directions: FloatArray) -> ComplexArray:
        components = np.empty((2, len(directions), self.ports), complex)
        for rows in chunks(len(directions), self.ports + 16, _TERMS_AT_ONCE):
            patterns = self.patterns(directions[rows]).swapaxes(0, 1)
            np.multiply(patterns, self._nodes.response(directions[rows]), out=components[:, rows])
        return components

    def field(self, weights: ComplexArray, directions: FloatArray) -> ComplexArray:
        field = np.empty((2, len(directions)), complex)
        for rows in chunks(len(directions), self.ports + 16, _TERMS_AT_ONCE):
            waves = self._nodes.response(directions[rows]) * weights
            field[:, rows] = np.einsum("dpk,dk->pd", self.patterns(directions[rows]), waves)
        return field

    def mean_power(self, weights: ComplexArray) -> float:
        far = PerPortField(PointSources(self._nodes.positions), self.patterns)
        return far._integrate_power(weights, np.eye(3))

    def in_own_polarisation(self) -> Manifold:
        return PolarisedManifold(self, self.patterns.own_polarisation)

    def element_power(self, directions: FloatArray) -> FloatArray:
        return power_of(self.patterns(directions).swapaxes(0, 1)).mean(axis=1)

    def basis(self, directions: FloatArray) -> FloatArray:
        return self.patterns.basis(directions)

    def own_phasors(self, target: FloatArray) -> ComplexArray:
        """The feeds' states if they bring the ports into phase; else the phases at the target.

        Identical feeds get no phase, so that uniform steering stays that of a plain phased array.
        """
        at = target[None]
        arriving = self.in_own_polarisation().response(at)[0] / self._nodes.response(at)[0]
        if (feeds := self.patterns.feed_phasors) is not None:
            in_phase = abs(arriving @ feeds.conj()) >= _LEAST_COHERENCE * np.abs(arriving).sum()
            if in_phase or (feeds == 1).all():
                return feeds
        relative = arriving * arriving[np.argmax(np.abs(arriving))].conj()
        reaches = np.abs(relative) > 1e-9 * np.abs(relative).max()
        return np.exp(1j * np.where(reaches, np.angle(relative), 0))
