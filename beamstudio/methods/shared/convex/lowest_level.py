"""The lowest outside level of a problem, with the bound that proves it."""

from dataclasses import replace

import numpy as np

from beamstudio.methods.registry import Outcome
from beamstudio.methods.shared.convex.convex_problem import ConvexProblem
from beamstudio.methods.shared.convex.exchange_method import MET, Optimum
from beamstudio.methods.shared.convex.main_lobe_search import MainLobeSearch
from beamstudio.methods.shared.convex.meeting_a_level import reporter
from beamstudio.methods.shared.convex.weight_limits import WeightLimits
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.measure import field_db, outside_level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.rays import Rays

_PROVEN_DB = 0.1
_TELLING_DB = 0.5
"""A bound that only weights with a hidden lobe can come closer to than this says nothing."""
_TIE_DB = 0.045
_HIDDEN = 10 ** (0.1 / 20)


def lowest_sidelobes(
    problem: Problem, weight_limits: WeightLimits, progress: ProgressCallback
) -> Outcome:
    """Minimise max |F(u)| outside the main lobe, with F(target) = 1.

    The history is that level in dB after each round. `bound_db` is set if the problem is convex.
    """
    history: list[float] = []

    def watch(best: Optimum) -> None:
        history.append(field_db(best.value))
        gap = history[-1] - field_db(best.bound)
        fraction = float(np.interp(np.log(max(gap, 1e-3)), np.log([0.03, 10]), [1, 0]))
        progress(
            Progress(
                fraction, f"Within {gap:.2f} dB", best.weights, np.array(history), problem.design
            )
        )

    progress(Progress(0.0, "Setting up"))
    convex = ConvexProblem(problem, weight_limits, watch)
    outside = convex.outside()
    optimum = convex.solve(outside)
    if not outside.norm_bounds():
        note = "The main lobe fills the region, so the weights have the best taper efficiency."
        return Outcome(optimum.weights, notes=(note,), design=problem.design)
    outcome = Outcome(optimum.weights, np.array(history), design=problem.design)
    if hides_a_lobe(problem, optimum.weights, optimum.value):
        steady = _with_steady_fall(problem, weight_limits, progress, outcome)
        gap_db = steady.history[-1] - field_db(optimum.bound)
        if convex.why_no_bound or steady.warnings or gap_db > _TELLING_DB:
            return steady
        return _proven(convex, steady, field_db(optimum.bound))
    if convex.why_no_bound:
        return replace(outcome, notes=(convex.why_no_bound,))
    if optimum.bound <= 0:
        return replace(outcome, notes=("The sidelobes are as low as the arithmetic can tell.",))
    level_db, bound_db = field_db(optimum.value), field_db(optimum.bound)
    if level_db - bound_db > _PROVEN_DB:
        warning = f"The search stopped {level_db - bound_db:.2f} dB above its proven bound."
        return replace(outcome, bound_db=bound_db, warnings=(warning,))
    if field_db(outside.value_at_origin()) < level_db + _TIE_DB / 2:
        outcome = _most_efficient_of_equals(convex, outcome, level_db + _TIE_DB)
    return _proven(convex, outcome, bound_db)


def _proven(convex: ConvexProblem, outcome: Outcome, bound_db: float) -> Outcome:
    proof = (
        f"Proven: with {convex.conditions}, no weights keep the level outside this main lobe "
        f"under {bound_db:.2f} dB."
    )
    return replace(outcome, bound_db=bound_db, notes=(*outcome.notes, proof))


def hides_a_lobe(problem: Problem, weights: ComplexArray, outside: float) -> bool:
    """Whether the main lobe holds a lobe or a ledge above the field ratio `outside`."""
    if problem.beam.specification.shape is not None:
        return False
    rays = Rays(problem)
    return rays.hidden_level(weights, rays.radii_of(problem.main_lobe)) > _HIDDEN * outside


def _with_steady_fall(
    problem: Problem, weight_limits: WeightLimits, progress: ProgressCallback, hiding: Outcome
) -> Outcome:
    """Solve again, with a main lobe that must fall steadily and may be narrower than allowed."""
    search = MainLobeSearch(problem, weight_limits, reporter(problem, progress), problem.main_lobe)
    found = search.lowest_level(search.convex.solve(search.convex.efficiency).weights)
    found = found or search.lowest_level(hiding.weights)
    if found is None:
        return replace(
            hiding,
            warnings=(
                "The main lobe holds a lobe or a ledge, which no weights were found to remove.",
            ),
        )
    note = (
        "The lowest outside level would hide a lobe or a ledge in the main lobe. These weights "
        "make it fall steadily instead, which is a local optimum."
    )
    history = np.array([outside_level_db(problem, found.weights)])
    return replace(hiding, weights=found.weights, history=history, notes=(note,))


def _most_efficient_of_equals(convex: ConvexProblem, outcome: Outcome, level_db: float) -> Outcome:
    """Where a grating lobe sets the level, nearly any weights are optimal, and most are poor."""
    others = [each for each in convex.constraints if each is not convex.efficiency]
    tied = convex.attempt(convex.efficiency, [*others, convex.outside(level_db)])
    if tied is None or tied.value > MET:
        return outcome
    note = (
        "Tapering cannot lower the outside level here, so the weights have the best taper "
        "efficiency."
    )
    history = np.append(outcome.history, outside_level_db(convex.problem, tied.weights))
    return replace(outcome, weights=tied.weights, history=history, notes=(note,))
