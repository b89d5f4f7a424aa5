"""The lowest sidelobes that any weights can give, with a proof."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.convex.convex_problem import Freedom, Request, solving_seconds
from beamstudio.methods.shared.convex.exchange_method import MET, Optimum
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.measure import field_db, outside_level_db
from beamstudio.pattern.problem import Problem

MAX_NODES = 1024
_WIDTH_TOLERANCE = 1e-3
_SOLVES_FOR_A_WIDTH = 6
_NARROWEST_DEG, _WIDEST_DEG = 1e-4, 359.0
_PROVEN_DB = 0.1
_TIE_DB = 0.045


def main_lobe_setting() -> Any:
    return setting(
        None,
        "Full width of the main lobe (auto: the design's, or the uniform beam's first nulls).",
        unit="deg",
        minimum=_NARROWEST_DEG,
        maximum=_WIDEST_DEG,
        advanced=True,
    )


@dataclass(frozen=True)
class FreedomSettings(Checked):
    """What the weights may do; shared by the methods that are built on the optimum."""

    min_efficiency_db: float | None = setting(
        -3.0,
        "The least efficiency allowed. Lower gives lower sidelobes on paper, and weights that "
        "hardware errors ruin. Type 'none' for no floor.",
        label="Efficiency floor",
        unit="dB",
        minimum=-120,
        maximum=0,
        none_means="none",
    )
    control: Literal["complex", "amplitude"] = setting(
        "complex", "Set amplitude and phase, or amplitudes alone under steering phases."
    )
    main_lobe_deg: float | None = main_lobe_setting()
    min_main_lobe_db: float | None = setting(
        None,
        "For nodes with a power limit: the least level at the target, relative to full drive.",
        label="Main-lobe floor",
        unit="dB",
        minimum=-120,
        maximum=0,
        none_means="none",
        advanced=True,
    )
    hold_pointing: bool = setting(
        True, "Keep the beam's peak exactly on the target.", advanced=True
    )

    @property
    def freedom(self) -> Freedom:
        amplitude_only = self.control == "amplitude"
        return Freedom(
            amplitude_only, self.min_efficiency_db, self.min_main_lobe_db, self.hold_pointing
        )


@dataclass(frozen=True)
class OptimalSettings(FreedomSettings):
    goal: Literal["sidelobes", "beamwidth", "efficiency"] = setting(
        "sidelobes",
        "The lowest sidelobes; or, for a given level, the narrowest beam or the best efficiency.",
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


def with_main_lobe(problem: Problem, width_deg: float | None) -> Problem:
    if width_deg is None:
        return problem
    return problem.for_design(replace(problem.design, main_lobe_deg=width_deg))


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
    if settings.goal == "beamwidth":
        return _narrowest(problem, settings, progress)
    problem = with_main_lobe(problem, settings.main_lobe_deg)
    if settings.goal == "efficiency":
        return _most_efficient(problem, settings)
    return lowest_sidelobes(problem, settings.freedom, progress)


def lowest_sidelobes(problem: Problem, freedom: Freedom, progress: ProgressCallback) -> Outcome:
    history: list[float] = []

    def watch(best: Optimum) -> None:
        history.append(field_db(best.usage))
        gap = history[-1] - field_db(best.bound)
        fraction = float(np.interp(np.log(max(gap, 1e-3)), np.log([0.03, 10]), [1, 0]))
        progress(
            Progress(
                fraction, f"Within {gap:.2f} dB", best.weights, np.array(history), problem.design
            )
        )

    progress(Progress(0.0, "Setting up"))
    request = Request(problem, freedom, watch)
    outside = request.outside()
    optimum = request.solve(outside)
    if not outside.limits():
        note = "The main lobe fills the region, so these are simply the most efficient weights."
        return Outcome(optimum.weights, notes=(note,), design=problem.design)
    outcome = Outcome(optimum.weights, np.array(history), design=problem.design)
    if request.why_unproven:
        return replace(outcome, notes=(request.why_unproven,))
    if optimum.bound <= 0:
        return replace(outcome, notes=("The sidelobes are as low as the arithmetic can tell.",))
    level_db, bound_db = field_db(optimum.usage), field_db(optimum.bound)
    if level_db - bound_db > _PROVEN_DB:
        warning = f"The search stopped {level_db - bound_db:.2f} dB above its proven bound."
        return replace(outcome, bound_db=bound_db, warnings=(warning,))
    if field_db(outside.usage_at_origin()) < level_db + _TIE_DB / 2:
        outcome = _most_efficient_of_equals(request, outcome, level_db + _TIE_DB)
    return replace(outcome, bound_db=bound_db)


def _most_efficient_of_equals(request: Request, outcome: Outcome, level_db: float) -> Outcome:
    """Where a grating lobe sets the level, nearly any weights are optimal, and most are poor."""
    tied = request.attempt(request.efficiency, [*request.rules[1:], request.outside(level_db)])
    if tied is None or tied.usage > MET:
        return outcome
    note = "Tapering cannot lower the outside level here, so these are the most efficient weights."
    history = np.append(outcome.history, outside_level_db(request.problem, tied.weights))
    return replace(outcome, weights=tied.weights, history=history, notes=(note,))


def _most_efficient(problem: Problem, settings: OptimalSettings) -> Outcome:
    request = Request(problem, settings.freedom)
    optimum = request.solve(request.efficiency, [request.outside(settings.sidelobe_db)])
    highest_db = request.efficiency.level_db(optimum.bound)
    note = f"No weights with this outside level have an efficiency above {highest_db:z.2f} dB."
    return Outcome(optimum.weights, notes=(request.why_unproven or note,), design=problem.design)


def _narrowest(problem: Problem, settings: OptimalSettings, progress: ProgressCallback) -> Outcome:
    """Widen the main lobe until the level is met, then bisect: a wider one is never worse."""
    check_time(_SOLVES_FOR_A_WIDTH * solving_seconds(problem), problem.region, "goal=sidelobes")
    narrow, wide = 0.0, min(float(np.degrees(3 * problem.step(1))), _WIDEST_DEG)
    while (weights := _weights_within(problem, wide, settings)) is None:
        progress(Progress(0.0, f"Wider than {wide:.3g}°"))
        narrow, wide = wide, min(2 * wide, _WIDEST_DEG)
    while wide - narrow > _WIDTH_TOLERANCE * wide and wide >= 2 * _NARROWEST_DEG:
        fraction = np.log(1 - narrow / wide) / np.log(_WIDTH_TOLERANCE)
        design = replace(problem.design, main_lobe_deg=wide)
        progress(Progress(abs(fraction), f"{wide:.4g}° is enough", weights, design=design))
        middle = (narrow + wide) / 2
        if (found := _weights_within(problem, middle, settings)) is None:
            narrow = middle
        else:
            wide, weights = middle, found
    final = lowest_sidelobes(with_main_lobe(problem, wide), settings.freedom, progress)
    if not len(final.history) or final.history[-1] > settings.sidelobe_db:
        final = replace(final, weights=weights)
    note = f"The narrowest main lobe for {settings.sidelobe_db:g} dB is {wide:.4g}° wide."
    return replace(final, notes=(note, *final.notes))


def _weights_within(
    problem: Problem, width_deg: float, settings: OptimalSettings
) -> ComplexArray | None:
    """Weights that meet the level outside this width, or None if only a wider lobe could."""
    level = 10 ** (settings.sidelobe_db / 20)
    request = Request(with_main_lobe(problem, width_deg), settings.freedom)
    optimum = request.attempt(request.outside(), request.rules, enough=level, too_much=level)
    if optimum is None:
        raise request.blame(request.rules)
    if optimum.usage > level and width_deg >= _WIDEST_DEG:
        raise request.blame([*request.rules, request.outside(settings.sidelobe_db)])
    return optimum.weights if optimum.usage <= level else None
