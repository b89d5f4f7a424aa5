"""The sidelobe level of a whole generation, from one matrix product.

The level is the highest of two things, relative to the target direction: any sample outside a
widened main lobe, and any place inside it where the pattern stops falling on its way out from the
target. That is the papers' peak sidelobe, except that the main lobe cannot swell without limit and
a sidelobe cannot hide as a shoulder between two samples.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import NDArray

from beamstudio.manifolds.manifold import Manifold
from beamstudio.model.geometry import tangents
from beamstudio.model.progress import checkpoint, chunks
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import grid_of, sample_count
from beamstudio.pattern.limits import check_grid, check_matrix
from beamstudio.pattern.main_lobe import MainArc, MainLobe, along_rays, within_first_nulls
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, Region

Powers = NDArray[np.float32]
"""(samples, members). Single precision is good to -130 dB, far below what a search reaches."""

_DEFAULT_WIDENING = 2.0
_FEWEST_RAY_STEPS = 24
_CHEAP_TERMS = 1_000_000
_BLOCK_TERMS = 100_000
_HELD_POWERS = 12_000_000
_SMALLER = "fewer nodes, or 'damping'"
_TERMS_PER_SAMPLE, _SECONDS_PER_TERM = 40, 6e-11

# Shares of the way from the target to the uniform beam's first nulls.
_PROBE_SHARE = 0.05
_BEAM_TOP_SHARE = 0.35

_DRIFT_PENALTY = 50.0
_LEVELS = (1e-7, 100.0)


@dataclass(frozen=True, eq=False)
class MemberLevels:
    """For each member, as field ratios: sidelobe over target, and target over the uniform beam's.

    `sidelobe_count` counts the sidelobes that are nearly as high as the highest.
    """

    sidelobe: FloatArray
    on_target: FloatArray
    sidelobe_count: FloatArray


class SampledPattern:
    """Scores drives, (members, ports), which multiply the steering phases of the chosen `ports`."""

    def __init__(self, problem: Problem, ports: IndexArray, widening: float | None) -> None:
        whole = len(ports) == problem.ports
        self.manifold = problem.manifold if whole else problem.manifold.select(ports)
        self.steering = problem.steering[ports]
        region = problem.region
        step = _step(self.manifold, region)
        uniform = within_first_nulls(
            problem.array_factor.select(ports), region, problem.path_steering[ports]
        )
        if not problem.beam.sets_main_lobe:
            allowed = _scaled(uniform, widening or _DEFAULT_WIDENING)
        else:
            allowed = _scaled(problem.main_lobe, widening or 1.0)
        self._grid = grid_of(region, step)
        inside = allowed.contains(self._grid.directions)
        self._grid_order = np.argsort(inside, kind="stable")
        rays, counted = _rays(allowed, step)
        counted &= ~_scaled(uniform, _BEAM_TOP_SHARE).contains(rays)
        self._watched = counted[2:, :, None]
        border = allowed.edge(2 * rays.shape[1])
        parts = [
            border,
            self._grid.directions[self._grid_order],
            rays.reshape(-1, 3),
            _scaled(uniform, _PROBE_SHARE).edge(8),
            problem.target[None],
        ]
        ends = np.cumsum([len(part) for part in parts])
        self._outside = slice(0, len(border) + np.count_nonzero(~inside))
        self._on_grid, self._on_rays, self._probes = map(slice, ends[:3], ends[1:4])
        self._samples = int(ends[-1])
        check_matrix(self._samples * self.manifold.polarisations, len(ports), region, _SMALLER)
        self._blocks = self._sample(np.vstack(parts), problem.target_response[ports])
        plain = self._power(np.ones((1, len(ports))))[:, 0]
        self._uniform_power = max(float(plain[-1]), 1e-20)
        # An element pattern or coupling may pull even the uniform beam off the target.
        self._allowed_rise = max(plain[self._probes].max(initial=0) / self._uniform_power, 1.0)

    def levels(
        self, drives: FloatArray | ComplexArray, within_db: float | None = None
    ) -> MemberLevels:
        """Sidelobes are counted only if `within_db` says how near the highest they must be."""
        sidelobe, on_target, sidelobe_count = np.zeros((3, len(drives)))
        for members in chunks(len(drives), self._samples, _HELD_POWERS):
            power = self._power(drives[members])
            highest = np.maximum(
                power[self._outside].max(axis=0, initial=0), self._highest_shoulder(power)
            )
            target = np.maximum(power[-1], 1e-20)
            rise = power[self._probes].max(axis=0, initial=0) / target - self._allowed_rise
            penalty = 1 + _DRIFT_PENALTY * np.maximum(rise, 0)
            sidelobe[members] = np.sqrt(highest / target) * penalty
            on_target[members] = np.sqrt(target / self._uniform_power)
            if within_db is not None:
                sidelobe_count[members] = self._count_sidelobes(
                    power[self._on_grid], highest, within_db
                )
        sidelobe[on_target < _LEVELS[0]] = _LEVELS[1]
        return MemberLevels(sidelobe.clip(*_LEVELS), on_target, sidelobe_count)

    def _sample(self, directions: FloatArray, target_response: ComplexArray) -> list[Powers]:
        """Blocks of (real or imaginary, polarisation, sample) rows, to stay in the cache."""
        scale = self.steering / max(np.abs(target_response).sum(), 1e-300)
        blocks = []
        for rows in chunks(len(directions), max(len(scale), 100), _BLOCK_TERMS):
            response = (self.manifold.components(directions[rows]) * scale).reshape(-1, len(scale))
            blocks.append(np.vstack([response.real, response.imag], dtype=np.float32))
        return blocks

    def _power(self, drives: FloatArray | ComplexArray) -> Powers:
        members, phased = len(drives), np.iscomplexobj(drives)
        columns = np.ascontiguousarray(drives.T, np.complex64 if phased else np.float32)
        power = np.empty((self._samples, members), np.float32)
        start = 0
        for block in self._blocks:
            checkpoint()
            parts = block @ columns.view(np.float32)
            if phased:
                real, imaginary = np.split(parts.view(np.complex64), 2)
                field = real + 1j * imaginary
                parts = np.vstack([field.real, field.imag])
            parts = np.square(parts, out=parts).reshape(
                2 * self.manifold.polarisations, -1, members
            )
            parts.sum(axis=0, out=power[start : start + parts.shape[1]])
            start += parts.shape[1]
        return power

    def _highest_shoulder(self, power: Powers) -> Powers:
        """The highest power at which a ray from the target rises, or might between its samples."""
        rays = power[self._on_rays].reshape(-1, self._watched.shape[1], power.shape[1])
        slope = rays[1:] - rays[:-1]
        # Between samples a cubic's slope can pass the sampled one by a sixth of this bend.
        bend = np.maximum(2 * slope[1:-1] - slope[2:] - slope[:-2], 0)
        at_end = np.maximum(slope[-1], 2 * slope[-1] - slope[-2])
        steepest = np.concatenate([slope[1:-1] + bend / 4, at_end[None]])
        return (rays[2:] * ((steepest >= 0) & self._watched)).max(axis=(0, 1))

    def _count_sidelobes(self, power: Powers, highest: Powers, within_db: float) -> IndexArray:
        """The number of local maxima whose level is above PSLL - T, for each member.

        PSLL is the peak sidelobe level, `highest` as a power, and T is `within_db`. The main lobe
        is left out by being above `highest`. Jayaprakasam, Rahim and Leow 2013, "A Pareto elite
        selection genetic algorithm", eq. 7.
        """
        members, flat = power.shape[1], power.ravel()
        near = np.flatnonzero(power > highest * np.float32(10 ** (-within_db / 10)))
        samples, member = np.divmod(near, members)
        level = flat[near]
        peak = level <= 1.05 * highest[member]
        for neighbour in self._neighbours:
            peak &= level >= flat[neighbour[samples] * members + member]
        return np.maximum(np.bincount(member[peak], minlength=members), 1)

    @cached_property
    def _neighbours(self) -> IndexArray:
        return np.argsort(self._grid_order)[self._grid.neighbours[:, self._grid_order]]


def scoring_seconds(manifold: Manifold, region: Region) -> float:
    """About how long one member takes to score. Samples that would not fit are refused."""
    step = _step(manifold, region)
    rows = sample_count(region, step) * manifold.polarisations
    check_matrix(rows, manifold.ports, region, _SMALLER)
    check_grid(region, step)
    return rows * (manifold.ports + _TERMS_PER_SAMPLE) * _SECONDS_PER_TERM


def _step(manifold: Manifold, region: Region) -> float:
    """Eight samples to the narrowest lobe, or four on a sphere where eight are costly."""
    lobe = 1 / max(manifold.aperture, 2.5)
    if isinstance(region, Cut):
        return lobe / 8
    terms = sample_count(region, lobe / 8) * manifold.ports
    return lobe / max(4, 8 * min(np.sqrt(_CHEAP_TERMS / terms), 1))


def _scaled(lobe: MainLobe, factor: float) -> MainLobe:
    """A wider or narrower lobe. It grows at most halfway to the back, so that some is left."""

    def reach(radii: FloatArray, farthest: float) -> FloatArray:
        return np.minimum(factor * np.minimum(radii, farthest), (radii + farthest) / 2)

    if isinstance(lobe, MainArc):
        before, after = reach(np.array([-lobe.before, lobe.after]), np.pi)
        return MainArc(lobe.cut, -before, after)
    return replace(lobe, radii=reach(lobe.radii, np.pi if lobe.plane is None else 2.0))


def _rays(lobe: MainLobe, step: float) -> tuple[FloatArray, NDArray[np.bool_]]:
    """Directions, (steps, rays, 3), from the target to the border or horizon; and which count."""
    lengths = np.array([lobe.before, lobe.after]) if isinstance(lobe, MainArc) else lobe.radii
    longest = min(float(np.abs(lengths).max()), np.pi)
    steps = max(_FEWEST_RAY_STEPS, ceil(longest / step))
    shares = np.linspace(0, 1, steps + 1)[:, None]
    if isinstance(lobe, MainArc):
        directions = lobe.cut.directions(shares * lengths.clip(-np.pi, np.pi))
        return directions, lobe.cut.contains(directions)
    count = max(32, ceil(2 * np.pi * min(longest, 1) / step))
    bearings = 2 * np.pi * np.arange(count) / count
    known = 2 * np.pi * np.arange(len(lengths)) / len(lengths)
    lengths = np.interp(bearings, known, lengths, period=2 * np.pi)
    if lobe.plane is not None:
        east, north = np.array(tangents(lobe.plane)) @ lobe.sphere.target
        outward = east * np.cos(bearings) + north * np.sin(bearings)
        horizon = np.sqrt(np.maximum(outward**2 + 1 - east**2 - north**2 - 1e-8, 0)) - outward
        lengths = lengths.clip(0, np.maximum(horizon, 0))
    return along_rays(lobe.sphere, lobe.plane, bearings[None], shares * lengths)
