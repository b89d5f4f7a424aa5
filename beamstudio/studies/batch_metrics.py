"""Metrics of many faulty arrays at once: a shared coarse scan, then each one's peaks refined."""

from dataclasses import dataclass

import numpy as np

from beamstudio.model.geometry import angle_between, cross, normalised, tangents
from beamstudio.model.target import unit_vectors
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import grid_of
from beamstudio.pattern.limits import check_grid
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, principal_directions
from beamstudio.studies.cuts import offsets_along, shown_cut, thinned
from beamstudio.studies.faulty import FaultyArrays

NULL_LEVEL = "null_level_db"
_SAMPLES_PER_BATCH = 2_000_000
_MOST_PER_BATCH = 250


@dataclass(frozen=True, eq=False)
class BatchMetrics:
    """One value of each metric for each copy, and each copy's pattern relative to its target.

    A metric that does not exist is NaN, and a level is infinite where nothing reaches the target.
    """

    metrics: dict[str, FloatArray]
    patterns: FloatArray


def coarse_step(problem: Problem) -> float:
    """Radians between the samples of the coarse scan."""
    if isinstance(problem.region, Cut):
        return min(problem.step(6), np.radians(1))
    return problem.step(float(np.interp(problem.manifold.aperture, [4, 14], [5, 3])))


