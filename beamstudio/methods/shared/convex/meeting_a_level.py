"""Meeting a peak sidelobe level with the most field on the target, or the narrowest beam."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from beamstudio.methods.shared.convex.constraints import relaxed_level
from beamstudio.methods.shared.convex.convex_problem import ConvexProblem, solving_seconds
from beamstudio.methods.shared.convex.exchange_method import Optimum
from beamstudio.methods.shared.convex.main_lobe_search import (
    MainLobeSearch,
    Report,
    field_objective,
)
from beamstudio.methods.shared.convex.sure_offer import LevelOutOfReach
from beamstudio.methods.shared.convex.weight_limits import WeightLimits
from beamstudio.methods.shared.tapering.rivals import ladder_of_tapers, tapered, tapers_better_than
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.compliance import OFF_TARGET_DB, requirements_of
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.main_lobe import MainLobe
from beamstudio.pattern.measure import decibels, field_db, taper_efficiency
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.rays import ledge_db

ROUNDING_DB = 0.004
"""By how much weights may pass a level: a little less than the verdict allows."""
_SOLVES = 3
_STARTS_DEEPER_DB = (2, 8)
_USUAL_FLOOR_DB = -3.0
_ON_TARGET_DB = 1.0
_NO_SIDELOBE_DB = -130.0
_LEDGE_SLACK_DB, _OUTLINE_SLACK_DB = 0.5, 0.1
"""The search follows the main lobe along rays, between which it may be a little higher."""


class LevelGoal:
    """A peak sidelobe level on a problem. The main lobe stays within `limit`, if there is one."""

    def __init__(
        self,
        problem: Problem,
        weight_limits: WeightLimits,
        level_db: float,
        progress: ProgressCallback,
        limit: MainLobe | None = None,
    ) -> None:
        check_time(_SOLVES * solving_seconds(problem), problem.region, "goal=sidelobes, or 'taper'")
        self._problem, self._weight_limits, self._level_db = problem, weight_limits, level_db
        self._convex = ConvexProblem(problem, weight_limits, with_bound=False)
        self._limit, self._report = limit, reporter(problem, progress)

    def most_field(self, peak_limited: bool) -> tuple[ComplexArray, bool]:
        """The weights, and whether they are proven to be the best."""
        problem, level_db = self._problem, self._level_db

        def merit(weights: ComplexArray) -> float:
            fed = np.abs(weights).max() if peak_limited else np.linalg.norm(weights)
            return float(abs(problem.target_response @ weights) / fed)

        def improved(start: ComplexArray, trimmed: bool = False) -> list[ComplexArray]:
            found = self._search().most_field(start, level_db, peak_limited, trimmed)
            return [] if found is None or not self.is_met_by(found.weights) else [found.weights]

        convex = self._convex
        free = convex.solve(field_objective(convex, peak_limited)).weights
        if self.is_met_by(free):
            return free, not convex.why_no_bound
        # A steeper taper has a wider main lobe, which is a safer outline to start from.
        starts = [tapered(problem, "chebyshev", level_db - deeper) for deeper in _STARTS_DEEPER_DB]
        found = next(filter(None, map(improved, [*starts, free])), [])
        if not found:
            feasible = self._feasible(free)
            found = [feasible, *improved(feasible)]
        best = max(found, key=merit)
        best = max([best, *improved(best, trimmed=True)], key=merit)
        self._report("Comparing with the classic tapers", best)
        rivals = sorted(
            tapers_better_than(problem, level_db, merit, merit(best)), key=merit, reverse=True
        )
        if (rival := next(filter(self._allows_taper, rivals), None)) is not None:
            best = max([rival, *improved(rival)], key=merit)
        return best, False

    def narrowest(self) -> tuple[ComplexArray, MainLobe]:
        """The weights, and the main lobe outside which they hold the level."""
        convex = self._convex
        search = self._search()
        weights = search.narrowest(
            self._feasible(convex.solve(convex.efficiency).weights), self._level_db, self.is_met_by
        )
        return weights, search.rays.lobe(search.radii)

    def is_met_by(self, weights: ComplexArray) -> bool:
        return self._sidelobe_db(weights) <= self._level_db + ROUNDING_DB

    def _feasible(self, most_efficient: ComplexArray) -> ComplexArray:
        """Weights that meet the level, or a refusal with the lowest that was found.

        Nothing that is tried depends on the level, so asking for that lowest level succeeds.
        """
        best_db = np.inf
        for weights in self._ever_lower(most_efficient):
            level_db = self._sidelobe_db(weights)
            if level_db <= self._level_db:
                return weights
            best_db = min(best_db, level_db)
        conditions = self._convex.conditions
        if self._limit is not None:
            conditions = f"this main-lobe width, {conditions}"
        relaxed = relaxed_level(self._problem.beam.specification, self._level_db, best_db)
        raise relaxed.refusal(
            f"Cannot find a sidelobe level of {self._level_db:g} dB with {conditions}.",
            LevelOutOfReach,
        )

    def _ever_lower(self, most_efficient: ComplexArray) -> Iterator[ComplexArray]:
        def will_do(found: Optimum) -> bool:
            low = field_db(found.value) <= self._level_db
            return low and self._sidelobe_db(found.weights) <= self._level_db

        limits = self._weight_limits
        floor_db = -np.inf if limits.min_efficiency_db is None else limits.min_efficiency_db
        # Under a low floor the search wanders far from any efficient beam, so that comes last.
        stages = (
            [replace(limits, min_efficiency_db=_USUAL_FLOOR_DB)]
            if floor_db < _USUAL_FLOOR_DB
            else []
        )
        yield most_efficient
        start = most_efficient
        for stage in (*stages, limits):
            if (found := self._search(stage).lowest_level(start, will_do)) is not None:
                yield (start := found.weights)
        self._report("Trying the classic tapers", None)
        within_floor = [
            each for each in ladder_of_tapers(self._problem) if self._within_floors(each)
        ]
        if within_floor:
            start = min(within_floor, key=self._sidelobe_db)
            if self._allows_taper(start, at_level=False):
                yield start
            if (found := self._search().lowest_level(start, will_do)) is not None:
                yield found.weights

    def _search(self, weight_limits: WeightLimits | None = None) -> MainLobeSearch:
        return MainLobeSearch(
            self._problem, weight_limits or self._weight_limits, self._report, self._limit
        )

    def _sidelobe_db(self, weights: ComplexArray) -> float:
        """The peak sidelobe; or a ledge, or the main lobe where it passes its limit, if higher.

        A beam that misses the target has no level to its credit.
        """
        problem = self._problem
        lobes = problem.lobes(weights, thorough=True)
        levels = [_over_peak_db(lobes.side_powers, lobes)]
        off_peak_db = decibels(lobes.main_power, problem.power_on_target(weights)) or 0.0
        if off_peak_db > OFF_TARGET_DB:
            return 0.0
        if (ledge := ledge_db(problem, weights, levels[0] + off_peak_db, True)) is not None:
            levels.append(ledge - off_peak_db - _LEDGE_SLACK_DB)
        if self._limit is not None:
            powers = problem.with_main_lobe(self._limit).outside_peaks(weights, lobes)[1]
            levels.append(_over_peak_db(powers, lobes) - _OUTLINE_SLACK_DB)
        return max(levels)

    def _within_floors(self, weights: ComplexArray) -> bool:
        response, limits = self._problem.target_response, self._weight_limits
        full_drive = np.abs(response).sum() * np.abs(weights).max()
        levels = (
            (field_db(taper_efficiency(response, weights) ** 0.5), limits.min_efficiency_db),
            (field_db(abs(complex(response @ weights)) / full_drive), limits.min_main_lobe_db),
        )
        return all(floor_db is None or level_db >= floor_db for level_db, floor_db in levels)

    def _allows_taper(self, weights: ComplexArray, at_level: bool = True) -> bool:
        """Whether a taper meets all that the optimum is held to."""
        problem = self._problem
        if not self._within_floors(weights):
            return False
        lobes = problem.lobes(weights)
        if at_level and _over_peak_db(lobes.side_powers, lobes) > self._level_db + ROUNDING_DB:
            return False
        off_peak_db = decibels(lobes.main_power, problem.power_on_target(weights)) or 0.0
        if off_peak_db > (1e-6 if self._weight_limits.hold_pointing else _ON_TARGET_DB):
            return False
        others = requirements_of(problem, weights, lobes, with_level=False)
        return all(each.met for each in others) and (not at_level or self.is_met_by(weights))


def _over_peak_db(powers: FloatArray, lobes: Lobes) -> float:
    return max(field_db(np.sqrt(powers.max(initial=0) / lobes.main_power)), _NO_SIDELOBE_DB)


def reporter(problem: Problem, progress: ProgressCallback) -> Report:
    """The number of steps is not known, so the bar closes in on its end."""
    steps = count(1)

    def report(text: str, weights: ComplexArray | None) -> None:
        step = next(steps)
        progress(Progress(step / (step + 8), text, weights, design=problem.design))

    return report
