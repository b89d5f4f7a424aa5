"""What lower sidelobes cost, and how far a run is from the best possible."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from beamstudio.methods.registry import Group, all_methods
from beamstudio.methods.shared.convex.convex_problem import (
    LEAST_EFFICIENCY_DB,
    MAX_NODES,
    ConvexProblem,
)
from beamstudio.methods.shared.convex.weight_limits import WeightLimits, WeightLimitSettings
from beamstudio.methods.synthesis import synthesize_whole
from beamstudio.model.errors import InputError
from beamstudio.model.progress import ProgressCallback, reporting_to
from beamstudio.model.run import Run
from beamstudio.model.settings import setting
from beamstudio.model.specification import Demands
from beamstudio.model.study import Curve, Figure, Table
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.measure import field_db, outside_level_db, taper_efficiency
from beamstudio.pattern.own_lobe import beyond_own_flanks
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.threads import threads_for
from beamstudio.studies.columns import floats, numbers
from beamstudio.studies.plan import Findings, Plan

_WIDTH_FACTORS = (0.6, 2.5)


@dataclass(frozen=True)
class TradeoffSettings(WeightLimitSettings):
    points: int = setting(12, "Points on each curve.", minimum=2, maximum=200)


@dataclass(frozen=True)
class Axis:
    """A curve: the setting of `optimal` that varies, and the metrics that place any other run."""

    title: str
    setting: str
    label: str
    unit: str
    run_x: str
    run_y: str

    def place(self, runs: list[Run]) -> tuple[FloatArray, FloatArray]:
        x, y = (
            floats(getattr(run.metrics, key) for run in runs) for key in (self.run_x, self.run_y)
        )
        return x, y


AXES = (
    Axis(
        "Against efficiency",
        "min_efficiency_db",
        "Taper efficiency",
        "dB",
        "efficiency_db",
        "outside_level_db",
    ),
    Axis(
        "Against beamwidth", "main_lobe_deg", "Main-lobe width", "°", "fnbw_deg", "peak_sidelobe_db"
    ),
)


def optimal_settings(settings: dict[str, Any], axis: Axis, value: float) -> dict[str, Any]:
    """The settings of `optimal` that give one point of a curve."""
    kept = {name: given for name, given in settings.items() if name != "points"}
    return kept | {"goal": "sidelobes", axis.setting: value}


def tradeoff(plan: Plan, settings: TradeoffSettings) -> Findings:
    uniform = plan.trials.prepare(partial(synthesize_whole, plan.design, "uniform", {}, 0))
    floors = -np.geomspace(0.1, 30, settings.points)
    widths = (uniform.metrics.fnbw_deg or 90) * np.linspace(*_WIDTH_FACTORS, settings.points)
    values = [[float(f"{value:.3g}") for value in axis] for axis in (floors, widths[widths < 359])]
    points = [
        optimal_settings(asdict(settings), axis, value)
        for axis, along in zip(AXES, values, strict=True)
        for value in along
    ]
    solve = partial(synthesize_whole, plan.design, "optimal")
    runs = iter(plan.trials.run([partial(solve, point, 0) for point in points]))
    tables, figures = [], []
    for axis, along in zip(AXES, values, strict=True):
        solved = [(value, next(runs)) for value in along]
        found = {value: run for value, run in solved if run is not None}
        levels = floats(run.metrics.outside_level_db for run in found.values())
        columns = (
            numbers(axis.setting, f"{axis.label} asked", axis.unit, found),
            numbers("outside_level_db", "Outside level", "dB", levels),
            numbers("bound_db", "Proven bound", "dB", (run.bound_db for run in found.values())),
            numbers(
                "efficiency_db",
                "Taper efficiency",
                "dB",
                (r.metrics.efficiency_db for r in found.values()),
            ),
            numbers("hpbw_deg", "HPBW", "°", (run.metrics.hpbw_deg for run in found.values())),
        )
        tables.append(Table(axis.title, columns))
        curves = [Curve("best possible", floats(found), levels, "marked")]
        curves += [Curve(run.name, *axis.place([run]), "points") for run in plan.subjects]
        figures.append(
            Figure(axis.title, f"{axis.label} ({axis.unit})", "Sidelobe level (dB)", tuple(curves))
        )
    return Findings(tuple(tables), tuple(figures))


def distance_from_optimum(run: Run, *, progress: ProgressCallback | None = None) -> float | None:
    """How far the run's level outside its own main lobe is above the lowest possible one, in dB.

    The optimum has the same main lobe and at least the same taper efficiency. It changes phases
    only if the run did, and it uses the same nodes if the run selected some. A run that has its own
    proven bound is compared with that. The gap is None if there is no sidelobe or no bound.
    """
    if run.bound_db is not None and run.metrics.outside_level_db is not None:
        return max(run.metrics.outside_level_db - run.bound_db, 0.0)
    if run.metrics.peak_sidelobe_db is None:
        return None
    with reporting_to(progress) as report:
        design = replace(run.design, demands=Demands(shape=run.design.demands.shape))
        problem = Problem(design, report)
        weights = run.weights[problem.rows]
        if run.method in all_methods() and all_methods()[run.method].group is Group.FEWER_NODES:
            problem, weights = problem.restricted(np.flatnonzero(weights)), weights[weights != 0]
        if problem.ports > MAX_NODES:
            raise InputError(
                f"The optimum is known for up to {MAX_NODES:,} nodes, not {problem.ports:,}."
            )
        problem = beyond_own_flanks(problem, weights)
        bound = _bound_like(problem, weights)
        return max(outside_level_db(problem, weights) - field_db(bound), 0.0) if bound > 0 else None


def _bound_like(problem: Problem, weights: ComplexArray) -> float:
    """A field ratio, or 0 where there is no bound."""
    steered = weights / problem.steering
    amplitude_only = bool(np.allclose(steered, np.abs(steered), rtol=0, atol=1e-6))
    floor_db = 10 * np.log10(max(taper_efficiency(problem.target_response, weights), 1e-30))
    limits = WeightLimits(amplitude_only, max(floor_db, LEAST_EFFICIENCY_DB), hold_pointing=False)
    with threads_for(problem.ports):
        convex = ConvexProblem(problem, limits)
        return 0.0 if convex.why_no_bound else convex.solve(convex.outside()).bound
