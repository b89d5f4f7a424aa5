"""A design's specification and the limits on the weights, turned into constraints and solved."""

from collections.abc import Callable, Sequence

import numpy as np

from beamstudio.cones import Cones
from beamstudio.methods.shared.convex.constraints import (
    Constraint,
    EfficiencyFloor,
    OutsideLevel,
    PowerLimit,
    ZoneLevel,
    largest_norm,
    positive_amplitudes,
)
from beamstudio.methods.shared.convex.exchange_method import (
    FIRST_TOLERANCE,
    MET,
    Optimum,
    Watch,
    optimise,
)
from beamstudio.methods.shared.convex.shaped_beam import Ripple
from beamstudio.methods.shared.convex.weight_limits import WeightLimits
from beamstudio.methods.shared.convex.weight_space import allowed_weights, arrive_in_phase
from beamstudio.model.errors import InputError, list_some
from beamstudio.pattern.grid import grid_of, step_for
from beamstudio.pattern.limits import check_time, scan_seconds
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut
from beamstudio.pattern.zones import specified_zones

MAX_NODES = 1024

LEAST_EFFICIENCY_DB = -120.0
"""Below this, the pattern is lost in the rounding of double precision."""

_WHITEN_BELOW_DB = -25.0
_MAX_PHASE_ROUNDS = 30
_SETTLED_RADIANS = 0.003
_SETTLED_RATIO = 0.995
_EASILY_MET = 0.99
_SLIGHT_CROSS_POLAR = 0.045
"""A field ratio that changes the power on the target by under 0.01 dB."""
_FEWEST_TO_PIN = 8
_NOT_CONVEX = "is not a convex problem: this is a local optimum, with no bound."
_SOLVES_OF_A_SHAPE = 10
_SECONDS_PER_ROUND_AND_CUBED_PORT = 2.5e-8


def solving_seconds(problem: Problem) -> float:
    """About how long one optimum takes: each round is a cone program and a scan of its result."""
    rounds = 4 if isinstance(problem.region, Cut) else 12
    solves = 1 if problem.design.demands.shape is None else _SOLVES_OF_A_SHAPE
    program = _SECONDS_PER_ROUND_AND_CUBED_PORT * problem.ports**3
    return solves * rounds * (program + scan_seconds(problem.manifold, problem.region))


