"""The best weights for a specification, by convex optimisation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.common_settings import WIDEST_DEG, with_main_lobe
from beamstudio.methods.shared.convex.convex_problem import (
    MAX_NODES,
    ConvexProblem,
)
from beamstudio.methods.shared.convex.lowest_level import hides_a_lobe, lowest_sidelobes
from beamstudio.methods.shared.convex.main_lobe_search import field_objective
from beamstudio.methods.shared.convex.meeting_a_level import LevelGoal
from beamstudio.methods.shared.convex.sure_offer import with_a_sure_offer
from beamstudio.methods.shared.convex.weight_limits import FOR_MOST_FIELD, WeightLimitSettings
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.settings import setting
from beamstudio.pattern.main_lobe import enclosing_widths_deg
from beamstudio.pattern.problem import Problem

_BISECTIONS = 8
_FIELD_GOALS = ("gain", "eirp")
_LOCAL = "The main lobe's outline was searched for, so this is a local optimum, with no bound."


@dataclass(frozen=True)
class OptimalSettings(WeightLimitSettings):
    goal: Literal["sidelobes", "gain", "eirp", "beamwidth", "efficiency"] = setting(
        "sidelobes",
        "The lowest sidelobes at a fixed main lobe. Or a sidelobe level with the most gain (the "
        "default if the design has a level), the most EIRP, the narrowest beam, or the best taper "
        "efficiency at a fixed main lobe.",
    )
    sidelobe_db: float = setting(
        -25.0,
        "The peak sidelobe level to reach; by default, the design's.",
        label="Sidelobe level",
        unit="dB",
        minimum=-120,
        maximum=0,
        only_if={"goal": ("gain", "eirp", "beamwidth", "efficiency")},
        takes_level=True,
    )

    @classmethod
    def defaults_for(cls, level_db: float | None, chosen: Mapping[str, Any]) -> dict[str, Any]:
        defaults = super().defaults_for(level_db, chosen)
        if level_db is not None:
            defaults["goal"] = "gain"
        if chosen.get("goal", defaults.get("goal")) in _FIELD_GOALS:
            defaults |= {
                "min_efficiency_db": FOR_MOST_FIELD.min_efficiency_db,
                "hold_pointing": FOR_MOST_FIELD.hold_pointing,
            }
        return defaults


@method(
    "optimal",
    "Optimal",
    Group.EVERYDAY,
    "Meets your sidelobe level with the most gain, or finds the lowest sidelobes. Obeys nulls "
    "and masks.",
    max_nodes=MAX_NODES,
    live_nodes=100,
    history_label="Outside level (dB)",
)
def optimal(
    problem: Problem,
    settings: OptimalSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    """The best weights, as a second-order cone program:

        minimise    t, |w| or max |w_k|
        subject to  |a(u).w| <= t  in every direction u outside the main lobe,
                    |a(u).w| falls steadily inside it,
                    a0.w = 1, and the floors, nulls, mask and shape.

    w is the weights, a(u) the ports' field and a0 = a(target), all of shape (ports,). t is a field
    ratio. The goal "sidelobes" minimises t; the others fix it. "gain" minimises |w|, "eirp"
    max |w_k| and "beamwidth" the main lobe's width, and these three choose the main lobe.

    The convex form is that of Lebret and Boyd 1997, "Antenna array pattern synthesis via convex
    optimization". Here the directions are not a fixed grid: `exchange_method` follows the peaks.
    """
    return with_a_sure_offer(_solve, problem, settings, progress)


def _solve(problem: Problem, settings: OptimalSettings, progress: ProgressCallback) -> Outcome:
    limits = settings.weight_limits
    if settings.goal == "beamwidth":
        return _narrowest(problem, settings, progress)
    problem = with_main_lobe(problem, settings.main_lobe_deg)
    if settings.goal == "sidelobes":
        return lowest_sidelobes(problem, limits, progress)
    peak_limited = settings.goal == "eirp"
    if settings.goal == "efficiency" or problem.beam.specification.shape is not None:
        outcome = _at_a_fixed_main_lobe(problem, settings, peak_limited)
        if not hides_a_lobe(problem, outcome.weights, 10 ** (settings.sidelobe_db / 20)):
            return outcome
    limited = settings.goal == "efficiency" or problem.beam.sets_main_lobe
    goal = LevelGoal(
        problem, limits, settings.sidelobe_db, progress, problem.main_lobe if limited else None
    )
    weights, proven = goal.most_field(peak_limited)
    note = "The level costs nothing: no weights put more field on the target." if proven else _LOCAL
    return Outcome(weights, notes=(note,), design=problem.design)


def _at_a_fixed_main_lobe(
    problem: Problem, settings: OptimalSettings, peak_limited: bool
) -> Outcome:
    convex = ConvexProblem(problem, settings.weight_limits)
    objective = field_objective(convex, peak_limited)
    optimum = convex.solve(objective, [convex.outside(settings.sidelobe_db)])
    note = convex.why_no_bound or (
        f"Proven: with {convex.conditions}, no weights with this level outside this main lobe have "
        f"a taper efficiency above {convex.efficiency.level_db(optimum.bound):z.2f} dB."
    )
    return Outcome(optimum.weights, notes=(note,), design=problem.design)


def _narrowest(problem: Problem, settings: OptimalSettings, progress: ProgressCallback) -> Outcome:
    if problem.beam.specification.shape is not None:
        return _narrowest_shaped(problem, settings, progress)
    goal = LevelGoal(problem, settings.weight_limits, settings.sidelobe_db, progress)
    weights, lobe = goal.narrowest()
    across, along = enclosing_widths_deg(lobe, problem.beam.target)
    size = (
        f"is {across:.4g}° wide" if along is None else f"lies within {across:.4g}° × {along:.4g}°"
    )
    note = f"The narrowest main lobe found for {settings.sidelobe_db:g} dB {size}."
    design = replace(problem.design, main_lobe_deg=across, main_lobe_elevation_deg=along)
    return Outcome(weights, notes=(note, _LOCAL), design=design)


def _narrowest_shaped(
    problem: Problem, settings: OptimalSettings, progress: ProgressCallback
) -> Outcome:
    """Bisect for the steepest skirts. They are at most twice as wide as a shaped beam's default."""
    shape, level = problem.beam.specification.shape, 10 ** (settings.sidelobe_db / 20)
    assert shape is not None
    narrow = 2 * max(-shape.start_deg, shape.stop_deg)
    wide = min(
        narrow + 2 * enclosing_widths_deg(problem.uniform_lobe, problem.beam.target)[0], WIDEST_DEG
    )
    best = _at_a_fixed_main_lobe(with_main_lobe(problem, wide), settings, peak_limited=False)
    for step in range(_BISECTIONS):
        progress(
            Progress(step / _BISECTIONS, f"{wide:.4g}° is enough", best.weights, design=best.design)
        )
        middle = (narrow + wide) / 2
        convex = ConvexProblem(with_main_lobe(problem, middle), settings.weight_limits)
        found = convex.attempt(convex.outside(), convex.constraints, enough=level)
        if found is None or found.value > level:
            narrow = middle
        else:
            wide, best = middle, replace(best, weights=found.weights, design=convex.problem.design)
    note = f"The narrowest main lobe found for {settings.sidelobe_db:g} dB is {wide:.4g}° wide."
    return replace(best, notes=(note, *best.notes))
