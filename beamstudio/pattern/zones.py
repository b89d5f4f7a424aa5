"""The directions that a null, a mask segment or a shaped beam covers."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from beamstudio.model.geometry import angle_between, circle_about, normalised, tangents
from beamstudio.model.specification import MaskSegment, Null
from beamstudio.model.target import unit_vectors
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, Sphere

_ON_THE_CUT = np.radians(0.1)
_MOST_INNER_PROBES = 6000
_MOST_REFINED, _ZOOMS = 12, 6
_STENCIL = np.mgrid[-1:1:5j, -1:1:5j].reshape(2, -1).T


@dataclass(frozen=True, eq=False)
class Zone:
    """`probes` are close together and in order along lines.

    A ring on the sphere, from `radii[0]` to `radii[1]` about `centre`, may be too large for its
    inside to be probed closely, so the lobes in it are checked too. Of a ring, only the part
    `within` a region counts, if one is given.
    """

    probes: FloatArray
    centre: FloatArray | None = None
    radii: tuple[float, float] = (0.0, 0.0)
    within: Sphere | None = None

    def peaks(
        self, problem: Problem, weights: ComplexArray, lobes: Callable[[], Lobes]
    ) -> tuple[FloatArray, FloatArray]:
        """Directions and powers among which is the zone's highest."""
        powers = problem.manifold.power(weights, self.probes)
        high = local_maxima(powers)
        if self.centre is None:
            return self.probes[high], powers[high]
        sides = lobes()
        away = angle_between(sides.side_directions, self.centre)
        inside = (away >= self.radii[0]) & (away <= self.radii[1])
        top, top_power = self.highest(lambda at: problem.manifold.power(weights, at), powers)
        return (
            np.vstack([self.probes[high], sides.side_directions[inside], top]),
            np.concatenate([powers[high], sides.side_powers[inside], top_power]),
        )

    def highest(
        self, value_at: Callable[[FloatArray], FloatArray], values: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Where a function is highest between the probes too, and its value; (1, 3) and (1,).

        `values` are those at the probes. An empty zone gives empty arrays.
        """
        high = local_maxima(values)
        high = high[np.argsort(-values[high])[:_MOST_REFINED]]
        if not len(high):
            return np.zeros((0, 3)), np.zeros(0)
        each, points = np.arange(len(high)), self.probes[high]
        beside = self.probes.take(high[:, None] + np.array([-1, 1]), axis=0, mode="clip")
        if self.centre is None:
            for _ in range(_ZOOMS):
                shares = np.linspace(0, 1, 5)[:, None]
                ways = beside[:, :, None] * shares + points[:, None, None] * (1 - shares)
                trials = normalised(np.hstack([ways[:, 0, ::-1], ways[:, 1, 1:]]))
                best = value_at(trials).argmax(axis=1)
                points = trials[each, best]
                beside = trials[each[:, None], (best[:, None] + [-1, 1]).clip(0, 8)]
        else:
            reach = 2 * angle_between(beside, points[:, None]).min(axis=1)
            reach = np.maximum(reach, self.radii[1] / 48)[:, None, None]
            for zoom in range(_ZOOMS):
                moves = reach / 2.5**zoom * (_STENCIL @ np.stack(tangents(points), axis=1))
                trials = self._nearest(points[:, None] + moves)
                counts = True if self.within is None else self.within.contains(trials)
                points = trials[each, np.where(counts, value_at(trials), -np.inf).argmax(axis=1)]
        found = value_at(points)
        return points[[found.argmax()]], found[[found.argmax()]]

    def _nearest(self, points: FloatArray) -> FloatArray:
        """Directions in the ring, for points that may have strayed over its borders."""
        assert self.centre is not None
        if self.within is not None and (normal := self.within.normal) is not None:
            points = points - np.minimum(points @ normal, 0)[..., None] * normal
        first, second = tangents(self.centre)
        radii = angle_between(normalised(points), self.centre).clip(*self.radii)
        return circle_about(self.centre, radii, np.arctan2(points @ second, points @ first))


def specified_zones(problem: Problem) -> list[tuple[MaskSegment | Null, Zone, float]]:
    """Each mask segment and null of the design: itself, its zone and its level in dB."""
    specification = problem.beam.specification
    return [
        (part, between_offsets(problem, part.start_deg, part.stop_deg), part.level_db)
        for part in specification.mask
    ] + [(null, around_null(problem, null), null.depth_db) for null in specification.nulls]


def between_offsets(problem: Problem, start_deg: float, stop_deg: float) -> Zone:
    low, high = sorted(np.radians([start_deg, stop_deg]))
    if isinstance(problem.region, Cut):
        cut = problem.region
        if low <= cut.stop and high >= cut.start:
            low, high = max(low, cut.start), min(high, cut.stop)
        return Zone(_arc(problem, cut, low, high))
    radii = (0.0 if low < 0 < high else min(abs(low), abs(high)), max(abs(low), abs(high)))
    probes = _ring(problem, problem.target, *radii)
    return Zone(probes[problem.region.contains(probes)], problem.target, radii, problem.region)


def around_null(problem: Problem, null: Null) -> Zone:
    """A sector that is centred on the cut runs along it; any other is a cap."""
    centre, half = (
        unit_vectors(null.azimuth_deg, null.elevation_deg),
        np.radians(null.width_deg) / 2,
    )
    region = problem.region
    if not half:
        return Zone(centre[None])
    if isinstance(region, Cut):
        offset = region.offsets(centre)
        if angle_between(region.directions(offset), centre) < _ON_THE_CUT:
            return Zone(_arc(problem, region, offset - half, offset + half))
    return Zone(_ring(problem, centre, 0.0, half), centre, (0.0, half))


def spread_over(probes: FloatArray, stride: int, most: int) -> FloatArray:
    count = min(len(probes), 2 + len(probes) // stride, most)
    return probes[np.linspace(0, len(probes) - 1, count).astype(int)]


def local_maxima(values: FloatArray) -> IndexArray:
    """The local maxima of a sequence, its ends included."""
    padded = np.pad(values, 1, constant_values=-np.inf)
    return np.flatnonzero((values >= padded[:-2]) & (values > padded[2:]))


def _denser_at_ends(low: float, high: float, count: int) -> FloatArray:
    """Ripples are narrowest at the ends of a sector whose level is limited."""
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def _arc(problem: Problem, cut: Cut, low: float, high: float) -> FloatArray:
    return cut.directions(_denser_at_ends(low, high, 129 + int((high - low) / problem.step(48))))


def _ring(problem: Problem, centre: FloatArray, low: float, high: float) -> FloatArray:
    area = 2 * np.pi * (np.cos(low) - np.cos(high))
    step = max(min(problem.step(16), high / 24), np.sqrt(area / _MOST_INNER_PROBES))
    radii = _denser_at_ends(low, high, 2 + int((high - low) / step))
    circles = []
    for radius in radii:
        spacing = min(problem.step(32), high / 48) if radius in (radii[0], radii[-1]) else step
        count = 1 + int(2 * np.pi * np.sin(radius) / spacing)
        circles.append(circle_about(centre, radius, np.linspace(0, 2 * np.pi, count, False)))
    return np.vstack(circles)
