"""The array as a method sees it: each port's complex response in any direction."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from beamstudio.manifolds.plane_waves import MAX_KEPT_TERMS
from beamstudio.model.feed import Feed
from beamstudio.model.progress import chunks
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray

Sampler = Callable[[ComplexArray], ComplexArray]
"""Maps weights to the field, (polarisations, directions), in directions fixed beforehand."""

_SECONDS_PER_TERM = 2e-8


class Manifold(ABC):
    """Directions are unit vectors of shape (count, 3), and the field is ``response @ weights``.

    `aperture` is the diameter of all that radiates, in wavelengths; it sets every sampling step.
    """

    ports: int
    aperture: float
    polarisations: int = 1

    @abstractmethod
    def components(self, directions: FloatArray) -> ComplexArray:
        """Responses of shape (polarisations, directions, ports), the co-polar one first."""

    def select(self, ports: IndexArray) -> "Manifold":
        """Only these ports. The others stay in place, undriven."""
        return FedManifold(self, Feed(self.ports, ports))

    def fed_by(self, feed: Feed) -> "Manifold":
        """The manifold whose ports are the feed's controls."""
        return self if feed.controls == self.ports else self.select(feed.rows)

    def response(self, directions: FloatArray) -> ComplexArray:
        """The co-polar response, (directions, ports)."""
        return self.components(directions)[0]

    def field(self, weights: ComplexArray, directions: FloatArray) -> ComplexArray:
        """The field, (polarisations, directions), in bounded memory."""
        field = np.empty((self.polarisations, len(directions)), complex)
        for rows in chunks(len(directions), self.ports, 500_000):
            field[:, rows] = self.components(directions[rows]) @ weights
        return field

    def power(self, weights: ComplexArray, directions: FloatArray) -> FloatArray:
        """Squared field magnitude in directions of shape (..., 3)."""
        field = self.field(weights, directions.reshape(-1, 3))
        return power_of(field).reshape(directions.shape[:-1])

    def sampler(self, directions: FloatArray, rough: bool = False) -> Sampler:
        """Prepare for many weights in the same directions. `rough` allows errors of 1e-4."""
        if len(directions) * self.ports > MAX_KEPT_TERMS:
            return lambda weights: self.field(weights, directions)
        matrix = self.components(directions)
        return lambda weights: matrix @ weights

    def seconds_each(self, reach: float) -> float:
        """About how long `field` takes for one of many directions within `reach` of each other."""
        return _SECONDS_PER_TERM * self.ports * self.polarisations**2

    def mean_power(self, weights: ComplexArray) -> float:
        """The mean of the far-field power over the whole sphere."""
        return self._integrate_power(weights, np.eye(3))

    def _quadrature_degree(self) -> int:
        degree = 2 * np.pi * self.aperture
        return int(degree + 4 * degree ** (1 / 3) + 24)

    def _integrate_power(self, weights: ComplexArray, frame: FloatArray) -> float:
        """Gauss-Legendre on each side of the frame's equator, where a pattern may be cut off."""
        from scipy.special import roots_legendre

        degree = self._quadrature_degree()
        nodes, shares = roots_legendre(degree // 2)
        heights = np.concatenate([nodes - 1, nodes + 1]) / 2
        turn = 2 * np.pi * np.arange(degree) / degree
        circle = np.outer(np.cos(turn), frame[0]) + np.outer(np.sin(turn), frame[1])
        rings = np.empty(len(heights))
        for rows in chunks(len(heights), degree, 200_000):
            height = heights[rows, None, None]
            directions = np.sqrt(1 - height**2) * circle + height * frame[2]
            rings[rows] = self.power(weights, directions).mean(axis=1)
        return float(rings @ np.tile(shares, 2) / 4)


class FedManifold(Manifold):
    """A manifold behind a feed, whose controls are its ports."""

    def __init__(self, manifold: Manifold, feed: Feed) -> None:
        self._manifold, self._feed = manifold, feed
        self.ports, self.aperture = feed.controls, manifold.aperture
        self.polarisations = manifold.polarisations

    def components(self, directions: FloatArray) -> ComplexArray:
        components = np.empty((self.polarisations, len(directions), self.ports), complex)
        for rows in chunks(len(directions), self._manifold.ports, 500_000):
            whole = self._manifold.components(directions[rows])
            components[:, rows] = self._feed.control_responses(whole)
        return components

    def select(self, ports: IndexArray) -> "FedManifold":
        return FedManifold(self._manifold, self._feed.keeping(ports))

    def power(self, weights: ComplexArray, directions: FloatArray) -> FloatArray:
        return self._manifold.power(self._feed.port_weights(weights), directions)

    def mean_power(self, weights: ComplexArray) -> float:
        return self._manifold.mean_power(self._feed.port_weights(weights))


def power_of(field: ComplexArray) -> FloatArray:
    """Sum the squared magnitudes of the polarisations, which are on the first axis."""
    power = field.real**2 + field.imag**2
    return power[0] if len(power) == 1 else power.sum(axis=0)
