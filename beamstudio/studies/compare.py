"""Methods or runs side by side: metrics, patterns, CCDF, amplitudes and convergence."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from beamstudio.methods.registry import all_methods
from beamstudio.model.design import Design
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run
from beamstudio.model.settings import Checked
from beamstudio.model.study import Curve, Figure, Table
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.grid import grid_of, sample_count, step_for
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut
from beamstudio.studies.columns import UNDER_ERRORS, Readings, measure_columns, numbers, texts
from beamstudio.studies.compared_methods import ComparedMethod, compared_methods, methods_setting
from beamstudio.studies.cuts import (
    convergence_figures,
    kept_steps,
    pattern_curve,
    pattern_figure,
    shown_cut,
)
from beamstudio.studies.plan import Findings, Plan
from beamstudio.studies.readings import read_run

USUAL_METHODS = ("uniform", "taper", "least-squares", "damping", "optimal")
_CCDF_DIRECTIONS = (3600, 400_000)
_MOST_NAMED_NODES = 40


@dataclass(frozen=True)
class CompareSettings(Checked):
    methods: tuple[str, ...] = methods_setting()


@dataclass(frozen=True, eq=False)
class _Compared:
    label: str
    run: Run
    readings: Readings
    cut: Cut
    pattern: Curve
    ccdf: Curve


def compare(plan: Plan, settings: CompareSettings) -> Findings:
    methods = compared_methods(plan, settings.methods, USUAL_METHODS)
    results = plan.trials.run(
        [partial(_run_method, each, plan.design, plan.seed) for each in methods]
    )
    entries = [entry for entry in results if entry is not None]
    sidelobes = [entry.run.metrics.peak_sidelobe_db for entry in entries]
    table = Table(
        "Comparison",
        (
            texts("method", "Method", (entry.label for entry in entries)),
            *measure_columns([entry.readings for entry in entries]),
            numbers(
                "total_amplitude", "Total amplitude", "", (sum(abs(e.run.weights)) for e in entries)
            ),
        ),
    )
    figures = (
        pattern_figure("Patterns", entries[-1].cut, [e.pattern for e in entries], sidelobes),
        Figure(
            "CCDF",
            "Level relative to the main lobe (dB)",
            "Directions above the level (%)",
            tuple(entry.ccdf for entry in entries),
        ),
        _amplitudes(entries),
        *convergence_figures("Convergence", [_history(e) for e in entries if len(e.run.history)]),
    )
    # A run from a worker has a copy of the design, which need not be kept twice.
    made = tuple(
        replace(e.run, design=plan.design if e.run.design == plan.design else e.run.design)
        for e in entries
        if settings.methods or not plan.subjects
    )
    note = (
        "'SLL with errors' is the median level outside each run's own main lobe, with "
        f"{plan.design.errors.summary}."
    )
    warned: dict[str, list[str]] = {}
    for entry in entries:
        for warning in entry.run.warnings:
            warned.setdefault(warning, []).append(entry.label)
    warnings = tuple(
        text if len(labels) == len(entries) else f"{', '.join(labels)}: {text}"
        for text, labels in warned.items()
    )
    return Findings((table,), figures, (note,), warnings, made)


def _run_method(
    compared: ComparedMethod, design: Design, seed: int, progress: ProgressCallback
) -> _Compared:
    run = compared.outcome(design, seed, progress)
    problem = Problem(run.design)
    weights, cut, label = run.weights[problem.rows], shown_cut(problem), compared.label
    readings = read_run(run, [UNDER_ERRORS, "seconds"], design.errors)
    pattern = pattern_curve(label, problem, weights, cut)
    return _Compared(label, run, readings, cut, pattern, _ccdf(label, problem, weights))


def _ccdf(label: str, problem: Problem, weights: ComplexArray) -> Curve:
    """The share of the region in which each level is exceeded (Liang et al. 2019, eq. 19)."""
    count = int(np.clip(sample_count(problem.region, problem.step(8)), *_CCDF_DIRECTIONS))
    directions = grid_of(problem.region, step_for(problem.region, count)).directions
    power = problem.manifold.power(weights, directions)
    levels = np.sort(level_db(power, problem.lobes(weights).main_power))
    lowest = levels[len(levels) // 100]
    thresholds = np.linspace(min(lowest, -3), max(levels[-1], 0), 400)
    above = 1 - np.searchsorted(levels, thresholds, side="right") / len(levels)
    return Curve(label, thresholds, 100 * above)


def _amplitudes(entries: list[_Compared]) -> Figure:
    layouts = {entry.run.design.layout.ids for entry in entries}
    ids = layouts.pop()
    named = not layouts and len(ids) <= _MOST_NAMED_NODES
    curves = tuple(
        Curve(
            entry.label,
            np.arange(len(entry.run.weights)) + float(not named),
            np.abs(entry.run.weights),
            "bars" if named and len(ids) * len(entries) <= 130 else "points",
        )
        for entry in entries
    )
    return Figure("Amplitudes", "Node" if named else "Row", "Amplitude", curves, ids * named)


def _history(entry: _Compared) -> tuple[str, Curve]:
    steps = kept_steps(len(entry.run.history))
    method = all_methods().get(entry.run.method)
    curve = Curve(entry.label, steps.astype(float), entry.run.history[steps])
    return method.history_label if method else "Figure of merit", curve
