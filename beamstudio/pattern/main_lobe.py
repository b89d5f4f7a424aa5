"""The part of the region that is left to the main lobe, and the highest levels outside it."""

from dataclasses import dataclass

import numpy as np

from beamstudio.manifolds.manifold import Manifold
from beamstudio.model.geometry import angle_between, normalised, tangents, wrapped
from beamstudio.model.target import Target
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.lobes import trace_cut
from beamstudio.pattern.maxima import PowerAt
from beamstudio.pattern.region import Cut, Region, Sphere, principal_directions, rim_of
from beamstudio.pattern.trace import Trace, samples_round

_BEARINGS = 180
_ARC_SAMPLES, _RAY_SAMPLES = 201, 33
_INSIDE = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class MainArc:
    """On a cut: the offsets from `before` to `after`, in radians."""

    cut: Cut
    before: float
    after: float

    def contains(self, directions: FloatArray) -> BoolArray:
        middle, half = (self.after + self.before) / 2, (self.after - self.before) / 2
        return np.abs(wrapped(self.cut.offsets(directions) - middle)) < half * _INSIDE

    def widened(self, start: float, stop: float) -> "MainArc":
        return MainArc(self.cut, self.before + start, self.after + stop)

    def interior(self) -> FloatArray:
        """Closely spaced directions of the lobe that lie in the region."""
        directions = self.cut.directions(np.linspace(self.before, self.after, _ARC_SAMPLES))
        return directions[self.cut.contains(directions)]

    def edge(self, count: int = 2) -> FloatArray:
        """The ends of the arc that lie in the region."""
        if self.after - self.before >= 2 * np.pi * _INSIDE - 1e-6:
            return np.zeros((0, 3))
        ends = np.array([self.before, self.after])
        if self.cut.halved:
            ends = ends[(ends > self.cut.start + 1e-7) & (ends < self.cut.stop - 1e-7)]
        return self.cut.directions(ends)

    def edge_peaks(self, power_at: PowerAt, aperture: float) -> FloatArray:
        """Where on the border of the outside part the pattern may be highest."""
        if not self.cut.halved:
            return self.edge()
        ends = np.array([self.cut.start, self.cut.stop])
        free = (ends < self.before - 1e-7) | (ends > self.after + 1e-7)
        return np.vstack([self.edge(), self.cut.directions(ends[free])])


@dataclass(frozen=True, eq=False)
class MainCap:
    """On the sphere: all within `radii` of the target, one radius for each of even bearings.

    With a `plane`, distances are taken in direction cosines along it, in which a flat array's beam
    keeps its shape however far it is steered. Otherwise they are angles.
    """

    sphere: Sphere
    radii: FloatArray
    plane: FloatArray | None = None

    def contains(self, directions: FloatArray) -> BoolArray:
        target = self.sphere.target
        first, second = tangents(target if self.plane is None else self.plane)
        east, north = (directions - target) @ first, (directions - target) @ second
        distance = (
            angle_between(directions, target) if self.plane is None else np.hypot(east, north)
        )
        return distance < self._radius(np.arctan2(north, east)) * _INSIDE

    def widened(self, start: float, stop: float) -> "MainCap":
        return MainCap(self.sphere, self.radii + max(abs(start), abs(stop)), self.plane)

    def interior(self) -> FloatArray:
        """Closely spaced directions of the lobe that lie in the region."""
        bearings = 2 * np.pi * np.arange(0, _BEARINGS, 2) / _BEARINGS
        distances = np.linspace(0, 1, _RAY_SAMPLES)[:, None] * self.radii[::2]
        directions, real = along_rays(self.sphere, self.plane, bearings[None], distances)
        return directions[real]

    def edge(self, count: int = _BEARINGS) -> FloatArray:
        """Directions round the border, where it lies in the region."""
        directions, real = self._border(2 * np.pi * np.arange(count) / count)
        return directions[real]

    def edge_peaks(self, power_at: PowerAt, aperture: float) -> FloatArray:
        """Where on the border of the outside part the pattern may be highest."""
        # The border has a corner at every bearing, so the samples fall on those.
        laps = np.ceil(samples_round(aperture * min(self.radii.max(), 1)) / _BEARINGS)
        trace = Trace(lambda t: power_at(self._border(t)[0]), _BEARINGS * int(laps))
        bearings = trace.step * np.arange(len(trace.power))
        real = self._border(bearings)[1]
        highest = bearings[np.argmax(np.where(real, trace.power, -1))]
        crossings = self._rim_crossings(bearings[real != np.roll(real, -1)], trace.step)
        directions, real = self._border(np.concatenate([trace.peaks[0], crossings, [highest]]))
        return np.vstack([directions[real], self._rim_peaks(power_at, aperture)])

    def _rim_peaks(self, power_at: PowerAt, aperture: float) -> FloatArray:
        if self.sphere.normal is None:
            return np.zeros((0, 3))
        rim = rim_of(self.sphere.normal)
        trace = Trace(lambda t: power_at(rim.directions(t)), samples_round(aperture))
        directions = rim.directions(np.append(trace.peaks[0], 0.0))
        return directions[~self.contains(directions)]

    def _rim_crossings(self, bearings: FloatArray, step: float) -> FloatArray:
        """Bisect for the last bearings at which the border is still in the region."""
        real = self._border(bearings)[1]
        inside, outside = bearings + step * ~real, bearings + step * real
        for _ in range(20 if len(bearings) else 0):
            middle = (inside + outside) / 2
            real = self._border(middle)[1]
            inside, outside = np.where(real, middle, inside), np.where(real, outside, middle)
        return inside

    def _radius(self, bearings: FloatArray) -> FloatArray:
        known = 2 * np.pi * np.arange(len(self.radii)) / len(self.radii)
        return np.interp(bearings, known, self.radii, period=2 * np.pi)

    def _border(self, bearings: FloatArray) -> tuple[FloatArray, BoolArray]:
        return along_rays(self.sphere, self.plane, bearings, self._radius(bearings))


