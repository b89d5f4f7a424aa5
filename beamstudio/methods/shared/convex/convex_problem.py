"""A design's demands and a method's floors, turned into rules and solved."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from beamstudio.cones import Cones
from beamstudio.methods.shared.convex.constraints import (
    EfficiencyFloor,
    OutsideLevel,
    PowerLimit,
    Rule,
    ZoneLevel,
    largest_norm,
    positive_amplitudes,
)
from beamstudio.methods.shared.convex.exchange_method import MET, Optimum, Watch, optimise
from beamstudio.methods.shared.convex.shaped_beam import Ripple
from beamstudio.methods.shared.convex.weight_space import allowed_weights, arrive_in_phase
from beamstudio.model.errors import InputError, list_some
from beamstudio.pattern.grid import grid_of, step_for
from beamstudio.pattern.limits import check_time, scan_seconds
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut
from beamstudio.pattern.zones import specified_zones

LEAST_EFFICIENCY_DB = -120.0
"""Below this, the pattern is lost in the rounding of double precision."""

_WHITEN_BELOW_DB = -25.0
_MAX_PHASE_ROUNDS = 30
_SETTLED_RADIANS = 0.003
_EASILY_MET = 0.99
_NOT_CONVEX = "is not a convex problem: this is a local optimum, with no bound."
_SOLVES_OF_A_SHAPE = 10
_SECONDS_PER_ROUND_AND_CUBED_PORT = 2.5e-8


@dataclass(frozen=True)
class Freedom:
    """What the weights may do."""

    amplitude_only: bool = False
    min_efficiency_db: float | None = -3.0
    min_main_lobe_db: float | None = None
    hold_pointing: bool = True


def solving_seconds(problem: Problem) -> float:
    """About how long one optimum takes: each round is a cone program and a scan of its result."""
    rounds = 4 if isinstance(problem.region, Cut) else 12
    solves = 1 if problem.design.demands.shape is None else _SOLVES_OF_A_SHAPE
    program = _SECONDS_PER_ROUND_AND_CUBED_PORT * problem.ports**3
    return solves * rounds * (program + scan_seconds(problem.manifold, problem.region))


class Request:
    """`rules` are the floors and then the design's demands, in the order in which they give way."""

    def __init__(self, problem: Problem, freedom: Freedom, watch: Watch = lambda _: None) -> None:
        check_time(solving_seconds(problem), problem.region, "fewer nodes, or 'taper'")
        self.problem, self._freedom, self._watch = problem, freedom, watch
        self._make_rules(self._target_phase() if freedom.amplitude_only else 0.0)

    def _target_phase(self) -> float:
        """Amplitudes cannot turn the field at will, so follow the phase that they give it."""
        problem = self.problem
        phase = float(np.angle(problem.target_response @ problem.steering))
        if problem.design.demands.shape is not None or arrive_in_phase(problem):
            return phase
        for _ in range(_MAX_PHASE_ROUNDS):
            self._make_rules(phase, pin_phase=False)
            if (found := self.attempt(self.outside(), self.rules, rounds=2)) is None:
                break
            before, phase = phase, float(np.angle(problem.target_response @ found.weights))
            if abs(phase - before) < _SETTLED_RADIANS:
                break
        return phase

    def _make_rules(self, phase: float, pin_phase: bool = True) -> None:
        problem, freedom = self.problem, self._freedom
        shape = problem.design.demands.shape
        floor_db = (
            LEAST_EFFICIENCY_DB if freedom.min_efficiency_db is None else freedom.min_efficiency_db
        )
        # A shaped beam spreads its power on purpose, so floors count from what is left.
        spread_db = float(10 * np.log10(problem.broadening)) - (shape.ripple_db / 2 if shape else 0)
        largest = largest_norm(problem, floor_db - spread_db)
        space = allowed_weights(
            problem, freedom.amplitude_only, shape is None, freedom.hold_pointing, phase, pin_phase
        )
        if floor_db < _WHITEN_BELOW_DB and not freedom.amplitude_only:
            samples = grid_of(problem.region, step_for(problem.region, 6 * problem.ports + 200))
            space = space.whitened(problem.manifold.response(samples.directions), largest)
        self.space = space
        self._always: list[Cones] = []
        if freedom.amplitude_only:
            reach = 1e3 * largest_norm(problem, -spread_db)
            self._always.append(positive_amplitudes(problem, space, 1.01 * min(largest, reach)))
        self.efficiency = EfficiencyFloor(problem, space, floor_db - spread_db)
        self.rules: list[Rule] = [self.efficiency]
        if freedom.min_main_lobe_db is not None:
            self.rules.append(PowerLimit(problem, space, freedom.min_main_lobe_db - spread_db))
        self.ripple = None if shape is None else Ripple(problem, space, shape)
        self.rules += [self.ripple] if self.ripple else []
        self.rules += [ZoneLevel(problem, space, *zone) for zone in specified_zones(problem)]

    @property
    def why_unproven(self) -> str:
        """Empty if the problem is convex, so that its bound holds for all allowed weights."""
        if self.ripple is not None:
            return f"A shaped beam {_NOT_CONVEX}"
        if self._freedom.amplitude_only and not arrive_in_phase(self.problem):
            return f"Amplitude control under coupling {_NOT_CONVEX}"
        return ""

    def outside(self, level_db: float = 0.0) -> OutsideLevel:
        return OutsideLevel(self.problem, self.space, level_db)

    def attempt(
        self,
        objective: Rule,
        rules: list[Rule],
        enough: float = 0.0,
        too_much: float = np.inf,
        rounds: int | None = None,
    ) -> Optimum | None:
        """The least usage of `objective` under `rules`, or None if those cannot be met."""
        if not objective.limits():
            efficient = self.attempt(
                self.efficiency, [rule for rule in rules if rule is not self.efficiency]
            )
            return (
                None
                if efficient is None or efficient.usage > MET
                else Optimum(efficient.weights, 0.0, 0.0)
            )

        def once() -> Optimum | None:
            watched = isinstance(objective, OutsideLevel) and rounds is None
            watch = self._watch if watched else lambda _: None
            limit = np.inf if self.ripple else too_much
            return optimise(
                self.problem,
                self.space,
                objective,
                rules,
                self._always,
                watch,
                enough,
                limit,
                rounds,
            )

        if rounds or self.ripple not in (objective, *rules):
            return once()
        return self._follow_phases(once, objective, rules, enough)

    def solve(self, objective: Rule, further: Sequence[Rule] = ()) -> Optimum:
        """Under all rules. A failure names the demand and the best that can be had."""
        rules = [*self.rules, *further]

        def within_rules() -> Optimum | None:
            optimum = self.attempt(objective, [rule for rule in rules if rule is not objective])
            broken = optimum is not None and objective in rules and optimum.usage > MET
            return None if broken else optimum

        if (optimum := within_rules()) is not None:
            return optimum
        refusal = self.blame(rules)
        # Taking the rules one by one may have led a shaped beam to phases that allow them all.
        if self.ripple is not None and (optimum := within_rules()) is not None:
            return optimum
        raise refusal

    def blame(self, rules: list[Rule]) -> InputError:
        """Name the first rule that fails given those before it, or else one that barely holds."""
        given = ["amplitude-only control"] * self._freedom.amplitude_only
        marginal = None
        for index, rule in enumerate(rules):
            optimum = self.attempt(rule, rules[:index], enough=_EASILY_MET)
            if optimum is not None and optimum.usage > _EASILY_MET:
                marginal = self._refusal(rule, optimum, given)
                if optimum.usage > MET:
                    break
            if rule is not self.efficiency or self._freedom.min_efficiency_db is not None:
                given.append(rule.name)
        return marginal or InputError(
            f"No weights were found with {list_some(given)}. Relax one of these."
        )

    def _refusal(self, rule: Rule, best: Optimum, given: list[str]) -> InputError:
        if rule is self.efficiency and self._freedom.hold_pointing:
            given = [*given, "the peak held on the target (hold_pointing)"]
        together = f" with {list_some(given)}" if given else ""
        return InputError(
            f"Cannot have {rule.name}{together}. "
            f"The best that can be had is {rule.best(best.usage)}."
        )

    def _follow_phases(
        self, once: Callable[[], Optimum | None], objective: Rule, rules: list[Rule], enough: float
    ) -> Optimum | None:
        assert self.ripple is not None
        best = once()
        if best is None and objective is not self.ripple:
            # The first phases may not allow the ripple at all, so look for some that do.
            others = [rule for rule in rules if rule is not self.ripple]
            self.attempt(self.ripple, others, enough=0.9)
            best = once()
        for _ in range(_MAX_PHASE_ROUNDS):
            if best is None:
                break
            self.ripple.follow(best.weights)
            before, best = best, (None if best.usage <= enough else once()) or best
            if best.usage > 0.995 * before.usage:
                return best if best.usage < before.usage else before
        return best
