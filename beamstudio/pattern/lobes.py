"""The main lobe and the sidelobes of a pattern."""

from dataclasses import dataclass

import numpy as np

from beamstudio.manifolds.manifold import Manifold
from beamstudio.model.geometry import normalised, wrapped
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.maxima import PowerAt, peak_above, scan_step, sphere_maxima
from beamstudio.pattern.region import Cut, Region, Sphere
from beamstudio.pattern.trace import Trace, samples_round

_MOST_SUSPECTS = 128
_CURL = 10 ** (-0.05 / 10)


@dataclass(frozen=True, eq=False)
class Lobes:
    """The peak reached by climbing from the target, and every other one, highest first.

    On a cut, `trace` is the scan that found them.
    """

    main_direction: FloatArray
    main_power: float
    side_directions: FloatArray
    side_powers: FloatArray
    trace: Trace | None = None


def find_lobes(manifold: Manifold, region: Region, weights: ComplexArray, thorough: bool) -> Lobes:
    if isinstance(region, Cut):
        return _cut_lobes(trace_cut(manifold, region, weights), region)
    return _sphere_lobes(
        lambda at: manifold.power(weights, at), manifold.aperture, region, thorough
    )


def trace_cut(manifold: Manifold, cut: Cut, weights: ComplexArray) -> Trace:
    return Trace(
        lambda offsets: manifold.power(weights, cut.directions(offsets)),
        samples_round(manifold.aperture),
    )


def _cut_lobes(trace: Trace, cut: Cut) -> Lobes:
    main = trace.climb()
    if main is None:
        return Lobes(
            cut.directions(np.zeros(())), trace.power[0], np.zeros((0, 3)), np.zeros(0), trace
        )
    angles, powers = np.hstack([trace.peaks, trace.shoulders()])
    offsets = wrapped(angles)
    main_offset, main_power = offsets[main], powers[main]
    side = np.arange(len(offsets)) != main
    if cut.halved:
        margin = trace.step / 4
        side &= (offsets > cut.start + margin) & (offsets < cut.stop - margin)
        ends = np.array([cut.start, cut.stop])
        at_ends, within = trace.power_along(np.array([ends, ends + 2 * margin * np.array([1, -1])]))
        before, after = trace.first_minima(main)
        from_main = (ends - main_offset - before) % (2 * np.pi)
        rising = (at_ends > within) & (from_main > after - before + margin)
        rising &= from_main < 2 * np.pi - margin
        offsets, powers = np.append(offsets, ends), np.append(powers, at_ends)
        side = np.append(side, rising)
    order = np.argsort(-powers[side], kind="stable")
    side_directions = cut.directions(offsets[side][order])
    return Lobes(
        cut.directions(main_offset), main_power, side_directions, powers[side][order], trace
    )


def _sphere_lobes(power_at: PowerAt, aperture: float, sphere: Sphere, thorough: bool) -> Lobes:
    step = scan_step(aperture)
    main, main_power = peak_above(power_at, sphere.target, step, sphere.normal)
    directions, powers = sphere_maxima(power_at, aperture, sphere.normal, thorough)
    order = np.argsort(-powers, kind="stable")
    directions, powers = directions[order], powers[order]
    side = ~joined_to(
        power_at, main, directions, np.abs(powers - main_power) < main_power / 2, step
    )
    if (normal := sphere.normal) is not None:

        def folded(at: FloatArray) -> FloatArray:
            return power_at(at) + power_at(at - 2 * (at @ normal)[..., None] * normal)

        # Where the main lobe runs into the rim, an array's slight thickness can curl its flank up.
        curls = joined_to(folded, main, directions, directions @ normal < step, step)
        side &= ~joined_to(power_at, main, directions, curls, step, _CURL)
    return Lobes(main, main_power, directions[side], powers[side])


def joined_to(
    power_at: PowerAt,
    main: FloatArray,
    directions: FloatArray,
    suspects: BoolArray,
    step: float,
    dip: float = 1 - 1e-4,
) -> BoolArray:
    """Which suspects have no dip between them and the main peak: the same lobe, or its ridge.

    A fall to no less than the share `dip` of the power is no dip.
    """
    joined = np.zeros(len(directions), bool)
    nearest = np.flatnonzero(suspects)
    nearest = nearest[np.argsort(-directions[nearest] @ main)[:_MOST_SUSPECTS]]
    ends = np.geomspace(step / 10, 0.25, 16)
    blend = np.concatenate([[0], ends, np.linspace(0.3, 0.7, 9), 1 - ends[::-1], [1]])[:, None]
    along = power_at(normalised(main * (1 - blend) + directions[nearest, None] * blend + 1e-15))
    joined[nearest] = along.min(axis=1) >= np.minimum(along[:, 0], along[:, -1]) * dip
    return joined