class BatchMeter:
    """Measures faulty copies of one array. It pickles, so that workers need not pose it again."""

    def __init__(self, problem: Problem, weights: ComplexArray) -> None:
        self.manifold, self.region = problem.manifold, problem.region
        self.cut = shown_cut(problem)
        self._target, self._main_lobe = problem.target, problem.main_lobe
        self._response = problem.target_response
        self._sideways = principal_directions(problem.design.target)[0]
        aperture = self.manifold.aperture
        step = coarse_step(problem)
        check_grid(self.region, step)
        self._grid = grid_of(self.region, step)
        self._outside = ~self._main_lobe.contains(self._grid.directions)
        self._start = int(np.argmax(self._grid.directions @ self._target))
        _ = self._grid.neighbours
        # Small errors leave the highest level where it was, which a coarse scan may rank wrongly.
        peaks, powers = problem.outside_peaks(weights)
        self._border = np.vstack([self._main_lobe.edge(), peaks[np.argsort(-powers)[:1]]])
        nulls = problem.design.demands.nulls
        self._nulls = unit_vectors([n.azimuth_deg for n in nulls], [n.elevation_deg for n in nulls])
        if isinstance(self.region, Cut):
            ends = (self.region.start, self.region.stop)
            self._offsets: FloatArray = np.linspace(
                *ends, len(self._grid), endpoint=self.region.halved
            )
        else:
            self._offsets = offsets_along(self.cut, aperture, per_lobe=8, fewest=360)

    @property
    def batch(self) -> int:
        """How many copies to measure at a time."""
        samples = max(len(self._grid), self.manifold.ports)
        return int(np.clip(_SAMPLES_PER_BATCH // samples, 1, _MOST_PER_BATCH))

    @property
    def offsets(self) -> FloatArray:
        """Where along `cut` the patterns are given."""
        return thinned(self._offsets, self._offsets)[0]

    def outside_level_db(self, arrays: FaultyArrays) -> FloatArray:
        power = arrays.scan(self._grid.directions)
        on_target = arrays.scan(self._target[None])[:, 0]
        return _ratio_db(self._highest_outside(arrays, power, self._peaks(power)), on_target)

    def measure(self, arrays: FaultyArrays) -> BatchMetrics:
        power = arrays.scan(self._grid.directions)
        on_target = arrays.scan(self._target[None])[:, 0]
        peaks = self._peaks(power)
        everyone = np.arange(len(arrays))
        main_sample = self._climb(power)
        main, main_power = self._refine(arrays, everyone, self._grid.directions[main_sample])
        outside = self._highest_outside(arrays, power, peaks)
        peaks[everyone, main_sample] = 0
        sidelobe = self._highest_sidelobe(arrays, peaks, main, main_power)
        if isinstance(self.region, Cut):
            pointing, along_cut = self.region.offsets(main), power
        else:
            pointing = angle_between(main, self._target)
            along_cut = arrays.scan(self.cut.directions(self._offsets))
        has_beam = np.ptp(power, axis=1) > 1e-9 * main_power
        fed = np.vdot(self._response, self._response).real * (np.abs(arrays.weights) ** 2).sum(1)
        metrics = {
            "peak_sidelobe_db": _ratio_db(sidelobe * has_beam, main_power),
            "outside_level_db": _ratio_db(outside, on_target),
            "hpbw_deg": np.degrees(self._half_power_width(arrays, main, main_power)),
            "pointing_error_deg": np.where(has_beam, np.degrees(pointing), np.nan),
            "efficiency_db": -_ratio_db(fed, on_target),
            "main_lobe_db": -_ratio_db(np.abs(self._response).sum() ** 2, on_target),
        }
        if len(self._nulls):
            metrics[NULL_LEVEL] = _ratio_db(arrays.scan(self._nulls).max(axis=1), on_target)
        alive = on_target > 0
        relative = thinned(self._offsets, along_cut)[1][alive] / on_target[alive, None]
        return BatchMetrics(metrics, np.minimum(relative, 1e30).astype(np.float32))

    def _peaks(self, power: FloatArray) -> FloatArray:
        """The estimated height of each local maximum, and zero elsewhere."""
        across = np.ascontiguousarray(power.T)
        samples, copies = np.nonzero(self._grid.is_peak(across))
        height = across[samples, copies]
        if isinstance(self.region, Cut):
            before, after = across[self._grid.neighbours[:, samples], copies]
            height += (after - before) ** 2 / (8 * (2 * height - before - after) + 1e-300)
        peaks = np.zeros_like(power)
        peaks[copies, samples] = height
        return peaks

    def _climb(self, power: FloatArray) -> IndexArray:
        """The sample that each copy reaches by going uphill from the target."""
        everyone = np.arange(len(power))
        here = np.full(len(power), self._start)
        while True:
            choices = np.vstack([here, self._grid.neighbours[:, here]])
            best = choices[np.argmax(power[everyone, choices], axis=0), everyone]
            if (best == here).all():
                return here
            here = best

    def _highest_outside(
        self, arrays: FaultyArrays, power: FloatArray, peaks: FloatArray
    ) -> FloatArray:
        highest = power.max(axis=1, where=self._outside, initial=0)
        highest = np.maximum(highest, arrays.scan(self._border).max(axis=1, initial=0))
        copies, directions, powers = self._refine_highest(arrays, peaks * self._outside)
        np.maximum.at(highest, copies, powers * ~self._main_lobe.contains(directions))
        return highest

    def _highest_sidelobe(
        self, arrays: FaultyArrays, peaks: FloatArray, main: FloatArray, main_power: FloatArray
    ) -> FloatArray:
        copies, directions, powers = self._refine_highest(arrays, peaks)
        if not isinstance(self.region, Cut):
            # Scattered samples can show one long lobe as several peaks, with no dip between them.
            joined: BoolArray = powers > 0.5 * main_power[copies]
            for share in (0.25, 0.5, 0.75):
                rivals = copies[joined]
                between = normalised(
                    share * directions[joined] + (1 - share) * main[rivals] + 1e-15
                )
                lower = np.minimum(powers[joined], main_power[rivals])
                joined[joined.copy()] = arrays.power_at(rivals, between) >= 0.999 * lower
            powers = powers * ~joined
        highest = np.zeros(len(arrays))
        np.maximum.at(highest, copies, powers)
        return highest

    def _refine_highest(
        self, arrays: FaultyArrays, peaks: FloatArray
    ) -> tuple[IndexArray, FloatArray, FloatArray]:
        """Each copy's few highest peaks, as the copies, directions and powers."""
        most, within = (2, 0.95) if isinstance(self.region, Cut) else (8, 0.1)
        copies, samples = np.nonzero(peaks > within * peaks.max(axis=1, keepdims=True))
        samples = samples[np.lexsort((-peaks[copies, samples], copies))]
        kept = np.arange(len(copies)) - np.searchsorted(copies, copies) < most
        copies, samples = copies[kept], samples[kept]
        return copies, *self._refine(arrays, copies, self._grid.directions[samples])

    def _refine(
        self, arrays: FaultyArrays, copies: IndexArray, points: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Move uphill by parabolas through ever closer points, along each axis in turn."""
        power = arrays.power_at(copies, points)
        for probe in self._grid.step / np.array([2, 8]):
            for way in [None] if isinstance(self.region, Cut) else tangents(points):
                before, after = (
                    arrays.power_at(copies, self._moved(points, way, np.array(sign * probe)))
                    for sign in (-1, 1)
                )
                bend = np.maximum(2 * power - before - after, np.abs(after - before) / 4 + 1e-300)
                moved = self._moved(points, way, probe * (after - before) / (2 * bend))
                reached = arrays.power_at(copies, moved)
                better = (reached > power) & self.region.contains(moved)
                points = np.where(better[:, None], moved, points)
                power = np.where(better, reached, power)
        return points, power

    def _half_power_width(
        self, arrays: FaultyArrays, main: FloatArray, main_power: FloatArray
    ) -> FloatArray:
        """Walk out on each side until under half power, then close in on the crossing."""
        way = None
        if not isinstance(self.region, Cut):
            way = cross(normalised(cross(main, self._sideways) + 1e-15), main)
        half = np.sqrt(main_power / 2)

        def excess(copies: IndexArray, distances: FloatArray) -> FloatArray:
            points = self._moved(main[copies], None if way is None else way[copies], distances)
            return np.sqrt(arrays.power_at(copies, points)) - half[copies]

        everyone, width = np.arange(len(arrays)), np.zeros(len(arrays))
        for sign in (-1, 1):
            near, far = np.zeros((2, len(arrays)))
            above, below = half * (np.sqrt(2) - 1), np.zeros(len(arrays))
            walking, distance = everyone, 2 * self._grid.step
            while len(walking) and distance < np.pi:
                far[walking] = sign * distance
                below[walking] = excess(walking, far[walking])
                walking = walking[below[walking] >= 0]
                near[walking], above[walking] = far[walking], below[walking]
                distance += max(self._grid.step, distance / 4)
            for _ in range(2):
                crossing = _zero_between(near, above, far, below)
                level = excess(everyone, crossing)
                near, above = np.where(level >= 0, (crossing, level), (near, above))
                far, below = np.where(level < 0, (crossing, level), (far, below))
            crossing = _zero_between(near, above, far, below)
            crossing[walking] = np.nan
            width += np.abs(crossing)
        return width

    def _moved(self, points: FloatArray, way: FloatArray | None, angles: FloatArray) -> FloatArray:
        """Points moved by angles along the cut, or on the sphere along their tangents `way`."""
        if way is None:
            return self.cut.directions(self.cut.offsets(points) + angles)
        return normalised(np.cos(angles)[..., None] * points + np.sin(angles)[..., None] * way)


def _zero_between(
    near: FloatArray, above: FloatArray, far: FloatArray, below: FloatArray
) -> FloatArray:
    return near + (far - near) * above / np.where(above > below, above - below, 1)


def _ratio_db(power: FloatArray, reference: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore", invalid="ignore"):
        level = 10 * np.log10(power / reference)
    return np.where(reference > 0, np.where(power > 0, level, np.nan), np.inf)
