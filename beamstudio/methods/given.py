"""The weights that came with the layout."""

from dataclasses import dataclass, replace

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.layout_weights import layout_weights
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.settings import Checked, setting
from beamstudio.model.target import Target, angles_deg, target_words
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.limits import check_scan
from beamstudio.pattern.lobes import find_lobes
from beamstudio.pattern.maxima import sphere_maxima
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Sphere, electrical_form, facing

_OFF_BEAM, _NO_BEAM = 2.0, 10.0
"""Power ratios of a peak to the target: it is outside that beam, and it has none of its own."""
_AS_HIGH = 0.98
_IN_PHASE = 0.96


@dataclass(frozen=True)
class GivenSettings(Checked):
    find_beam: bool = setting(
        True,
        "While the target is at azimuth 0 and elevation 0, move it to where the weights point.",
    )


@method(
    "given",
    "Given weights",
    Group.PLAIN,
    "Measures the weights that came with the layout, or that you typed into the node table.",
    live_nodes=100_000,
)
def given(
    problem: Problem, settings: GivenSettings, rng: np.random.Generator, progress: ProgressCallback
) -> Outcome:
    """The layout's own weights, with steering phases added if they have none:

        w_k = g_k  for complex weights, and  w_k = g_k s_k  for amplitudes alone.

    g_k is the layout's weight of node k, at any scale, and s_k its steering weight. The second form
    is that of Jayaprakasam, Rahim and Leow 2013, "A Pareto elite selection genetic algorithm", eq.
    2.
    """
    weights = layout_weights(problem)
    if not problem.design.layout.phased:
        note = "The layout gives amplitudes alone, so steering phases were added."
        return Outcome(weights, notes=(note,))
    if not settings.find_beam or problem.beam.target != Target():
        return Outcome(weights)
    if (peak := _peak_elsewhere(problem, weights)) is None:
        return Outcome(weights)
    target = Target(*(round(float(angle), 3) + 0.0 for angle in angles_deg(peak)))
    note = f"The weights point to {target_words(target)}, so the beam is measured there."
    return Outcome(weights, notes=(note,), design=replace(problem.design, target=target))


def _peak_elsewhere(problem: Problem, weights: ComplexArray) -> FloatArray | None:
    """The highest lobe, unless the target is near it. Of equal ones, one in the region is taken.

    Elements that have yet to be turned towards the beam are left out.
    """
    imported = problem.array.coupling == "imported"
    manifold = problem.manifold if imported else problem.array_factor
    lobes = find_lobes(manifold, problem.region, weights, thorough=False)
    directions = np.vstack([lobes.main_direction, lobes.side_directions])
    powers = np.append(lobes.main_power, lobes.side_powers)
    on_target = float(manifold.power(weights, problem.target))
    lacks_a_beam = powers.max() > _NO_BEAM * on_target
    form = electrical_form(problem.array, problem.beam)
    if form.axis is None:
        normal = None if imported or form.normal is None else facing(form.normal, problem.target)
        check_scan(manifold, Sphere(problem.target, normal))
        anywhere = sphere_maxima(
            lambda at: manifold.power(weights, at), manifold.aperture, normal, thorough=False
        )
        if _AS_HIGH * anywhere[1].max(initial=0) > powers.max():
            directions, powers = anywhere
    peak: FloatArray = directions[np.argmax(powers)]
    # Weights that were optimised on one cut can be far stronger off it by accident.
    terms = manifold.response(peak[None])[0] * weights
    aimed = abs(terms.sum()) > _IN_PHASE * np.abs(terms).sum()
    return peak if lacks_a_beam or (aimed and powers.max() > _OFF_BEAM * on_target) else None
