"""Warnings, in plain words, about weights and layouts that will disappoint."""

from collections.abc import Sequence

import numpy as np

from beamstudio.model.errors import list_some
from beamstudio.model.metrics import Metrics
from beamstudio.model.requirement import Requirement, direction_words
from beamstudio.model.target import angles_deg
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.cross_polar import co_polarisation
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.measure import level_db, taper_efficiency
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.rays import ledge_db
from beamstudio.pattern.region import Cut, may_stand_on_ground

_SUPERDIRECTIVE_TAPER_EFFICIENCY = 0.1
_OFF_TARGET_SHARE = 0.5
_CLOSE_WAVELENGTHS = 0.1
_LEDGE_MARGIN_DB = 1.0
_LOWEST_LEDGE_DB, _HIGHEST_LEDGE_DB = -40.0, -6.0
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
    elif problem.beam.sets_main_lobe and _hides_a_sidelobe(metrics):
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
    return (
        warnings
        + _region_warnings(problem, weights, lobes, metrics)
        + _close_nodes(problem, active)
    )


def _region_warnings(
    problem: Problem, weights: ComplexArray, lobes: Lobes, metrics: Metrics
) -> list[str]:
    warnings = []
    on_target = problem.power_on_target(weights)
    if (
        on_target < _OFF_TARGET_SHARE * lobes.main_power
        and problem.beam.specification.shape is None
    ):
        loss_db = -float(level_db(np.array(on_target), lobes.main_power))
        warnings.append(
            f"The beam peaks at {_where(lobes.main_direction)}, and the target is {loss_db:.1f} dB "
            "below that."
        )
    elif (ledge := _ledge_above_sidelobes(problem, weights, metrics)) is not None:
        warnings.append(
            f"The main lobe levels off at {ledge:.1f} dB before its first minimum. That skirt is "
            "no peak, so the peak sidelobe leaves it out."
        )
    if (excluded_db := metrics.excluded_level_db) is not None and excluded_db > 0.1:
        place = "off this cut" if isinstance(problem.region, Cut) else "behind the array"
        warnings.append(
            f"The pattern is {excluded_db:.1f} dB higher {place} than in its main lobe."
        )
    if may_stand_on_ground(problem.array, problem.beam):
        warnings.append(
            "The nodes' heights differ by over a tenth of a wavelength, so lobes below the horizon "
            "count as sidelobes. If the array stands on the ground, use the region 'hemisphere'."
        )
    return warnings


def _ledge_above_sidelobes(
    problem: Problem, weights: ComplexArray, metrics: Metrics
) -> float | None:
    """With a sidelobe level, only a ledge above that matters."""
    specification = problem.beam.specification
    levels = [db for db in (metrics.peak_sidelobe_db, specification.sidelobe_db) if db is not None]
    above_db = max(levels, default=_LOWEST_LEDGE_DB) + _LEDGE_MARGIN_DB
    # A beam that stays within the uniform beam's first nulls has no room for one.
    narrow = (
        problem.main_lobe is problem.uniform_lobe and (metrics.outside_level_db or 0) < above_db
    )
    if narrow or specification.shape is not None:
        return None
    ledge = ledge_db(problem, weights, above_db)
    return ledge if ledge is not None and ledge < _HIGHEST_LEDGE_DB else None


def missed_warnings(requirements: Sequence[Requirement]) -> list[str]:
    return [
        f"These weights miss {each.name} by {-margin_db:.2f} dB, at {each.where}."
        for each in requirements
        if not each.met and (margin_db := each.margin_db) is not None
    ]


def _where(direction: FloatArray) -> str:
    azimuth, elevation = angles_deg(direction)
    return direction_words(float(azimuth), float(elevation))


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


def is_grating_lobe(problem: Problem, peaks: FloatArray) -> BoolArray:
    """Whether the uniform beam comes within 1 dB of its peak in these far-off directions."""
    uniform = problem.array_factor.power(problem.path_steering, peaks)
    return (uniform > _GRATING_POWER * problem.ports**2) & ~problem.main_lobe.contains(peaks)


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
