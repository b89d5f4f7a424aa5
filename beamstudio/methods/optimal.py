"""The lowest sidelobes that any weights can give, with a proof."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.common_settings import NARROWEST_DEG, WIDEST_DEG, with_main_lobe
from beamstudio.methods.shared.convex.convex_problem import (
    MAX_NODES,
    ConvexProblem,
    solving_seconds,
)
from beamstudio.methods.shared.convex.lowest_level import lowest_sidelobes
from beamstudio.methods.shared.convex.weight_limits import WeightLimitSettings
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.settings import setting
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.problem import Problem

_WIDTH_TOLERANCE = 1e-3
_SOLVES_FOR_A_WIDTH = 6


@dataclass(frozen=True)
class OptimalSettings(WeightLimitSettings):
    goal: Literal["sidelobes", "beamwidth", "efficiency"] = setting(
        "sidelobes",
        "The lowest sidelobes; or, for a given level, the narrowest beam or the best taper "
        "efficiency.",
    )
    sidelobe_db: float = setting(
        -25.0,
        "The outside level to reach.",
        label="Sidelobe level",
        unit="dB",
        minimum=-120,
        maximum=0,
        only_if={"goal": ("beamwidth", "efficiency")},
    )


@method(
    "optimal",
    "Optimal",
    Group.EVERYDAY,
    "The lowest sidelobes that buildable weights can give, with a proof. Obeys nulls and masks.",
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
    """The lowest level outside the main lobe, as a second-order cone program:

        minimise    t
        subject to  |a(u).w| <= t  in every direction u outside the main lobe,
                    a0.w = 1, with the beam's peak on the target,
                    |a0.w|^2 / (|a0|^2 |w|^2) >= the taper efficiency floor,
                    and the nulls, mask and shape of the specification.

    w is the weights, a(u) the ports' field and a0 = a(target), all of shape (ports,). t is a field
    ratio. The other two goals fix t, and find the narrowest main lobe or the least |w|.

    The convex form is that of Lebret and Boyd 1997, "Antenna array pattern synthesis via convex
    optimization". Here the directions are not a fixed grid: `exchange_method` follows the peaks.
    """
    if settings.goal == "beamwidth":
        return _narrowest(problem, settings, progress)
    problem = with_main_lobe(problem, settings.main_lobe_deg)
    if settings.goal == "efficiency":
        return _most_efficient(problem, settings)
    return lowest_sidelobes(problem, settings.weight_limits, progress)


def _most_efficient(problem: Problem, settings: OptimalSettings) -> Outcome:
    """The highest taper efficiency, that is the least |w|, at the given outside level."""
    convex = ConvexProblem(problem, settings.weight_limits)
    optimum = convex.solve(convex.efficiency, [convex.outside(settings.sidelobe_db)])
    highest_db = convex.efficiency.level_db(optimum.bound)
    note = f"No weights with this outside level have a taper efficiency above {highest_db:z.2f} dB."
    return Outcome(optimum.weights, notes=(convex.why_no_bound or note,), design=problem.design)


def _narrowest(problem: Problem, settings: OptimalSettings, progress: ProgressCallback) -> Outcome:
    """Widen the main lobe until the level is met, then bisect: a wider one is never worse."""
    check_time(_SOLVES_FOR_A_WIDTH * solving_seconds(problem), problem.region, "goal=sidelobes")
    narrow, wide = 0.0, min(float(np.degrees(3 * problem.step(1))), WIDEST_DEG)
    while (weights := _weights_within(problem, wide, settings)) is None:
        progress(Progress(0.0, f"Wider than {wide:.3g}°"))
        narrow, wide = wide, min(2 * wide, WIDEST_DEG)
    while wide - narrow > _WIDTH_TOLERANCE * wide and wide >= 2 * NARROWEST_DEG:
        fraction = np.log(1 - narrow / wide) / np.log(_WIDTH_TOLERANCE)
        design = replace(problem.design, main_lobe_deg=wide)
        progress(Progress(abs(fraction), f"{wide:.4g}° is enough", weights, design=design))
        middle = (narrow + wide) / 2
        if (found := _weights_within(problem, middle, settings)) is None:
            narrow = middle
        else:
            wide, weights = middle, found
    final = lowest_sidelobes(with_main_lobe(problem, wide), settings.weight_limits, progress)
    if not len(final.history) or final.history[-1] > settings.sidelobe_db:
        final = replace(final, weights=weights)
    note = f"The narrowest main lobe for {settings.sidelobe_db:g} dB is {wide:.4g}° wide."
    return replace(final, notes=(note, *final.notes))


def _weights_within(
    problem: Problem, width_deg: float, settings: OptimalSettings
) -> ComplexArray | None:
    """Weights that meet the level outside this width, or None if only a wider lobe could."""
    level = 10 ** (settings.sidelobe_db / 20)
    convex = ConvexProblem(with_main_lobe(problem, width_deg), settings.weight_limits)
    optimum = convex.attempt(
        convex.outside(), convex.constraints, enough=level, give_up_above=level
    )
    if optimum is None:
        raise convex.infeasibility_error(convex.constraints)
    if optimum.value > level and width_deg >= WIDEST_DEG:
        raise convex.infeasibility_error(
            [*convex.constraints, convex.outside(settings.sidelobe_db)]
        )
    return optimum.weights if optimum.value <= level else None
