"""The lowest outside level of a problem, with the bound that proves it."""

from dataclasses import replace

import numpy as np

from beamstudio.methods.registry import Outcome
from beamstudio.methods.shared.convex.convex_problem import ConvexProblem
from beamstudio.methods.shared.convex.exchange_method import MET, Optimum
from beamstudio.methods.shared.convex.weight_limits import WeightLimits
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.pattern.measure import field_db, outside_level_db
from beamstudio.pattern.problem import Problem

_PROVEN_DB = 0.1
_TIE_DB = 0.045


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
    return replace(outcome, bound_db=bound_db)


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
