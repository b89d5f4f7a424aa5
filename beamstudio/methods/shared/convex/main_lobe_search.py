"""Optimising weights together with the outline of their main lobe.

For a fixed outline and fixed phases within it, the problem is convex. Each solution's own outline
and phases pose the next, which that solution also meets, so the objective can only improve. The
result is a local optimum.
"""

from collections.abc import Callable

import numpy as np

from beamstudio.methods.shared.convex.constraints import Constraint, OutsideLevel, PowerLimit
from beamstudio.methods.shared.convex.convex_problem import ConvexProblem
from beamstudio.methods.shared.convex.exchange_method import MET, Optimum
from beamstudio.methods.shared.convex.steady_fall import SteadyFall
from beamstudio.methods.shared.convex.weight_limits import WeightLimits
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.main_lobe import MainLobe
from beamstudio.pattern.measure import field_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.rays import LEDGE, Rays

Report = Callable[[str, ComplexArray | None], None]
"""Takes what is being done, and the best weights so far that meet every constraint."""

_MOST_MOVES = 30
_MOST_ROUNDS = 25
_MOST_ROUGH_ROUNDS = 3
_ROUGH = 10 ** (1 / 20)
_TOLERANCE = 1e-3
_SETTLED_FIELD_DB, _SETTLED_LEVEL_DB = 0.004, 0.05
_EITHER_WAY, _OUTWARDS = 0.5, 0.8
"""Where the outline is put, as a share of the way from the level to the first minimum."""
_UPPER_FLANK = 0.7
_WIDTH_TOLERANCE = 1e-3
_STRETCHES = (1.25, 1.1, 1.0, 1.5, 1.0)
_NEGLIGIBLE = 1e-7


