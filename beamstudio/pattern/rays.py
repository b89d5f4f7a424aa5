"""Rays that run outwards from the target, along which a main lobe must fall steadily."""

import numpy as np

from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.main_lobe import MainArc, MainCap, MainLobe, headings
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut

_STEPS = 96
_TOP = 0.7
"""Above this share of the field on the target, a lobe need not fall yet."""
LEDGE = 0.15
"""The steepness, as in `falling_ratio`, below which a lobe has stopped falling."""
_MOST_GROWTH = 1.3
_DOUBLINGS = 8
_BISECTIONS = 20
_LEDGE_RAYS_APART = 9


class Rays:
    """Two rays on a cut, and one for each bearing of a `MainCap` on the sphere.

    For a straight or flat array, distances along them are in direction cosines, in which the beam
    keeps its shape however far it is steered. Otherwise they are in radians. `reach` is each ray's
    length within the region, and `headings` its direction at broadside.
    """

    def __init__(self, problem: Problem, every: int = 1) -> None:
        """With `every` above 1 the rays are fewer, and serve only to look for a ledge."""
        self.problem, region = problem, problem.region
        if isinstance(region, Cut):
            self._ways = np.array([[-1.0], [1.0]])
            self._sine = float(np.sin(-region.middle))
            self.reach = 1 - self._ways[:, 0] * self._sine if region.halved else np.full(2, np.pi)
            self.headings = self._ways * (
                region.directions(np.array(region.middle + np.pi / 2)) - region.centre
            )
        elif region.normal is None:
            self.headings = headings(region.target)[::every]
            self.reach = np.full(len(self.headings), np.pi)
        else:
            self.headings = headings(region.normal)[::every]
            outward, height = self.headings @ region.target, region.target @ region.normal
            self.reach = np.sqrt(outward**2 + height**2) - outward
        self.count = len(self.reach)

    def directions(self, distances: FloatArray) -> FloatArray:
        """For distances of shape (rays, steps), the directions, (rays, steps, 3)."""
        region = self.problem.region
        if isinstance(region, Cut):
            return region.directions(self._offsets(region, distances))
        away = distances[..., None]
        if region.normal is None:
            return np.cos(away) * region.target + np.sin(away) * self.headings[:, None]
        along = region.target - (region.target @ region.normal) * region.normal
        along = along + away * self.headings[:, None]
        height = np.sqrt(np.maximum(1 - (along**2).sum(axis=-1), 0))
        return along + height[..., None] * region.normal

    def lobe(self, radii: FloatArray) -> MainLobe:
        """The main lobe of these radii. A ray that is as long as its reach has no end."""
        region, endless = self.problem.region, radii >= self.reach
        if isinstance(region, Cut):
            before, after = self._offsets(region, radii[:, None])[:, 0] + 1e-3 * endless * [-1, 1]
            return MainArc(region, before, after)
        return MainCap(region, np.where(endless, 1.02 * self.reach + 1e-3, radii), region.normal)

    def radii_of(self, lobe: MainLobe) -> FloatArray:
        """Where each ray leaves a lobe."""
        inside, outside = np.zeros(self.count), self.reach.copy()
        for _ in range(_BISECTIONS):
            middle = (inside + outside) / 2
            within = lobe.contains(self.directions(middle[:, None]))[:, 0]
            inside, outside = np.where(within, middle, inside), np.where(within, outside, middle)
        return outside

    def falling_radii(
        self,
        weights: ComplexArray,
        level: float,
        beyond: float,
        guess: FloatArray,
        steepness: float,
    ) -> FloatArray:
        """How far the pattern falls with at least this `steepness`; for 0, to its first minima.

        Where it passes `level`, a field ratio, the radius lies the share `beyond` of the way from
        there to that end. `guess` holds radii of about the right size.
        """
        spans = np.minimum(1.6 * guess, self.reach)
        for _ in range(_DOUBLINGS):
            distances, amplitudes = self._sample(weights, spans)
            stops = self._stops(distances, amplitudes, steepness)
            unfinished = (
                ~stops.any(axis=1) & (spans < self.reach) & (amplitudes[:, -1] > level / 10)
            )
            if not unfinished.any():
                break
            spans = np.where(unfinished, np.minimum(2 * spans, self.reach), spans)
        rays = np.arange(self.count)
        last = np.where(stops.any(axis=1), stops.argmax(axis=1), _STEPS)
        ends, below = distances[rays, last], amplitudes < level
        first = np.maximum(below.argmax(axis=1), 1)
        above, under = amplitudes[rays, first - 1], amplitudes[rays, first]
        share = (above - level) / np.maximum(above - under, 1e-300)
        crossings = distances[rays, first - 1] + share.clip(0, 1) * spans / _STEPS
        radii = np.minimum(crossings + beyond * (ends - crossings), _MOST_GROWTH * crossings)
        return np.where(below.any(axis=1) & (first <= last), radii, ends)

    def hidden_level(self, weights: ComplexArray, radii: FloatArray) -> float:
        """The highest field ratio within these radii at which the pattern has stopped falling."""
        distances, amplitudes = self._sample(weights, np.minimum(radii, self.reach))
        stopped = np.maximum.accumulate(self._stops(distances, amplitudes, LEDGE), axis=1)
        return float(amplitudes[:, 1:].max(where=stopped, initial=0))

    def _sample(self, weights: ComplexArray, spans: FloatArray) -> tuple[FloatArray, FloatArray]:
        distances = spans[:, None] * np.linspace(0, 1, _STEPS + 1)
        power = self.problem.manifold.power(weights, self.directions(distances))
        return distances, np.sqrt(power / max(power[0, 0], 1e-300))

    def _stops(self, distances: FloatArray, amplitudes: FloatArray, steepness: float) -> BoolArray:
        """Which steps, (rays, steps), fall too little."""
        on_flank = np.minimum.accumulate(amplitudes[:, :-1], axis=1) < _TOP
        allowed = amplitudes[:, :-1] * falling_ratio(distances, amplitudes, steepness)
        return on_flank & (amplitudes[:, 1:] > allowed)

    def _offsets(self, cut: Cut, distances: FloatArray) -> FloatArray:
        if not cut.halved:
            return self._ways * distances
        return cut.middle + np.arcsin(np.clip(self._sine + self._ways * distances, -1, 1))


def falling_ratio(
    distances: FloatArray, amplitudes: FloatArray, steepness: FloatArray | float
) -> FloatArray:
    """For each step along a ray, the largest ratio of the field after it to the field before.

    A level of L dB at a distance r must go on falling by `steepness` times L / r. A Gaussian beam
    has a steepness of 2 everywhere, and a ledge has none.
    """
    growth = np.diff(distances, axis=1) / np.maximum(distances[:, :-1], 1e-300)
    return np.clip(amplitudes[:, :-1], 1e-12, 1) ** (steepness * np.minimum(growth, 1))


def ledge_db(
    problem: Problem, weights: ComplexArray, above_db: float, thorough: bool = False
) -> float | None:
    """The level, relative to the target, at which the main lobe stops falling without a minimum.

    None if it falls steadily down to `above_db`. Unless it is `thorough`, a narrow one is missed.
    """
    rays, level = Rays(problem, 1 if thorough else _LEDGE_RAYS_APART), 10 ** (above_db / 20)
    guess = np.full(rays.count, 2 * problem.step(1))
    hidden = rays.hidden_level(weights, rays.falling_radii(weights, level, 0.0, guess, 0.0))
    return float(20 * np.log10(hidden)) if hidden > level else None
