"""Metrics of a pattern, free of any display grid."""

from dataclasses import replace

import numpy as np

from beamstudio.model.geometry import angle_between, cross, normalised
from beamstudio.model.metrics import Metrics
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.cross_polar import cross_polar_ratio
from beamstudio.pattern.excluded import excluded_power
from beamstudio.pattern.lobes import Lobes, trace_cut
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, principal_directions
from beamstudio.pattern.trace import Trace


def decibels(power: float, reference: float = 1.0) -> float | None:
    """A power ratio in dB, or None where it does not exist."""
    return float(10 * np.log10(power / reference)) if power > 0 and reference > 0 else None


def level_db(power: FloatArray, reference: float = 1.0) -> FloatArray:
    """Power ratios in dB, no lower than -300."""
    return 10 * np.log10(np.maximum(power / max(reference, 1e-300), 1e-30))


def field_db(ratio: float) -> float:
    """A field ratio in dB, no lower than -300."""
    return float(20 * np.log10(max(ratio, 1e-15)))


def peak_sidelobe_db(lobes: Lobes) -> float | None:
    return decibels(lobes.side_powers.max(initial=0), lobes.main_power)


def outside_level_db(problem: Problem, weights: ComplexArray) -> float:
    """-300 where nothing lies outside the main lobe."""
    powers = problem.outside_peaks(weights)[1]
    return float(level_db(powers, problem.power_on_target(weights)).max(initial=-300))


def taper_efficiency(response: ComplexArray, weights: ComplexArray) -> float:
    """|a.w|^2 / (|a|^2 |w|^2): 1 for matched weights, and less for any others.

    `response` is a, the ports' field at the target, of shape (ports,). For like elements this is
    |sum w|^2 / (N sum |w|^2) (Mailloux 2018, Phased Array Antenna Handbook).
    """
    fed = np.vdot(response, response).real * np.vdot(weights, weights).real
    return float(abs(response @ weights) ** 2 / fed)


def measure(
    problem: Problem,
    weights: ComplexArray,
    lobes: Lobes | None = None,
    *,
    region_only: bool = False,
) -> Metrics:
    """Every metric of the ports' weights, except the fit error, which only a method knows.

    With w scaled to a largest magnitude of 1, P watts at the strongest port and G the gain towards
    the target, the EIRP is G P sum |w|^2. `region_only` saves the scan for the excluded level.
    """
    response = problem.target_response
    lobes = lobes or problem.lobes(weights)
    mean_power = problem.manifold.mean_power(weights)
    amplitudes = np.abs(weights[weights != 0])
    incident = problem.far_field.incident_power(problem.feed.port_weights(weights), mean_power)
    gain = problem.power_on_target(weights) / incident if incident else 0.0
    watts = problem.array.port_power_w * float(np.sum((amplitudes / amplitudes.max()) ** 2))
    excluded = 0.0 if region_only else excluded_power(problem, weights, lobes)
    full_drive = np.abs(response).sum() * amplitudes.max()
    return replace(
        measure_shape(problem, weights, lobes, mean_power),
        efficiency_db=decibels(taper_efficiency(response, weights)),
        main_lobe_db=decibels(abs(complex(response @ weights)) ** 2, full_drive**2),
        dynamic_range=float(amplitudes.max() / max(amplitudes.min(), 1e-300)),
        active_nodes=len(amplitudes),
        gain_dbi=decibels(gain),
        eirp_dbw=decibels(gain * watts),
        excluded_level_db=decibels(excluded, lobes.main_power),
        cross_polar_db=decibels(cross_polar_ratio(problem, weights, lobes)),
    )


def measure_shape(
    problem: Problem, weights: ComplexArray, lobes: Lobes, mean_power: float
) -> Metrics:
    """The metrics that the pattern gives alone, whatever its scale and however it is fed.

    Directivity is the main lobe's peak |E|^2 over `mean_power`, the mean of |E|^2 over the sphere
    (Balanis 2016, Antenna Theory). Sidelobes are relative to that peak, and the outside level to
    the target.
    """
    outside = float(problem.outside_peaks(weights, lobes)[1].max(initial=0))
    sidelobes = lobes.side_powers
    metrics = Metrics(
        peak_sidelobe_db=peak_sidelobe_db(lobes),
        outside_level_db=decibels(outside, problem.power_on_target(weights)),
        mean_sidelobe_db=decibels(float(sidelobes.sum()), lobes.main_power * len(sidelobes)),
        directivity_dbi=decibels(lobes.main_power, mean_power),
    )
    peak = lobes.main_direction
    if lobes.trace is not None:
        hpbw, fnbw = _widths_deg(lobes.trace)
        error = None if lobes.trace.level else float(np.degrees(problem.region.offsets(peak)))
        return replace(metrics, hpbw_deg=hpbw, fnbw_deg=fnbw, pointing_error_deg=error)
    across, along = (
        _widths_deg(trace_cut(problem.manifold, plane, weights))
        for plane in _principal_planes(problem, peak)
    )
    has_beam = across[1] is not None or along[1] is not None
    error = float(np.degrees(angle_between(peak, problem.target))) if has_beam else None
    return replace(
        metrics,
        hpbw_deg=across[0],
        fnbw_deg=across[1],
        hpbw_elevation_deg=along[0],
        fnbw_elevation_deg=along[1],
        pointing_error_deg=error,
    )


def _principal_planes(problem: Problem, peak: FloatArray) -> tuple[Cut, Cut]:
    """The target's two principal planes, carried over to the peak."""
    sideways = principal_directions(problem.beam.target)[0]
    upward = normalised(cross(peak, sideways) + 1e-15)
    return Cut(np.zeros(3), peak, cross(upward, peak)), Cut(np.zeros(3), peak, upward)


def _widths_deg(trace: Trace) -> tuple[float | None, float | None]:
    peak = trace.climb()
    if peak is None:
        return None, None
    before, after = trace.first_minima(peak)
    edges = trace.half_power_edges(peak)
    half_power = None if edges is None else float(np.degrees(edges[1] - edges[0]))
    return half_power, float(np.degrees(after - before))
