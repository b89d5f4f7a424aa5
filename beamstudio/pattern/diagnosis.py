"""Warnings, in plain words, about weights and layouts that will disappoint."""

import numpy as np

from beamstudio.model.errors import list_some
from beamstudio.model.metrics import Metrics
from beamstudio.model.target import angles_deg
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.cross_polar import co_polarisation
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.measure import level_db, taper_efficiency
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.zones import specified_zones

_SUPERDIRECTIVE_TAPER_EFFICIENCY = 0.1
_TOLERANCE_DB = 0.05
_CLOSE_WAVELENGTHS = 0.1
_GRATING_POWER = 10 ** (-1 / 10)


def diagnose(problem: Problem, weights: ComplexArray, lobes: Lobes, metrics: Metrics) -> list[str]:
    warnings = []
    active = weights != 0
    if is_superdirective(problem, weights):
        level = "nil" if metrics.efficiency_db is None else f"{metrics.efficiency_db:.1f} dB"
        warnings.append(
            f"The weights are superdirective (taper efficiency {level}): the nodes nearly cancel "
            "each other, so a few degrees of phase error or mutual coupling will ruin this pattern."
        )
    if metrics.peak_sidelobe_db is not None and metrics.peak_sidelobe_db > 0.005:
        warnings.append(
            f"The lobe at {_where(lobes.side_directions[0])} is {metrics.peak_sidelobe_db:.2f} dB "
            "higher than the main lobe."
        )
    elif problem.beam.main_lobe_deg is not None and _hides_a_sidelobe(metrics):
        warnings.append(
            f"The sidelobe at {_where(lobes.side_directions[0])} lies within the main-lobe width, "
            "so the outside level leaves it out."
        )
    highest = lobes.side_directions[:200]
    gratings = highest[is_grating_lobe(problem, highest)]
    if len(gratings):
        mirror = ", or the beam's mirror image" if problem.beam.count_mirror else ""
        warnings.append(
            f"There is a grating lobe{mirror} at {_where(gratings[0])}: the nodes add in phase "
            "there too. Closer or less regular spacing removes it; weights cannot."
        )
    return warnings + _missed_specification(problem, weights, lobes) + _close_nodes(problem, active)


def is_superdirective(problem: Problem, weights: ComplexArray) -> bool:
    """Whether the taper efficiency of the driven nodes is under -10 dB.

    Leaving nodes out, or spreading a shaped beam, lowers it without making the weights fragile.
    """
    active = weights != 0
    among_active = taper_efficiency(problem.target_response[active], weights[active])
    return bool(among_active * problem.broadening < _SUPERDIRECTIVE_TAPER_EFFICIENCY)


def _hides_a_sidelobe(metrics: Metrics) -> bool:
    sidelobe, outside = metrics.peak_sidelobe_db, metrics.outside_level_db
    return sidelobe is not None and (outside is None or sidelobe > outside + 1)


def _missed_specification(problem: Problem, weights: ComplexArray, lobes: Lobes) -> list[str]:
    missed = []
    for name, zone, allowed_db in specified_zones(problem):
        on_target = problem.power_on_target(weights)
        level = level_db(zone.peaks(problem, weights, lambda: lobes)[1], on_target).max(
            initial=-300
        )
        if level > allowed_db + _TOLERANCE_DB:
            missed.append(f"These weights miss {name}: the level there is {level:.1f} dB.")
    return missed


def is_grating_lobe(problem: Problem, peaks: FloatArray) -> BoolArray:
    """Whether the uniform beam comes within 1 dB of its peak in these far-off directions."""
    uniform = problem.array_factor.power(problem.path_steering, peaks)
    return (uniform > _GRATING_POWER * problem.ports**2) & ~problem.main_lobe.contains(peaks)


def _where(direction: FloatArray) -> str:
    azimuth, elevation = angles_deg(direction)
    return f"azimuth {azimuth:z.1f}°" + (
        f", elevation {elevation:.1f}°" if abs(elevation) > 0.05 else ""
    )


def _close_nodes(problem: Problem, active: BoolArray) -> list[str]:
    from scipy.spatial import cKDTree

    positions, rows = problem.positions[active], problem.rows[active]
    if len(positions) < 2:
        return []
    distances, nearest = cKDTree(positions).query(positions, k=2)
    close = np.flatnonzero(distances[:, 1] < _CLOSE_WAVELENGTHS * (1 - 1e-9))
    if not len(close):
        return []
    # A coincident node may be listed before the node itself.
    others = np.where(nearest[close, 1] == close, nearest[close, 0], nearest[close, 1])
    ids = problem.design.layout.ids
    pairs = sorted({(min(pair), max(pair)) for pair in zip(rows[close], rows[others], strict=True)})
    names = list_some([f"{ids[first]} and {ids[second]}" for first, second in pairs], 3)
    return [
        f"Nodes are closer than a tenth of a wavelength ({names}; the least is "
        f"{distances[:, 1].min():.3f} λ), so they will couple strongly."
    ]


def measuring_notes(problem: Problem, weights: ComplexArray, metrics: Metrics) -> list[str]:
    """What the reader must know to repeat the steering, the gain and the cross-polar level."""
    notes = []
    turned = problem.rows[np.abs(problem.own_phasors - 1) > 1e-6]
    if len(turned):
        notes.append(
            f"Steering allows for the own phase of node {problem.array.layout.name(turned)}, "
            "as from a reversed or rotated feed."
        )
    if problem.far_field.realised:
        notes.append("The gain is realised gain: mismatch, coupling and loss are in it.")
    elif problem.array.coupling != "none" and metrics.gain_dbi is not None:
        notes.append(
            "The imported results give no absolute level, so the gain is the directivity, less the "
            "mismatch if the pattern is from an S-matrix."
        )
    if metrics.cross_polar_db is not None:
        notes.append(f"Co-polar is {co_polarisation(problem, weights)[1]}.")
    return notes
