"""What the region leaves out: the back lobe, or the highest lobe off the cut."""

import numpy as np

from beamstudio.model.geometry import (
    angle_between,
    circle_about,
    fibonacci_sphere,
    normalised,
    tangents,
    wrapped,
)
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.grid import sample_count
from beamstudio.pattern.limits import WHOLE_REACH
from beamstudio.pattern.lobes import Lobes, joined_to
from beamstudio.pattern.maxima import PowerAt, climb, peak_above, rim_maxima, sampled_maxima
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import (
    THIN_WAVELENGTHS,
    Cut,
    Sphere,
    electrical_form,
    has_conical_lobes,
    rim_of,
)
from beamstudio.pattern.trace import NOISE_FLOOR, Trace, samples_round

_SAMPLES_PER_LOBE = 3
_LARGEST_STEP = np.radians(3)
_SAMPLING_LOSS = 0.5
"""The least share of a lobe's power that its highest sample shows."""
_MOST_REFINED = 300
_MOST_SECONDS = 0.5
_SECONDS_PER_SAMPLE = 1e-7
_HIGHER = 1.02
_CONE_RIPPLE = 10 ** (-0.5 / 10)
_SYMMETRY_PROBES = fibonacci_sphere(40)


def excluded_power(problem: Problem, weights: ComplexArray, lobes: Lobes) -> float:
    """The highest power outside the region; 0 if that is only a mirror image, or too large."""
    region, table = problem.region, problem.far_field.table
    if (table is not None and table.is_cut) or has_conical_lobes(problem.array, problem.beam):
        return 0.0
    mirror = _plane_of_symmetry(problem)
    if isinstance(region, Sphere) and (region.normal is None or mirror is not None):
        return 0.0
    aperture = problem.manifold.aperture
    step = min(_LARGEST_STEP, 1 / (_SAMPLES_PER_LOBE * max(aperture, 1e-9)))
    half = mirror if isinstance(region, Cut) or region.normal is None else -region.normal
    each = _SECONDS_PER_SAMPLE + problem.manifold.seconds_each(WHOLE_REACH)
    if sample_count(Sphere(problem.target, half), step) * each > _MOST_SECONDS:
        return 0.0

    def power_at(directions: FloatArray) -> FloatArray:
        return problem.manifold.power(weights, directions)

    if isinstance(region, Cut):
        axis = electrical_form(problem.array, problem.beam).axis
        power = _off_the_cut(power_at, region, lobes, aperture, step, mirror, axis)
    else:
        assert half is not None
        power = _behind(power_at, aperture, step, half)
    return power if power > NOISE_FLOOR * lobes.main_power else 0.0


def _plane_of_symmetry(problem: Problem) -> FloatArray | None:
    """The normal of a plane in which both the array and its element are their own mirror image."""
    form, region = electrical_form(problem.array, problem.beam), problem.region
    normal = form.normal
    if form.axis is not None:
        across = problem.target - form.axis * (form.axis @ problem.target)
        normal = normalised(across) if np.linalg.norm(across) > 1e-6 else None
        if isinstance(region, Sphere) and region.normal is not None:
            # A line is its own image in every plane through it.
            in_plane = np.ptp(problem.positions @ region.normal) < THIN_WAVELENGTHS
            normal = region.normal if in_plane else None
    if normal is None:
        return None
    images = _SYMMETRY_PROBES - 2 * np.outer(_SYMMETRY_PROBES @ normal, normal)
    front, back = np.split(
        problem.far_field.element_power(np.vstack([_SYMMETRY_PROBES, images])), 2
    )
    if np.abs(front - back).max() > 0.02 * max(front.max(), back.max()):
        return None
    return -normal if normal @ problem.target < 0 else normal


def _behind(power_at: PowerAt, aperture: float, step: float, normal: FloatArray) -> float:
    starts = _highest(*sampled_maxima(power_at, step, normal))
    directions, powers = climb(power_at, starts, step, normal)
    # A hair behind the rim, since a pattern may end abruptly there.
    rim = rim_of(normal)
    along_rim = Trace(
        lambda t: power_at(normalised(rim.directions(t) + 1e-6 * normal)), samples_round(aperture)
    )
    return float(max(powers[directions @ normal > 1e-6].max(initial=0), along_rim.power.max()))


def _off_the_cut(
    power_at: PowerAt,
    cut: Cut,
    lobes: Lobes,
    aperture: float,
    step: float,
    mirror: FloatArray | None,
    axis: FloatArray | None,
) -> float:
    """The main lobe itself counts only where it peaks higher than on the cut.

    `axis` is that of a straight array, whose main lobe is a cone.
    """

    def off_cut(directions: FloatArray, distance: float) -> BoolArray:
        nearest = cut.directions(cut.offsets(directions))
        return (angle_between(directions, nearest) > distance) | ~cut.contains(nearest)

    def apart_from_main(directions: FloatArray, powers: FloatArray) -> BoolArray:
        suspects = (powers > lobes.main_power / 4) & (powers < _HIGHER * lobes.main_power)
        joined = joined_to(power_at, lobes.main_direction, directions, suspects, step)
        if axis is not None:
            joined[suspects] |= _on_main_cone(power_at, lobes, directions[suspects], axis)
        return ~joined

    directions, powers = sampled_maxima(power_at, step, mirror)
    kept = off_cut(directions, step / 2) & apart_from_main(directions, powers)
    # Samples of the main lobe's ridge are climbed too, since it may peak higher between them.
    starts = np.vstack([_highest(directions[some], powers[some]) for some in (kept, ~kept)])
    directions, powers = climb(power_at, starts, step, mirror)
    if mirror is not None:
        # A climber that strayed into the mirror half stopped short of any peak.
        stayed = directions @ mirror > -1e-9
        on_rim, rim_powers = rim_maxima(power_at, aperture, mirror)
        directions = np.vstack([directions[stayed], on_rim])
        powers = np.append(powers[stayed], rim_powers)
    peak, peak_power = peak_above(power_at, lobes.main_direction, step, mirror)
    directions, powers = np.vstack([directions, peak]), np.append(powers, peak_power)
    kept = off_cut(directions, step / 20) & apart_from_main(directions, powers)
    return float(powers[kept].max(initial=0))


def _on_main_cone(
    power_at: PowerAt, lobes: Lobes, directions: FloatArray, axis: FloatArray
) -> BoolArray:
    """Which directions are reached from the main peak, round the axis, without a real dip."""
    first, second = tangents(axis)
    ends = np.vstack([lobes.main_direction, directions])
    radii, bearings = angle_between(ends, axis), np.arctan2(ends @ second, ends @ first)
    share = np.linspace(0, 1, 33)[:, None]
    path = circle_about(
        axis,
        radii[0] + share * (radii[1:] - radii[0]),
        bearings[0] + share * wrapped(bearings[1:] - bearings[0]),
    )
    along = power_at(path)
    return along.min(axis=0) >= _CONE_RIPPLE * np.minimum(along[0], along[-1])


def _highest(directions: FloatArray, powers: FloatArray) -> FloatArray:
    """The samples whose lobes may be the highest."""
    order = np.argsort(-powers)[:_MOST_REFINED]
    rivals = powers[order] >= _SAMPLING_LOSS * powers.max(initial=0)
    # A few more, in case the highest turn out not to count.
    return directions[order[rivals | (np.arange(len(order)) < 8)]]