MainLobe = MainArc | MainCap


def of_width(
    region: Region, target: Target, width_deg: float, elevation_deg: float | None
) -> MainLobe:
    """On the sphere an ellipse: `width_deg` across the elevation plane, `elevation_deg` in it."""
    half = float(np.radians(width_deg)) / 2
    if isinstance(region, Cut):
        return MainArc(region, -half, half)
    if elevation_deg is None:
        return MainCap(region, np.full(_BEARINGS, half))
    across, along = np.array(principal_directions(target)) @ headings(region.target).T
    return MainCap(region, 1 / np.hypot(across / half, along / np.radians(elevation_deg / 2)))


def enclosing_widths_deg(lobe: MainLobe, target: Target) -> tuple[float, float | None]:
    """The widths for which `of_width` holds all of a lobe; a cut has only the first."""
    if isinstance(lobe, MainArc):
        return _full_width_deg(max(-lobe.before, lobe.after)), None
    bearings = 2 * np.pi * np.arange(4 * _BEARINGS) / (4 * _BEARINGS)
    border = normalised(lobe._border(bearings)[0])
    parts = border @ np.array(principal_directions(target)).T
    parts = np.abs(normalised(parts + 1e-300)) * angle_between(border, target.direction)[:, None]
    halves = np.maximum(parts.max(axis=0), 1e-9)
    across, along = halves * np.linalg.norm(parts / halves, axis=1).max() * (1 + 1e-3)
    return _full_width_deg(across), _full_width_deg(along)


def _full_width_deg(half: float) -> float:
    return float(np.clip(2 * np.degrees(half), 1e-4, 359))


def headings(pole: FloatArray) -> FloatArray:
    """The unit vectors across `pole` along which the radii of a `MainCap` lie, (bearings, 3)."""
    bearings = 2 * np.pi * np.arange(_BEARINGS) / _BEARINGS
    return np.column_stack([np.cos(bearings), np.sin(bearings)]) @ np.array(tangents(pole))


def within_first_nulls(manifold: Manifold, region: Region, weights: ComplexArray) -> MainLobe:
    """The lobe that holds the target. On the sphere, it must peak on the region's target."""
    if isinstance(region, Sphere):
        radii = _first_minima(lambda at: manifold.power(weights, at), manifold.aperture, region)
        return MainCap(region, radii, region.normal)
    return arc_within_first_minima(region, trace_cut(manifold, region, weights))


def arc_within_first_minima(region: Cut, trace: Trace) -> MainArc:
    peak = trace.climb()
    if peak is None:
        return MainArc(region, -2 * np.pi, 2 * np.pi)
    before, after = np.add(trace.first_minima(peak), wrapped(trace.peaks[0][peak]))
    return MainArc(region, before, after)


def along_rays(
    sphere: Sphere, plane: FloatArray | None, bearings: FloatArray, distances: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """Points away from the target, and which are real directions of the region."""
    first, second = tangents(sphere.target if plane is None else plane)
    heading = np.cos(bearings)[..., None] * first + np.sin(bearings)[..., None] * second
    distance = distances[..., None]
    if plane is None:
        points = np.cos(distance) * sphere.target + np.sin(distance) * heading
        return points, sphere.contains(points) & (distances < np.pi)
    along = sphere.target - (sphere.target @ plane) * plane + distance * heading
    height_squared = 1 - (along**2).sum(axis=-1)
    return along + np.sqrt(np.maximum(height_squared, 0))[..., None] * plane, height_squared > 1e-9


def _first_minima(power_at: PowerAt, aperture: float, sphere: Sphere) -> FloatArray:
    """Walk out along every bearing until the power, once under half, turns up again."""
    farthest = np.pi if sphere.normal is None else 2.0
    bearings = 2 * np.pi * np.arange(_BEARINGS) / _BEARINGS
    radii = np.full(_BEARINGS, 1.01 * farthest)
    step = min(0.02, 1 / (12 * max(aperture, 1e-9)))
    half = power_at(sphere.target) / 2
    open_rays = np.arange(_BEARINGS)

    def power_on(rays: FloatArray, distances: FloatArray) -> FloatArray:
        return power_at(along_rays(sphere, sphere.normal, rays[:, None], distances)[0])

    for start in np.arange(0, farthest, 32 * step):
        distances = start + step * np.arange(34)
        power = power_on(bearings[open_rays], distances[None])
        middle = power[:, 1:-1]
        turning = (middle < half) & (middle <= power[:, :-2]) & (middle < power[:, 2:])
        found = turning.any(axis=1)
        rays = open_rays[found]
        fine = distances[turning[found].argmax(axis=1), None] + step * np.linspace(0, 2, 17)
        level = power_on(bearings[rays], fine)
        lowest = np.arange(len(rays)), level[:, 1:-1].argmin(axis=1)
        left, centre, right = level[:, :-2][lowest], level[:, 1:-1][lowest], level[:, 2:][lowest]
        shift = (left - right) / np.maximum(2 * (left + right - 2 * centre), 1e-300)
        radii[rays] = fine[:, 1:-1][lowest] + step / 8 * np.clip(shift, -1, 1)
        open_rays = open_rays[~found]
        if not len(open_rays):
            break
    return radii
