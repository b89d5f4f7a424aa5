"""The exchange method: solve on a few directions, find the exact peaks, add them, and repeat.

Each round's problem asks less than the whole, so its dual bound holds for the whole too.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from beamstudio.cones import Cones, minimise
from beamstudio.methods.shared.convex.constraints import Rule
from beamstudio.methods.shared.convex.weight_space import Space
from beamstudio.model.progress import checkpoint
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.problem import Problem

_GAP = 10 ** (0.045 / 20)
# Sampled rules are held a little low, so that they hold between their samples too.
_MARGIN = 10 ** (-0.02 / 20)
MET = 1 + 1e-4
_NEGLIGIBLE = 1e-7
_MAX_ROUNDS = 80


@dataclass(frozen=True, eq=False)
class Optimum:
    """The objective's exact usage by these weights, and a usage that no weights can undercut."""

    weights: ComplexArray
    usage: float
    bound: float


Watch = Callable[[Optimum], None]


def optimise(
    problem: Problem,
    space: Space,
    objective: Rule,
    rules: Sequence[Rule],
    always: Sequence[Cones] = (),
    watch: Watch = lambda _: None,
    enough: float = 0.0,
    too_much: float = np.inf,
    rounds: int | None = None,
) -> Optimum | None:
    """None if the rules cannot all be met.

    It stops early once the usage is as low as `enough`, or proven to be above `too_much`. After
    a given number of `rounds` it returns what it has, though the rules may not quite hold.
    """
    best: Optimum | None = None
    bound, tolerance = 0.0, 3e-2
    for count in range(1, _MAX_ROUNDS + 1):
        held = [
            (limits, _MARGIN if rule.sampled else 1.0) for rule in rules for limits in rule.limits()
        ]
        groups = [limits.cones(usage) for limits, usage in held]
        groups += [*always, *(limits.cones(None) for limits in objective.limits())]
        solution = minimise(groups, tolerance, checkpoint)
        if not solution.feasible:
            return best
        margins = (
            np.sum(price * limits.allowance) * (1 - usage)
            for price, (limits, usage) in zip(solution.prices, held, strict=False)
        )
        bound = max(bound, solution.bound - float(sum(margins)))
        weights = space.weights(solution.x)
        lobes = cache(partial(problem.lobes, weights))
        usage = objective.check(weights, solution.x, lobes, solution.t)
        excess = max([rule.check(weights, solution.x, lobes, 1.0) for rule in rules], default=0)
        if excess <= MET and (best is None or usage < best.usage):
            best = Optimum(weights, usage, bound)
        if bound > too_much or count == rounds:
            return Optimum(weights, usage, bound)
        if best is not None:
            best = Optimum(best.weights, best.usage, min(bound, best.usage))
            watch(best)
            if best.usage <= max(_GAP * max(bound, solution.bound), enough, _NEGLIGIBLE):
                break
        # There is no point in solving much more finely than the samples allow.
        tolerance = float(np.clip(0.03 * (max(usage / solution.t, excess) - 1), 5e-4, 3e-2))
    return best