class ConvexProblem:
    """The allowed weights of a problem, and the constraints on them.

    `constraints` holds the taper efficiency floor, then any main-lobe floor, then the
    specification. If they conflict, the error names the first that fails given those before it.
    `with_bound`, it also holds the target to one polarisation, without which there is no bound.
    """

    def __init__(
        self,
        problem: Problem,
        weight_limits: WeightLimits,
        watch: Watch = lambda _: None,
        with_bound: bool = True,
    ) -> None:
        self._with_bound = with_bound
        check_time(solving_seconds(problem), problem.region, "fewer nodes, or 'taper'")
        self.problem, self._weight_limits, self._watch = problem, weight_limits, watch
        self._make_constraints(self._target_phase() if weight_limits.amplitude_only else 0.0)

    def _target_phase(self) -> float:
        """The phase of F(target), in radians, for amplitude-only control.

        Under coupling that phase depends on the amplitudes, so solve and update it until it
        settles.
        """
        problem = self.problem
        phase = float(np.angle(problem.target_response @ problem.steering))
        if problem.design.demands.shape is not None or arrive_in_phase(problem):
            return phase
        for _ in range(_MAX_PHASE_ROUNDS):
            self._make_constraints(phase, pin_phase=False)
            if (found := self.attempt(self.outside(), self.constraints, rounds=2)) is None:
                break
            before, phase = phase, float(np.angle(problem.target_response @ found.weights))
            if abs(phase - before) < _SETTLED_RADIANS:
                break
        return phase

    def _make_constraints(self, phase: float, pin_phase: bool = True) -> None:
        problem, weight_limits = self.problem, self._weight_limits
        shape = problem.design.demands.shape
        floor_db = (
            LEAST_EFFICIENCY_DB
            if weight_limits.min_efficiency_db is None
            else weight_limits.min_efficiency_db
        )
        # A shaped beam spreads its power on purpose, so both floors are lowered by that loss.
        spread_db = float(10 * np.log10(problem.broadening))
        if shape is not None:
            spread_db -= shape.ripple_db / 2
        largest = largest_norm(problem, floor_db - spread_db)
        # The level is measured against both polarisations on the target, and a.w = 1 is only one.
        cross_polar = problem.manifold.components(problem.target[None])[1:, 0]
        self._has_cross_polar = bool(np.linalg.norm(cross_polar) * largest > _SLIGHT_CROSS_POLAR)
        self._pins_cross_polar = (
            self._has_cross_polar
            and self._with_bound
            and not weight_limits.amplitude_only
            and problem.ports >= _FEWEST_TO_PIN
        )
        space = allowed_weights(
            problem,
            weight_limits.amplitude_only,
            pin_target=shape is None,
            hold_pointing=weight_limits.hold_pointing,
            phase=phase,
            pin_phase=pin_phase,
            pin_cross_polar=self._pins_cross_polar,
        )
        if floor_db < _WHITEN_BELOW_DB and not weight_limits.amplitude_only:
            samples = grid_of(problem.region, step_for(problem.region, 6 * problem.ports + 200))
            space = space.whitened(problem.manifold.response(samples.directions), largest)
        self.space = space
        self._fixed_cones: list[Cones] = []
        if weight_limits.amplitude_only:
            widest_range = 1e3 * largest_norm(problem, -spread_db)
            self._fixed_cones.append(
                positive_amplitudes(problem, space, 1.01 * min(largest, widest_range))
            )
        self.spread_db = spread_db
        self.efficiency = EfficiencyFloor(problem, space, floor_db, spread_db)
        self.constraints: list[Constraint] = [self.efficiency]
        if weight_limits.min_main_lobe_db is not None:
            self.constraints.append(
                PowerLimit(problem, space, weight_limits.min_main_lobe_db, spread_db)
            )
        self.ripple = None if shape is None else Ripple(problem, space, shape)
        if self.ripple is not None:
            self.constraints.append(self.ripple)
        self.constraints += [ZoneLevel(problem, space, *zone) for zone in specified_zones(problem)]

    @property
    def why_no_bound(self) -> str:
        """Empty if the problem is convex, so that its bound holds for all allowed weights."""
        if self.ripple is not None:
            return f"A shaped beam {_NOT_CONVEX}"
        if self._weight_limits.amplitude_only and not arrive_in_phase(self.problem):
            return f"Amplitude control under coupling {_NOT_CONVEX}"
        if self._has_cross_polar and not self._pins_cross_polar:
            return f"A target that receives two polarisations {_NOT_CONVEX}"
        return ""

    @property
    def conditions(self) -> str:
        """What the weights are held to, for a message."""
        limits, conditions = self._weight_limits, []
        if limits.amplitude_only:
            conditions.append("amplitude-only control")
        if limits.hold_pointing and self.ripple is None:
            conditions.append("the peak on the target")
        if self._pins_cross_polar:
            conditions.append("no cross-polar field on the target")
        floored = limits.min_efficiency_db is not None
        conditions += [c.name for c in self.constraints if floored or c is not self.efficiency]
        return list_some(conditions) or "no other limit"

    def outside(self, level_db: float = 0.0) -> OutsideLevel:
        return OutsideLevel(self.problem, self.space, level_db)

    def attempt(
        self,
        objective: Constraint,
        constraints: list[Constraint],
        enough: float = 0.0,
        give_up_above: float = np.inf,
        rounds: int | None = None,
        tolerance: float = FIRST_TOLERANCE,
    ) -> Optimum | None:
        """The least normalised value of `objective`, or None if `constraints` cannot be met.

        `enough`, `give_up_above`, `rounds` and `tolerance` are as in `optimise`.
        """
        if not objective.norm_bounds():
            return self._most_efficient(constraints)

        def solve_once() -> Optimum | None:
            watched = isinstance(objective, OutsideLevel) and rounds is None
            watch = self._watch if watched else lambda _: None
            limit = np.inf if self.ripple else give_up_above
            return optimise(
                self.problem,
                self.space,
                objective,
                constraints,
                self._fixed_cones,
                watch,
                enough,
                limit,
                rounds,
                tolerance,
            )

        if rounds or self.ripple not in (objective, *constraints):
            return solve_once()
        return self._follow_phases(solve_once, objective, constraints, enough)

    def _most_efficient(self, constraints: list[Constraint]) -> Optimum | None:
        """The answer when the objective covers no direction, so that any allowed weights do."""
        others = [each for each in constraints if each is not self.efficiency]
        optimum = self.attempt(self.efficiency, others)
        if optimum is None or optimum.value > MET:
            return None
        return Optimum(optimum.weights, 0.0, 0.0)

    def solve(self, objective: Constraint, further: Sequence[Constraint] = ()) -> Optimum:
        """The optimum under all constraints. An error names one that fails, and its best level."""
        constraints = [*self.constraints, *further]

        def within_constraints() -> Optimum | None:
            others = [each for each in constraints if each is not objective]
            optimum = self.attempt(objective, others)
            if optimum is not None and objective in constraints and optimum.value > MET:
                return None
            return optimum

        if (optimum := within_constraints()) is not None:
            return optimum
        refusal = self.infeasibility_error(constraints)
        # That diagnosis changes a shaped beam's phases, and the new ones may allow a solution.
        if self.ripple is not None and (optimum := within_constraints()) is not None:
            return optimum
        raise refusal

    def infeasibility_error(self, constraints: list[Constraint]) -> InputError:
        """Name the first constraint that fails given those before it, or one that barely holds."""
        given = ["amplitude-only control"] if self._weight_limits.amplitude_only else []
        marginal = None
        for index, constraint in enumerate(constraints):
            optimum = self.attempt(constraint, constraints[:index], enough=_EASILY_MET)
            if optimum is not None and optimum.value > _EASILY_MET:
                marginal = self._refusal(constraint, optimum, given)
                if optimum.value > MET:
                    break
            if (
                constraint is not self.efficiency
                or self._weight_limits.min_efficiency_db is not None
            ):
                given.append(constraint.name)
        return marginal or InputError(
            f"No weights were found with {list_some(given)}. Relax one of these."
        )

    def _refusal(self, constraint: Constraint, best: Optimum, given: list[str]) -> InputError:
        if constraint is self.efficiency and self._weight_limits.hold_pointing:
            given = [*given, "the peak held on the target (hold_pointing)"]
        together = f" with {list_some(given)}" if given else ""
        return constraint.relaxed(best.value).refusal(f"Cannot have {constraint.name}{together}.")

    def _follow_phases(
        self,
        solve_once: Callable[[], Optimum | None],
        objective: Constraint,
        constraints: list[Constraint],
        enough: float,
    ) -> Optimum | None:
        """Solve again with the phases of the last solution's pattern, for as long as that helps."""
        assert self.ripple is not None
        best = solve_once()
        if best is None and objective is not self.ripple:
            # The first phases may not allow the ripple at all, so look for some that do.
            others = [constraint for constraint in constraints if constraint is not self.ripple]
            self.attempt(self.ripple, others, enough=0.9)
            best = solve_once()
        for _ in range(_MAX_PHASE_ROUNDS):
            if best is None:
                break
            self.ripple.follow(best.weights)
            if best.value <= enough:
                break
            following = solve_once()
            if following is None or following.value >= best.value:
                break
            settled = following.value > _SETTLED_RATIO * best.value
            best = following
            if settled:
                break
        return best
