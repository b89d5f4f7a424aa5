"""A run beside a solver's pattern of the whole array, in every cut that the file holds."""

from dataclasses import dataclass, replace
from functools import partial
from typing import get_args

import numpy as np

from beamstudio.model.design import Design
from beamstudio.model.interpolation import TableField
from beamstudio.model.metrics import Metrics
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.requirement import Requirement
from beamstudio.model.run import Run
from beamstudio.model.specification import Demands, level_name
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.coverage import covered, extent_of, table_warnings
from beamstudio.pattern.measure import decibels, measure, measure_shape
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, Region, Sphere
from beamstudio.pattern.total_pattern import TotalPattern, circle_of, has_target, total_fields
from beamstudio.studies.verdict import Grade, judge


@dataclass(frozen=True, eq=False)
class Comparison:
    """The figures of three models in the directions of `field`."""

    field: TableField
    designed: Metrics
    ideal: Metrics
    coupled: Metrics

    def requirements(self, wanted_db: float | None) -> tuple[Requirement, ...]:
        """Of the specification, only the sidelobe level is checked in a finished pattern."""
        if wanted_db is None:
            return ()
        return (Requirement(level_name(wanted_db), wanted_db, self.coupled.peak_sidelobe_db),)

    def severity(self, wanted_db: float | None) -> tuple[int, float]:
        grade = judge(self.designed, self.coupled, wanted_db, self.requirements(wanted_db))[0]
        level = self.coupled.peak_sidelobe_db
        return get_args(Grade).index(grade), -np.inf if level is None else level


def compare_total(
    run: Run, design: Design, ideal: tuple[Design, ComplexArray], progress: ProgressCallback
) -> tuple[Comparison, list[str]]:
    """The comparison in the worst cut, and warnings. `ideal` is a design and its controls.

    Each cut is judged by itself, so that a high sidelobe in one cannot hide a rise in another.
    """
    own, fields = Problem(run.design, progress), total_fields(design)
    first = TotalPattern(design, fields[0])

    def models(total: TotalPattern) -> list[tuple[Problem, ComplexArray]]:
        return [
            (Problem(model, progress, region=total.region), controls)
            for model, controls in ((run.design, run.controls), ideal)
        ]

    def through_beam(total: TotalPattern) -> Comparison:
        as_designed, as_ideal = models(total)
        designed = run.metrics if _same(total.region, own.region) else measure(*as_designed)
        alone = designed if run.design.coupling == "none" else measure(*as_ideal)
        return Comparison(total.field, designed, alone, _measure_total(total))

    def beside_beam(field: TableField) -> Comparison:
        """Its levels are relative to the beam, which only the first cut can give."""
        circle = circle_of(field)
        counted = field.covers(circle) & own.region.contains(circle)
        outside = counted & ~own.main_lobe.contains(circle)
        main_lobe = own.own_main_lobe(run.controls, own.lobes(run.controls))
        levels = partial(_levels_on, outside, counted & ~main_lobe.contains(circle))
        designed, alone = (
            levels(problem, controls, problem.manifold.power(controls, circle))
            for problem, controls in models(first)
        )
        power = np.sum(np.abs(field(circle)) ** 2, axis=(1, 2))
        return Comparison(field, designed, alone, levels(first, first.weights, power))

    comparisons = [through_beam(first)]
    for field in fields[1:]:
        if has_target(field, design.target):
            comparisons.append(through_beam(TotalPattern(design, field)))
        elif isinstance(own.region, Sphere):
            comparisons.append(beside_beam(field))
    worst = max(comparisons, key=lambda each: each.severity(design.demands.sidelobe_db))
    warnings = table_warnings(first.field, first.region, first.manifold.aperture)
    if len(comparisons) > 1:
        # In place of the warning that calls the file a single cut.
        warnings[0] = (
            f"The file's {len(comparisons)} cuts were judged one by one. The figures are those of "
            f"the worst: {extent_of(worst.field)}."
        )
    if not _same(first.region, own.region):
        warnings.append("Every figure here is measured only in the directions that the file has.")
    if replace(design.demands, sidelobe_db=None) != Demands():
        warnings.append("Nulls, mask and shape are not checked in a whole array's pattern.")
    return worst, warnings


def _same(first: Region, second: Region) -> bool:
    if isinstance(first, Cut) and isinstance(second, Cut):
        same_arc = (first.start, first.stop) == (second.start, second.stop)
        return same_arc and np.array_equal(first.aside, second.aside)
    return type(first) is type(second)


def _measure_total(total: TotalPattern) -> Metrics:
    """One finished pattern tells nothing of the weights, nor of the power that was fed."""
    weights = total.weights
    whole_sphere = covered(total.field, Sphere(total.target)).all()
    mean_power = total.manifold.mean_power(weights) if whole_sphere else 0.0
    return measure_shape(total, weights, total.lobes(weights), mean_power)


def _levels_on(
    outside: BoolArray, aside: BoolArray, problem: Problem, weights: ComplexArray, power: FloatArray
) -> Metrics:
    """From the `power` round a circle, of which `aside` lies outside the run's own main lobe."""
    maxima = aside & (power >= np.roll(power, 1)) & (power >= np.roll(power, -1))
    return Metrics(
        peak_sidelobe_db=decibels(power[maxima].max(initial=0), problem.lobes(weights).main_power),
        outside_level_db=decibels(power[outside].max(initial=0), problem.power_on_target(weights)),
    )
