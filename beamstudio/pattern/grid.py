"""Evenly spread samples of a region, on which methods search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beamstudio.model.geometry import fibonacci_sphere, frame_about
from beamstudio.model.progress import chunks
from beamstudio.model.value import BoolArray, FloatArray, IndexArray
from beamstudio.pattern.region import Cut, Region, rim_of


@dataclass(frozen=True, eq=False)
class Grid:
    """`directions` lie about `step` radians apart; on a cut they are in order."""

    region: Region
    directions: FloatArray
    step: float

    def __len__(self) -> int:
        return len(self.directions)

    @cached_property
    def neighbours(self) -> IndexArray:
        """Indices of the samples round each sample, (neighbours, samples)."""
        if isinstance(self.region, Cut):
            beside = np.arange(len(self)) + np.array([[-1], [1]])
            return np.clip(beside, 0, len(self) - 1) if self.region.halved else beside % len(self)
        from scipy.spatial import cKDTree

        tree, count = cKDTree(self.directions, balanced_tree=False), min(9, len(self))
        nearest = np.empty((count - 1, len(self)), np.intp)
        for rows in chunks(len(self), 1):
            nearest[:, rows] = tree.query(self.directions[rows], k=count)[1][:, 1:].T
        return nearest

    def is_peak(self, power: FloatArray) -> BoolArray:
        """Which samples no neighbour exceeds; samples are on the first axis."""
        peak = np.ones(power.shape, bool)
        for neighbour in self.neighbours:
            peak &= power >= power[neighbour]
        return peak

    def climb(self, power: FloatArray, start: int) -> int:
        """The sample reached by going uphill from `start`."""
        while True:
            around = self.neighbours[:, start]
            best = around[np.argmax(power[around])]
            if power[best] <= power[start]:
                return start
            start = int(best)


def sample_count(region: Region, step: float) -> int:
    if isinstance(region, Cut):
        return max(4, round((region.stop - region.start) / step))
    return max(16, round((2 if region.halved else 4) * np.pi / step**2))


def step_for(region: Region, count: int) -> float:
    if isinstance(region, Cut):
        return (region.stop - region.start) / count
    return float(np.sqrt((2 if region.halved else 4) * np.pi / count))


def grid_of(region: Region, step: float) -> Grid:
    count = sample_count(region, step)
    if isinstance(region, Cut):
        offsets = np.linspace(
            region.start, region.stop, count + region.halved, endpoint=region.halved
        )
        return Grid(region, region.directions(offsets), step)
    if region.normal is None:
        return Grid(region, fibonacci_sphere(count), step)
    rim = np.linspace(0, 2 * np.pi, round(2 * np.pi / step), endpoint=False)
    dome = fibonacci_sphere(count, lowest=step / 2) @ frame_about(region.normal)
    return Grid(region, np.vstack([dome, rim_of(region.normal).directions(rim)]), step)
