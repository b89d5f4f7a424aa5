"""From a design and a method's name to a run."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from time import perf_counter
from typing import Any

import numpy as np

from beamstudio.methods.registry import DEFAULT_METHOD, Outcome, find_method
from beamstudio.model.design import Design
from beamstudio.model.errors import Cancelled, InputError
from beamstudio.model.progress import (
    Progress,
    ProgressCallback,
    checkpoint,
    reporting_to,
    silent,
    uninterrupted,
)
from beamstudio.model.quantities import format_duration
from beamstudio.model.run import Run
from beamstudio.model.seeds import checked_seed
from beamstudio.model.settings import build
from beamstudio.pattern.compliance import requirements_of
from beamstudio.pattern.diagnosis import (
    diagnose,
    is_superdirective,
    measuring_notes,
    missed_warnings,
)
from beamstudio.pattern.limits import measuring_seconds
from beamstudio.pattern.measure import measure
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, has_conical_lobes
from beamstudio.pattern.threads import threads_for
from beamstudio.pattern.validity import validity_warnings

_WORTH_ANNOUNCING_S = 2.0


def synthesize(
    design: Design,
    method: str = DEFAULT_METHOD,
    settings: Mapping[str, Any] | None = None,
    *,
    seed: int = 0,
    reference: Run | None = None,
    progress: ProgressCallback | None = None,
) -> Run:
    """Run a method, and measure its weights exactly.

    `settings` are values or typed text. `reference` is the run that some methods start from or
    imitate. If `progress` raises `Cancelled`, the best weights so far make the run; without any,
    the exception passes on.
    """
    with reporting_to(progress) as report:
        return solve(Problem(design, report, reference), method, settings, seed, report)


def synthesize_whole(
    design: Design,
    method: str,
    settings: Mapping[str, Any],
    seed: int,
    progress: ProgressCallback,
) -> Run:
    """As `synthesize`, for callers to whom a cancelled run is of no use."""
    run = synthesize(design, method, settings, seed=seed, progress=progress)
    if run.cancelled:
        raise Cancelled
    return run


def solve(
    problem: Problem,
    name: str,
    values: Mapping[str, Any] | None = None,
    seed: int = 0,
    progress: ProgressCallback = silent,
    *,
    region_only: bool = False,
) -> Run:
    """As `synthesize`, for a problem that is already posed. `region_only` is as in `measure`."""
    method = find_method(name)
    beam = problem.beam
    settings: Any = build(
        method.settings_type, values or {}, beam.wavelength_m, beam.specification.sidelobe_db
    )
    seed = checked_seed(seed)
    if problem.ports > method.max_nodes:
        raise InputError(
            f"'{name}' takes up to {method.max_nodes:,} nodes, and {problem.ports:,} are switched "
            "on. Switch some off, or use 'taper' or 'damping'."
        )
    best: Outcome | None = None

    def report(update: Progress) -> None:
        nonlocal best
        if update.weights is not None:
            history = np.zeros(0) if update.history is None else update.history
            notes = ("Cancelled; this is the best so far.",)
            best = Outcome(update.weights, history, notes=notes, design=update.design)
        checkpoint()
        progress(update)

    with threads_for(problem.ports):
        _ = problem.manifold
        started = perf_counter()
        try:
            outcome = method.solve(problem, settings, np.random.default_rng(seed), report)
            seconds = perf_counter() - started
            # A method that keeps its best so far also keeps it if the measurement is cancelled.
            if best is not None:
                best = outcome
            _announce_measuring(problem, report)
            run = record(problem, outcome, name, asdict(settings), seed, seconds, region_only)
        except Cancelled:
            if best is None:
                raise
            with uninterrupted():
                run = record(problem, best, name, asdict(settings), seed, perf_counter() - started)
            run = replace(run, cancelled=True)
    if problem.reference is not None and method.uses_reference(settings):
        return replace(run, started_from=problem.reference.name)
    return run


def _announce_measuring(problem: Problem, progress: ProgressCallback) -> None:
    seconds = measuring_seconds(problem.manifold, problem.region)
    if seconds > _WORTH_ANNOUNCING_S:
        progress(Progress(1.0, f"Measuring the pattern, about {format_duration(seconds)}"))


def record(
    problem: Problem,
    outcome: Outcome,
    method: str,
    settings: Mapping[str, Any],
    seed: int = 0,
    seconds: float = 0.0,
    region_only: bool = False,
) -> Run:
    """Measure an outcome and make a run of it."""
    if outcome.design is not None and outcome.design is not problem.design:
        problem = problem.for_design(outcome.design)
    weights = problem.to_nodes(outcome.weights)
    driven = weights[problem.rows]
    lobes = problem.lobes(driven, thorough=True)
    metrics = measure(problem, driven, lobes, region_only=region_only)
    metrics = replace(metrics, fit_error_db=outcome.fit_error_db)
    requirements = requirements_of(problem, driven, lobes)
    warnings = (
        *missed_warnings(requirements),
        *diagnose(problem, driven, lobes, metrics),
        *validity_warnings(problem),
    )
    worst = {"sidelobe_direction": lobes.side_directions[0]} if len(lobes.side_powers) else {}
    return Run(
        name=method,
        design=problem.design,
        method=method,
        settings=settings,
        seed=int(seed),
        weights=weights,
        metrics=metrics,
        seconds=seconds,
        history=outcome.history,
        bound_db=outcome.bound_db,
        warnings=(*outcome.warnings, *warnings),
        notes=(*outcome.notes, *problem.notes, *measuring_notes(problem, driven, metrics)),
        details={**outcome.details, **worst},
        superdirective=is_superdirective(problem, driven),
        requirements=requirements,
        one_cut=isinstance(problem.region, Cut)
        and not has_conical_lobes(problem.array, problem.beam),
    )
