"""Judging weights outside their own main lobe, however wide that is."""

import numpy as np

from beamstudio.model.value import ComplexArray
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.rays import Rays

_AS_NARROW = 10 ** (0.1 / 10)


def beyond_first_minima(problem: Problem, weights: ComplexArray) -> Problem:
    """The problem with the weights' own main lobe, if they overflow the one that it has."""
    lobes = problem.lobes(weights)
    if _is_as_narrow(problem, weights, lobes):
        return problem
    return problem.with_main_lobe(problem.own_main_lobe(weights, lobes))


def beyond_own_flanks(problem: Problem, weights: ComplexArray) -> Problem:
    """Likewise, but the main lobe ends where it falls to the peak sidelobe.

    That is the narrowest main lobe outside which these weights have their peak sidelobe level.
    """
    lobes = problem.lobes(weights)
    if _is_as_narrow(problem, weights, lobes) or not len(lobes.side_powers):
        return problem
    rays = Rays(problem)
    level = float(np.sqrt(lobes.side_powers.max() / problem.power_on_target(weights)))
    guess = rays.radii_of(problem.uniform_lobe)
    return problem.with_main_lobe(rays.lobe(rays.falling_radii(weights, level, 0.0, guess, 0.0)))


def _is_as_narrow(problem: Problem, weights: ComplexArray, lobes: Lobes) -> bool:
    """Whether the level outside the problem's main lobe is the peak sidelobe."""
    if problem.beam.specification.shape is not None:
        return True
    outside = problem.outside_peaks(weights, lobes)[1].max(initial=0)
    sidelobe = lobes.side_powers.max(initial=0)
    return bool(sidelobe / _AS_NARROW <= outside <= sidelobe * _AS_NARROW)
