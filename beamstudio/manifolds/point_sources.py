"""The manifold of point sources that share one element pattern."""

from functools import cached_property

import numpy as np

from beamstudio.manifolds.manifold import Manifold, Sampler
from beamstudio.manifolds.plane_waves import PlaneWaves, phasors
from beamstudio.model.element_patterns import AxialPattern, ElementPattern, TablePattern
from beamstudio.model.geometry import aperture_of
from beamstudio.model.progress import chunks
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray

_MAX_LEGENDRE_DEGREE = 48
_SECONDS_PER_LOOKUP = 1e-6


class PointSources(Manifold):
    """F(u) = g(u) sum_s (C w)_s exp(+2 pi j u.p_s), with positions p in wavelengths.

    `currents` is C, (sources, ports), and holds any coupling; without it each port drives its own
    source. With a finite `distance` from the origin, path lengths are exact (Liang et al. 2019,
    eq. 3). g is the amplitude of `element`, so this is the field in the element's own polarisation.
    """

    def __init__(
        self,
        positions: FloatArray,
        element: ElementPattern | None = None,
        currents: ComplexArray | None = None,
        distance: float | None = None,
    ) -> None:
        self.positions = positions
        self.element = element
        self.currents = currents
        self.distance = distance
        self.ports = len(positions) if currents is None else currents.shape[1]
        span = aperture_of(positions)
        if distance is not None:
            reach = float(np.linalg.norm(positions, axis=1).max())
            span = min(span * distance / (distance - reach), 2 * reach)
        self.aperture = span + (element.size if element else 0)

    def components(self, directions: FloatArray) -> ComplexArray:
        response = np.empty((len(directions), self.ports), complex)
        terms = 32_768 if self.currents is None else 500_000
        for rows in chunks(len(directions), len(self.positions), terms):
            waves = phasors(self._path_lead(directions[rows]))
            response[rows] = waves if self.currents is None else waves @ self.currents
        if self.element is not None:
            response *= self.element(directions)[:, None]
        return response[None]

    def select(self, ports: IndexArray) -> "PointSources":
        if self.currents is None:
            return PointSources(self.positions[ports], self.element, None, self.distance)
        return PointSources(self.positions, self.element, self.currents[:, ports], self.distance)

    def field(self, weights: ComplexArray, directions: FloatArray) -> ComplexArray:
        if self.distance is not None:
            return super().field(weights, directions)
        field = self._waves.sum(self._driven(weights), directions)
        return (field if self.element is None else field * self.element(directions))[None]

    def sampler(self, directions: FloatArray, rough: bool = False) -> Sampler:
        if self.distance is not None:
            return super().sampler(directions)
        total = self._waves.sampler(directions, rough)
        gain = 1.0 if self.element is None else self.element(directions)
        return lambda weights: (gain * total(self._driven(weights)))[None]

    def seconds_each(self, reach: float) -> float:
        lookup = _SECONDS_PER_LOOKUP if isinstance(self.element, TablePattern) else 0.0
        if self.distance is not None:
            return super().seconds_each(reach) + lookup
        return self._waves.seconds_each(reach) + lookup

    def mean_power(self, weights: ComplexArray) -> float:
        if self.distance is not None:
            return PointSources(self.positions, self.element, self.currents).mean_power(weights)
        element, sources = self.element, len(self.positions)
        frame = np.eye(3) if element is None else element.frame
        if not isinstance(element, AxialPattern | None):
            return self._integrate_power(weights, frame)
        series = np.ones(1) if element is None else _legendre_series(element)
        pair_cost = sources**2 * (15 if element is None else 100 * np.count_nonzero(series))
        quadrature_cost = self._quadrature_degree() ** 2 * min(9 * sources, 2000)
        if quadrature_cost < pair_cost:
            return self._integrate_power(weights, frame)
        return self._sum_over_pairs(self._driven(weights), series, frame[2])

    def _sum_over_pairs(
        self, currents: ComplexArray, series: FloatArray, axis: FloatArray
    ) -> float:
        """The closed form: the mean of P_l(u.axis) exp(jk u.d) is j^l j_l(kd) P_l(d.axis/d)."""
        from scipy.spatial.distance import cdist
        from scipy.special import eval_legendre, spherical_jn

        total = 0j
        for rows in chunks(len(currents), len(currents), 100_000):
            distance = cdist(self.positions[rows], self.positions)
            kernel = series[0] * np.sinc(2 * distance)
            if self.element is not None:
                height = self.positions @ axis
                cosine = (height[rows, None] - height) / np.maximum(distance, 1e-300)
                for degree in np.flatnonzero(series[1:]) + 1:
                    radial = spherical_jn(degree, 2 * np.pi * distance)
                    angular = eval_legendre(degree, np.clip(cosine, -1, 1))
                    kernel = kernel + series[degree] * 1j**degree * radial * angular
            total += currents[rows] @ kernel @ currents.conj()
        return total.real

    @cached_property
    def _waves(self) -> PlaneWaves:
        return PlaneWaves(self.positions)

    def _driven(self, weights: ComplexArray) -> ComplexArray:
        return weights if self.currents is None else self.currents @ weights

    def _path_lead(self, directions: FloatArray) -> FloatArray:
        """How much nearer each source is than the origin, in wavelengths."""
        along = directions @ self.positions.T
        if self.distance is None:
            return along
        # A - |A u - p|, arranged so that a distant target loses no digits.
        excess = 2 * self.distance * along - (self.positions**2).sum(axis=1)
        return excess / (self.distance + np.sqrt(self.distance**2 - excess))


def _legendre_series(element: AxialPattern) -> FloatArray:
    nodes, shares = np.polynomial.legendre.leggauss(_MAX_LEGENDRE_DEGREE)
    cosines = np.concatenate([nodes - 1, nodes + 1]) / 2
    basis = np.polynomial.legendre.legvander(cosines, _MAX_LEGENDRE_DEGREE)
    series = (np.tile(shares, 2) * element.amplitude(cosines) ** 2) @ basis
    series *= (2 * np.arange(len(series)) + 1) / 4
    return np.where(np.abs(series) > 1e-9 * series[0], series, 0)