class MainLobeSearch:
    """The main lobe never reaches beyond `limit`, if there is one. `radii` is its outline."""

    def __init__(
        self,
        problem: Problem,
        weight_limits: WeightLimits,
        report: Report,
        limit: MainLobe | None = None,
    ) -> None:
        self.convex, self.rays = (
            ConvexProblem(problem, weight_limits, with_bound=False),
            Rays(problem),
        )
        self._report = report
        self._fall = SteadyFall(self.rays, self.convex.space)
        self._largest = self.rays.reach if limit is None else self.rays.radii_of(limit)
        self.radii = self.rays.radii_of(problem.uniform_lobe)

    def most_field(
        self, start: ComplexArray, level_db: float, peak_limited: bool, trimmed: bool = False
    ) -> Optimum | None:
        """The most field on the target at a sidelobe level; None if this start leads to none.

        If `trimmed`, the search starts without the foot of the start's main lobe.
        """
        convex, level = self.convex, 10 ** (level_db / 20)
        objective, outside = field_objective(convex, peak_limited), convex.outside(level_db)
        constraints = [*(c for c in convex.constraints if c is not objective), outside, self._fall]
        best, guide = None, start
        largest = self._without_foot(start, level_db) if trimmed else np.inf
        if largest is None:
            return None
        bounds: list[float] = []
        while len(bounds) < _MOST_MOVES and not _settled(bounds, _SETTLED_FIELD_DB):
            self._report("Shaping the main lobe", None if best is None else best.weights)
            self._follow(guide, level, _EITHER_WAY, outside, np.inf if bounds else largest)
            found = self._solve_roughly(objective, constraints)
            if found is None:
                return best
            best, guide = _better(best, found, objective is convex.efficiency), found.weights
            bounds.append(found.value)
        if found is not None and found.holds:
            return best
        return _better(best, self._finish(objective, constraints), objective is convex.efficiency)

    def lowest_level(self, start: ComplexArray, enough: float = 0.0) -> Optimum | None:
        """The lowest sidelobes, as a field ratio, with the main lobe as wide as helps.

        It stops once they are as low as `enough`. Up to there, its steps do not depend on that.
        """
        convex, outside = self.convex, self.convex.outside()
        constraints = [*convex.constraints, self._fall]
        best, guide, level = None, start, 0.0
        stretches, stretch = list(_STRETCHES), 1.0
        for _ in range(_MOST_MOVES):
            self._report("Lowering the sidelobes", None if best is None else best.weights)
            self._follow(
                guide,
                level,
                _OUTWARDS,
                outside,
                stretch=stretch,
                steepness=0.0 if level else 2 * LEDGE,
            )
            found = self._solve_roughly(outside, constraints)
            best = _better(best, found)
            if best is not None and best.value <= max(enough, _NEGLIGIBLE):
                return best
            if found is not None:
                reached = max(found.bound, _NEGLIGIBLE)
                improves = not level or field_db(level / reached) > _SETTLED_LEVEL_DB
                if improves or stretch == 1:
                    guide, level = found.weights, reached
                if improves:
                    continue
            # Where the first minimum is filled in, the outline cannot creep past it, but may jump.
            if not stretches:
                break
            stretch = stretches.pop(0)
        self._follow(guide, level, _OUTWARDS, outside)
        return _better(best, self._finish(outside, constraints, enough))

    def narrowest(
        self, start: ComplexArray, level_db: float, meets: Callable[[ComplexArray], bool]
    ) -> ComplexArray:
        """Shrink the main lobe of weights that meet a level, for as long as the level holds.

        `meets` has the last word on that, since the solver sees only the rays and samples.
        The outline is the ellipse in which a small taper's main lobe lies: along a heading h its
        radius is in proportion to 1 / sqrt(var(h . r)), r being the nodes' positions.
        """
        convex, level = self.convex, 10 ** (level_db / 20)
        outside, constraints = convex.outside(), [*convex.constraints, self._fall]
        extents = (self.rays.headings @ convex.problem.positions.T).std(axis=1)
        ellipse = 1 / np.maximum(extents, 1e-3 * extents.max() + 1e-12)
        best, guess = start, self.rays.falling_radii(start, level, 0.0, self.radii, 0.0)
        outline = guess
        narrow, wide = 0.0, float((guess / ellipse).max())
        while wide - narrow > _WIDTH_TOLERANCE * wide and (wide * ellipse).min() > 1e-6:
            self._report("Narrowing the main lobe", best)
            width = max((narrow + wide) / 2, 0.8 * wide)
            self.radii = guess
            self._follow(best, level, _OUTWARDS, outside, width * ellipse)
            found = self._finish(outside, constraints, enough=level, give_up_above=level)
            if found is None or found.value > level or not meets(found.weights):
                narrow = width
            else:
                best, wide, outline = found.weights, width, self.radii
                guess = outline
        self.radii = outline
        return best

    def _without_foot(self, weights: ComplexArray, level_db: float) -> FloatArray | None:
        """The outline of a Gaussian beam with the same upper flank, or None if that cuts nothing.

        A first sidelobe that has merged with the main lobe never parts from it by small moves.
        """
        upper, whole = (
            self.rays.falling_radii(weights, 10 ** (share * level_db / 20), 0.0, self.radii, 0.0)
            for share in (_UPPER_FLANK, 1.0)
        )
        radii = upper / np.sqrt(_UPPER_FLANK)
        return radii if (radii < 0.95 * whole).any() else None

    def _follow(
        self,
        guide: ComplexArray,
        level: float,
        beyond: float,
        outside: OutsideLevel,
        largest: FloatArray | float = np.inf,
        stretch: float = 1.0,
        steepness: float = 0.0,
    ) -> None:
        radii = stretch * self.rays.falling_radii(guide, level, beyond, self.radii, steepness)
        self.radii = np.minimum(np.minimum(radii, self._largest), largest)
        self._fall.follow(guide, self.radii, level, stretch)
        outside.follow(self.rays.lobe(self.radii))

    def _solve_roughly(
        self, objective: Constraint, constraints: list[Constraint]
    ) -> Optimum | None:
        """Only until the pattern between the samples is good enough to take an outline from."""
        for _ in range(_MOST_ROUGH_ROUNDS):
            found = self.convex.attempt(objective, constraints, rounds=1, tolerance=_TOLERANCE)
            if (
                found is None
                or max(found.excess, found.value / max(found.bound, _NEGLIGIBLE)) < _ROUGH
            ):
                break
        return found

    def _finish(
        self,
        objective: Constraint,
        constraints: list[Constraint],
        enough: float = 0.0,
        give_up_above: float = np.inf,
    ) -> Optimum | None:
        """Solve exactly for the present outline."""
        found = self.convex.attempt(
            objective, constraints, enough, give_up_above, _MOST_ROUNDS, 5 * _TOLERANCE
        )
        return found if found is not None and found.holds else None


def field_objective(convex: ConvexProblem, peak_limited: bool) -> Constraint:
    """With F(target) = 1: the largest |w_k| if each port's power is limited, or else |w|."""
    if peak_limited:
        return PowerLimit(convex.problem, convex.space, 0.0, convex.spread_db)
    return convex.efficiency


def _settled(values: list[float], within_db: float) -> bool:
    """Whether the last two moves changed little."""
    last = values[-3:]
    return len(last) == 3 and field_db(max(last) / min(last)) < 2 * within_db


def _better(
    best: Optimum | None, found: Optimum | None, is_a_limit: bool = False
) -> Optimum | None:
    """If the objective `is_a_limit` too, its normalised value must not pass 1."""
    if found is None or not found.holds or (is_a_limit and found.value > MET):
        return best
    return found if best is None or found.value < best.value else best
