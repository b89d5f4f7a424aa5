"""A pattern's local maxima, from dense samples that are then refined."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy import ndimage, optimize
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from tests.audit.far_field import across, angle_from, around, decibels, unit
from tests.audit.regions import UP, Cut, Sphere

SLIGHT_DIP_DB = 0.05
"""A maximum that a shallower dip parts from the main lobe may count as a sidelobe, or not."""
_FLOOR, _SAMPLED_FLOOR = 1e-16, 1e-10
_SAMPLING_LOSS = 0.95


@dataclass(frozen=True, eq=False)
class Lobe:
    direction: np.ndarray
    power: float


def scan_of(field, region):
    return CutScan(field, region) if isinstance(region, Cut) else SphereScan(field, region)


class CutScan:
    """So dense that the samples need no refinement. The main peak may lie past a cut's end."""

    def __init__(self, field, cut):
        self.field, self.region = field, cut
        count = 2 * int(16 * np.pi / field.step)
        circle = np.linspace(-np.pi, np.pi, count, endpoint=False)
        power, peak = field(cut.at(circle)), count // 2
        way = 1 if power[peak + 1] > power[peak - 1] else -1
        while power[(peak + way) % count] > power[peak % count] * (1 + 1e-14):
            peak += way
        offset = circle[peak % count]
        self.main = Lobe(cut.at(offset), power[peak % count])
        if cut.ends is None:
            self._offsets = offset + circle
        else:
            self._offsets = np.linspace(*cut.ends, count // 2 + 1)
        self._power = field(cut.at(self._offsets))
        self._peak = int(angle_from(cut.at(self._offsets), self.main.direction).argmin())

    def highest(self, dip_db, counts=lambda lobe: True):
        """The highest maximum that `counts`, with a dip this deep between it and the main peak."""
        power, whole = self._power, self.region.ends is None
        beside = np.pad(power, 1, "wrap" if whole else "constant")
        peaks = np.flatnonzero((power >= beside[:-2]) & (power > beside[2:]))
        for index in peaks[np.argsort(-power[peaks])]:
            low, high = sorted([index, self._peak])
            saddle = power[low : high + 1].min()
            if whole:
                saddle = max(saddle, np.append(power[: low + 1], power[high:]).min())
            lobe = Lobe(self.region.at(self._offsets[index]), power[index])
            dip = decibels(min(lobe.power, power[self._peak]) / max(saddle, 1e-300))
            if dip > max(dip_db, 1e-10) and lobe.power > _FLOOR * self.main.power and counts(lobe):
                return lobe
        return None


class SphereScan:
    """On a grid of latitude and longitude. On a hemisphere, a maximum may lie on the rim."""

    def __init__(self, field, sphere):
        self.field, self.region = field, sphere
        pole, last = (UP, np.pi) if sphere.normal is None else (sphere.normal, np.pi / 2)
        angles = np.linspace(0, last, int(last / field.step) + 2)
        bearings = np.linspace(0, 2 * np.pi, int(2 * np.pi / field.step) + 1, endpoint=False)
        self._grid = around(pole, angles[:, None], bearings)
        self._power = np.vstack([field.roughly(rows) for rows in np.array_split(self._grid, 16)])
        self._refined = {}

    @cached_property
    def main(self):
        """A saddle has two ways up. A peak in the region comes first, then the higher."""
        target = self.field.target
        ring = around(target, self.field.step / 2, np.linspace(0, 2 * np.pi, 7200, endpoint=False))
        power = self.field(ring)
        ways_up = (power > np.roll(power, 1)) & (power >= np.roll(power, -1))
        ways_up &= power > self.field(target) * (1 + 1e-10)
        peaks = map(self._climbed, ring[ways_up] if ways_up.any() else [target])
        return max(peaks, key=lambda lobe: (bool(self.region.holds(lobe.direction)), lobe.power))

    def _climbed(self, here):
        """Steepest ascent in short steps, so as not to jump to another lobe."""
        turns = np.linspace(0, 2 * np.pi, 24, endpoint=False)
        while True:
            ring = around(here, self.field.step / 4, turns)
            power = self.field(ring)
            if power.max() <= self.field(here) * (1 + 1e-12):
                return self.refined(here, Sphere())
            here = ring[power.argmax()]

    def refined(self, start, region=None, size=0.25):
        region, basis = region or self.region, across(start) * self.field.step

        def depth(move):
            return -decibels(self.field(region.nearest(start + move @ basis)))

        simplex = size * np.array([[0, 0], [1, 0.2], [-0.2, 1]])
        options = {"initial_simplex": simplex, "xatol": 1e-2 * size, "fatol": 1e-8, "maxfev": 900}
        move = optimize.minimize(depth, [0, 0], method="Nelder-Mead", options=options).x
        direction = region.nearest(start + move @ basis)
        return Lobe(direction, float(self.field(direction)))

    def maxima_above(self, least):
        """Refined maxima, roughly highest first, for as long as one may pass `least()`."""
        for index, (start, power) in enumerate(zip(*self._starts, strict=True)):
            if power < _SAMPLING_LOSS * least():
                return
            if index not in self._refined:
                self._refined[index] = self.refined(start)
            yield self._refined[index]

    def highest(self, dip_db, counts=lambda lobe: True):
        """The highest maximum that `counts`, with a dip this deep between it and the main peak."""
        best = Lobe(None, _FLOOR * self.main.power)
        for lobe in self.maxima_above(lambda: best.power):  # noqa: B023
            if lobe.power > best.power and counts(lobe) and self.is_apart(lobe, dip_db):
                best = lobe
        return None if best.direction is None else best

    @cached_property
    def _main_in_region(self):
        """Where the main lobe is highest on this side of the rim."""
        inside = self.region.holds(self.main.direction)
        return (self.main if inside else self.refined(self.field.target)).direction

    def is_apart(self, lobe, dip_db):
        main = self._main_in_region
        level = min(lobe.power, self.field(main)) * 10 ** (-max(dip_db, 1e-7) / 10)
        bearing = np.arctan2(*(across(main) @ lobe.direction)[::-1])
        arc = around(main, np.linspace(0, angle_from(lobe.direction, main), 400), bearing)
        if self.field(self.region.nearest(arc)).min() >= level:
            return False
        return not dip_db or not self._connected(main, lobe.direction, level)

    @cached_property
    def _starts(self):
        """The samples' maxima, moved onto their lobes' tops: directions and powers, highest first.

        A ridge has many. Those that lead up to a neighbour without a dip are left out.
        """
        places = self._grid.reshape(-1, 3)[self._sampled_maxima()]
        if not len(places):
            return places, np.zeros(0)
        each, moves = np.arange(len(places)), np.array(list(product((0, -1, 1), repeat=3)))
        for shrink in 2.0 ** np.arange(1, 7):
            trials = self.region.nearest(places[:, None] + moves * self.field.step / shrink)
            places = trials[each, self.field(trials).argmax(axis=1)]
        powers = self.field(places)
        near = KDTree(places).query(places, k=range(1, min(len(places), 5) + 1))[1]
        blend = np.linspace(0, 1, 24)[:, None, None, None]
        paths = self.field(unit(places[:, None] * (1 - blend) + places[near] * blend + 1e-12))
        leads_up = (powers[near] > powers[:, None]) & (paths.min(axis=0) > 0.9999 * powers[:, None])
        leads_up &= angle_from(places[near], places[:, None]) < 20 * self.field.step
        kept = np.flatnonzero(~leads_up.any(axis=1))
        kept = kept[np.argsort(-powers[kept])]
        return places[kept], powers[kept]

    def _sampled_maxima(self):
        power = self._power
        peaks = power >= ndimage.maximum_filter(power, 3, mode=("nearest", "wrap"))
        for pole, ring in [(0, 1)] + [(-1, -2)] * (self.region.normal is None):
            peaks[pole] = False
            peaks[pole, 0] = power[pole, 0] >= power[ring].max()
        return np.flatnonzero(peaks & (power > _SAMPLED_FLOOR * self.field(self.field.target)))

    def _connected(self, first, second, level):
        """Whether a path above `level`, such as a curved ridge, joins two directions."""
        cells = [np.argmax(self._grid @ each) for each in (first, second)]
        above = self._power >= level
        above.flat[cells] = True
        labels, count = ndimage.label(above, np.ones((3, 3)))
        seam = labels[:, [0, -1]][above[:, 0] & above[:, -1]]
        links = coo_array((np.ones(len(seam)), tuple(seam.T)), shape=(count + 1, count + 1))
        parts = connected_components(links, directed=False)[1][labels.flat[cells]]
        return parts[0] == parts[1]


def highest_over(function, *ranges, step):
    """The largest value over a box, from samples `step` apart and ever finer ones at the best."""
    axes = [np.linspace(low, high, 33 + int((high - low) / step)) for low, high in ranges]
    values = function(*np.meshgrid(*axes, indexing="ij"))
    peaks = np.flatnonzero(values >= ndimage.maximum_filter(values, 3, mode="nearest"))
    peaks = peaks[np.argsort(-values.flat[peaks])[:40]]
    places = np.unravel_index(peaks, values.shape)
    centres = np.array([axis[place] for axis, place in zip(axes, places, strict=True)])
    moves = np.array(np.meshgrid(*(np.linspace(-1, 1, 9) * (a[1] - a[0]) for a in axes)))
    moves, (low, high) = moves.reshape(len(axes), 1, -1), np.array(ranges).T[..., None, None]
    for shrink in 2.5 ** np.arange(7):
        trials = np.clip(centres[..., None] + moves / shrink, low, high)
        values = function(*trials)
        centres = trials[:, np.arange(len(peaks)), values.argmax(axis=1)]
    return float(values.max())
