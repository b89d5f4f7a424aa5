"""The exchange method: solve on a few directions, find the exact peaks, add them, and repeat.

Each round has only some of the constraints, so its dual bound also holds for the full problem.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from beamstudio.cones import Cones, minimise
from beamstudio.methods.shared.convex.constraints import Constraint
from beamstudio.methods.shared.convex.weight_space import WeightSpace
from beamstudio.model.progress import checkpoint
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.problem import Problem

_GAP = 10 ** (0.045 / 20)
# Sampled constraints are held a little low, so that they hold between their samples too.
_MARGIN = 10 ** (-0.02 / 20)
MET = 1 + 1e-4
_NEGLIGIBLE = 1e-7
_MAX_ROUNDS = 80
FIRST_TOLERANCE = 3e-2


@dataclass(frozen=True, eq=False)
class Optimum:
    """The objective's exact normalised value for these weights, and a lower bound for any.

    `excess` is the largest normalised value of a constraint, between its samples too.
    """

    weights: ComplexArray
    value: float
    bound: float
    excess: float = 0.0

    @property
    def holds(self) -> bool:
        return self.excess <= MET


Watch = Callable[[Optimum], None]


def optimise(
    problem: Problem,
    space: WeightSpace,
    objective: Constraint,
    constraints: Sequence[Constraint],
    fixed_cones: Sequence[Cones] = (),
    watch: Watch = lambda _: None,
    enough: float = 0.0,
    give_up_above: float = np.inf,
    rounds: int | None = None,
    tolerance: float = FIRST_TOLERANCE,
) -> Optimum | None:
    """Minimise the normalised value of `objective`. None if the constraints cannot all be met.

    It stops early once that value is as low as `enough`, or proven to be above `give_up_above`.
    After a given number of `rounds` it returns what it has, though the constraints may not quite
    hold. No round is solved more coarsely than `tolerance`, a relative gap.
    """
    best: Optimum | None = None
    bound, coarsest = 0.0, tolerance
    for count in range(1, _MAX_ROUNDS + 1):
        held = [
            (bounds, _MARGIN if constraint.sampled else 1.0)
            for constraint in constraints
            for bounds in constraint.norm_bounds()
        ]
        groups = [bounds.cones(value) for bounds, value in held]
        groups += [*fixed_cones, *(bounds.cones(None) for bounds in objective.norm_bounds())]
        solution = minimise(groups, tolerance, checkpoint)
        if not solution.feasible:
            return best
        # The margin tightened the problem. The dual variables say how much that raised the bound.
        raised_by = sum(
            np.sum(dual * bounds.allowance) * (1 - value)
            for dual, (bounds, value) in zip(solution.dual_variables, held, strict=False)
        )
        bound = max(bound, solution.bound - float(raised_by))
        weights = space.weights(solution.x)
        lobes = cache(partial(problem.lobes, weights))
        value = objective.check(weights, solution.x, lobes, solution.t)
        excess = max(
            [constraint.check(weights, solution.x, lobes, 1.0) for constraint in constraints],
            default=0,
        )
        if excess <= MET and (best is None or value < best.value):
            best = Optimum(weights, value, bound)
        if bound > give_up_above or count == rounds:
            return Optimum(weights, value, bound, excess)
        if best is not None:
            best = Optimum(best.weights, best.value, min(bound, best.value))
            watch(best)
            if best.value <= max(_GAP * max(bound, solution.bound), enough, _NEGLIGIBLE):
                break
        # There is no point in solving much more finely than the samples allow.
        tolerance = float(np.clip(0.03 * (max(value / solution.t, excess) - 1), 5e-4, coarsest))
    return best
