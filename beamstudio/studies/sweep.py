"""Any metric against one variable, for several methods."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any, Literal

import numpy as np

from beamstudio.methods.registry import Outcome
from beamstudio.methods.synthesis import record
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.quantities import frequency_unit
from beamstudio.model.requirement import TOLERANCE_DB
from beamstudio.model.run import Run
from beamstudio.model.settings import Checked, setting
from beamstudio.model.study import Column, Curve, Figure, Table, with_unit
from beamstudio.pattern.problem import Problem
from beamstudio.studies.columns import (
    MARGIN,
    MEASURES,
    UNDER_ERRORS,
    Readings,
    check_measures,
    counts,
    floats,
    measure_columns,
    measure_label,
    metrics_setting,
    numbers,
    texts,
)
from beamstudio.studies.compared_methods import ComparedMethod, compared_methods, methods_setting
from beamstudio.studies.layouts import (
    LayoutKind,
    Placement,
    count_setting,
    layout_setting,
    radius_setting,
)
from beamstudio.studies.plan import Findings, Plan
from beamstudio.studies.readings import read_run
from beamstudio.studies.statistics import mean_and_margin
from beamstudio.studies.trials import Trial, check_trial_count, trial_seeds
from beamstudio.studies.variables import Variable, VariableName, find_variable

_MOST_MARKS = 60


@dataclass(frozen=True)
class SweepSettings(Checked):
    variable: VariableName = setting(
        "azimuth",
        "What changes: node count, radius or spacing, the nodes that a method keeps, the beam's "
        "direction, the frequency, which node has failed, phase error or a method's setting.",
    )
    setting_name: str = setting(
        "", "The methods' setting to sweep.", label="Setting", only_if={"variable": ("setting",)}
    )
    values: tuple[str, ...] = setting(
        (),
        "Values, or ranges as START:STOP:STEP. Radius and spacing are in wavelengths; nodes that "
        "fail together are joined by +. With none, a usual span is taken.",
    )
    methods: tuple[str, ...] = methods_setting()
    metrics: tuple[str, ...] = metrics_setting("peak_sidelobe_db", "hpbw_deg")
    weights: Literal["auto", "fixed", "fresh"] = setting(
        "auto",
        "Keep the weights made for the design as it stands, or synthesise at every value "
        "(auto: keep them for a failed node and for phase error).",
    )
    layout: LayoutKind = layout_setting("design")
    count: int | None = count_setting()
    radius: float | None = radius_setting()
    repeats: int = setting(
        1,
        "Trials at each value, each with a new seed and a new random layout.",
        minimum=1,
        maximum=10_000,
    )


@dataclass(frozen=True)
class _Sweep:
    design: Design
    variable: Variable
    placement: Placement
    metrics: tuple[str, ...]

    def fresh(
        self,
        compared: ComparedMethod,
        value: Any,
        seeds: tuple[int, int],
        progress: ProgressCallback,
    ) -> Readings:
        placed = self.variable.placed(self.placement, value).apply(self.design, seeds[0])
        design = self.variable.applied(placed, value)
        run = self.variable.configured(compared, value).synthesize(design, seeds[1], progress)
        return read_run(run, self.metrics)

    def base(
        self, compared: ComparedMethod, seeds: tuple[int, int], progress: ProgressCallback
    ) -> Run:
        if compared.run is not None and self.placement.layout == "design":
            design = replace(compared.run.design, errors=self.design.errors)
            return replace(compared.run, design=design)
        return compared.synthesize(self.placement.apply(self.design, seeds[0]), seeds[1], progress)

    def fixed(self, base: Run, value: Any, progress: ProgressCallback) -> Readings:
        """Phase shifters follow a new direction or size, but not a new frequency."""
        resized = self.variable.placed(Placement("design"), value).apply(base.design, 0)
        design = self.variable.applied(resized, value)
        # A dead node stays in the design, so that the main lobe and full drive stay as they were.
        problem = Problem(replace(design, layout=resized.layout))
        weights = (base.weights * design.layout.enabled)[problem.rows]
        if self.variable.name in ("azimuth", "elevation", "radius", "spacing"):
            weights = weights * problem.steering / Problem(base.design).steering
        run = record(problem, Outcome(weights), base.method, base.settings)
        return {**read_run(run, self.metrics), "seconds": None}


def sweep(plan: Plan, settings: SweepSettings) -> Findings:
    metrics = check_measures(settings.metrics)
    if settings.variable == "phase-error" and UNDER_ERRORS not in metrics:
        metrics = (UNDER_ERRORS, *metrics)
    methods = compared_methods(plan, settings.methods)
    variable = find_variable(settings.variable, settings.setting_name, methods)
    placement = Placement.chosen(settings.layout, settings.count, settings.radius)
    values = variable.read(settings.values, placement.apply(plan.design, 0))
    check_trial_count(len(methods) * len(values) * settings.repeats)
    work = _Sweep(plan.design, variable, placement, metrics)
    seeds = [trial_seeds(plan.seed, repeat, repeat) for repeat in range(settings.repeats)]
    # Repeat by repeat, so that a cancelled sweep has whole curves.
    places = list(product(range(len(seeds)), range(len(values)), range(len(methods))))
    trials: list[Trial[Readings]]
    if fixed := _keeps_weights(settings, variable):
        pairs = list(product(range(len(seeds)), range(len(methods))))
        made = plan.trials.run(
            [partial(work.base, methods[c], seeds[r]) for r, c in pairs], (0.0, 0.3)
        )
        bases = {pair: run for pair, run in zip(pairs, made, strict=True) if run is not None}
        places = [(r, v, c) for r, v, c in places if (r, c) in bases]
        trials = [partial(work.fixed, bases[r, c], values[v]) for r, v, c in places]
    else:
        trials = [partial(work.fresh, methods[c], values[v], seeds[r]) for r, v, c in places]
    results = plan.trials.run(trials, (0.3 if fixed else 0.0, 1.0))

    points: dict[tuple[int, int], list[Readings]] = {}
    for (_, v, c), readings in zip(places, results, strict=True):
        if readings is not None:
            points.setdefault((c, v), []).append(readings)
    axis = _Axis(variable, values)
    labels = [compared.label for compared in methods]
    notes = ["The weights stay fixed." if fixed else "The weights are made anew at each value."]
    notes += _compliance_notes(labels, points, len(values))
    if settings.repeats > 1:
        notes.append(f"Each point is a mean of {settings.repeats} trials, with its 95 % limits.")
    return Findings(
        (_table(axis, labels, points),),
        tuple(_figure(key, axis, labels, points) for key in metrics),
        tuple(notes),
    )


def _compliance_notes(
    labels: list[str], points: dict[tuple[int, int], list[Readings]], values: int
) -> list[str]:
    notes = []
    for c, label in enumerate(labels):
        margins = [
            floats(readings.get(MARGIN) for readings in points[c, v])
            for v in range(values)
            if (c, v) in points
        ]
        if any(np.isfinite(each).any() for each in margins):
            met = sum(not (each < -TOLERANCE_DB).any() for each in margins)
            notes.append(f"'{label}' meets the specification at {met} of {values} values.")
    return notes


def _keeps_weights(settings: SweepSettings, variable: Variable) -> bool:
    if settings.weights == "auto":
        return variable.name in ("failed", "phase-error")
    if settings.weights == "fixed" and (variable.of_method or variable.name == "count"):
        raise InputError(f"Weights cannot stay fixed in a sweep of '{variable.label.lower()}'.")
    return settings.weights == "fixed"


class _Axis:
    """The swept values as numbers in a handy unit, or as names at 0, 1, 2..."""

    def __init__(self, variable: Variable, values: list[Any]) -> None:
        self.label, self._unit, self._values = variable.label, variable.unit, values
        numeric = all(type(value) in (int, float) for value in values)
        self.names = () if numeric else tuple(str(value) for value in values)
        self.x = floats(values if numeric else range(len(values)))
        self.heading = with_unit(self.label, self._unit)
        if self._unit == "Hz":
            unit, size = frequency_unit(self.x.max())
            self.x = self.x / size
            self.heading = with_unit(self.label, unit)
        self.logarithmic = bool(
            numeric and len(values) > 2 and 0 < 100 * min(values) <= max(values)
        )

    def column(self, indices: list[int]) -> Column:
        if self.names:
            return texts("value", self.label, (self.names[index] for index in indices))
        whole = all(type(value) is int for value in self._values)
        return numbers("value", self.label, self._unit, (self._values[i] for i in indices), whole)


def _summarise(trials: list[Readings], key: str) -> tuple[float, float]:
    values = floats(readings.get(key) for readings in trials)
    mean, margin = mean_and_margin(values[np.isfinite(values)])
    return float(mean), float(margin)


def _table(axis: _Axis, labels: list[str], points: dict[tuple[int, int], list[Readings]]) -> Table:
    order = sorted(points)
    means = [{key: _summarise(points[at], key)[0] for key in MEASURES} for at in order]
    sizes = [len(points[at]) for at in order]
    return Table(
        "Sweep",
        (
            texts("method", "Method", (labels[c] for c, _ in order)),
            axis.column([v for _, v in order]),
            *measure_columns(means, whole=max(sizes) == 1),
            counts("trials", "Trials", sizes),
        ),
    )


def _figure(
    key: str, axis: _Axis, labels: list[str], points: dict[tuple[int, int], list[Readings]]
) -> Figure:
    order = np.argsort(axis.x, kind="stable")
    curves = []
    for c, label in enumerate(labels):
        mean, margin = np.array([_summarise(points.get((c, v), []), key) for v in order]).T
        curve = Curve(label, axis.x[order], mean, "marked" if len(order) <= _MOST_MARKS else "line")
        curves.append(curve.banded(margin))
    return Figure(
        MEASURES[key].label,
        axis.heading,
        measure_label(key),
        tuple(curves),
        axis.names,
        axis.logarithmic,
    )
