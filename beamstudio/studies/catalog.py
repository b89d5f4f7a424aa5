"""The kinds of study, and the one way to run any of them."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, replace
from time import perf_counter
from typing import Any, get_type_hints

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.progress import ProgressCallback, silent
from beamstudio.model.project import Project
from beamstudio.model.run import Run
from beamstudio.model.seeds import checked_seed
from beamstudio.model.settings import build, unknown
from beamstudio.model.study import Study
from beamstudio.pattern.threads import single_threaded
from beamstudio.studies.compare import compare
from beamstudio.studies.energy import energy
from beamstudio.studies.equal_width import equal_width
from beamstudio.studies.monte_carlo import monte_carlo
from beamstudio.studies.plan import Findings, Plan
from beamstudio.studies.sweep import sweep
from beamstudio.studies.tolerance import tolerance
from beamstudio.studies.tradeoff import tradeoff
from beamstudio.studies.trials import Trials


@dataclass(frozen=True)
class StudyKind:
    title: str
    about: str
    conduct: Callable[[Plan, Any], Findings]

    @property
    def settings_type(self) -> type:
        return get_type_hints(self.conduct)["settings"]


KINDS = {
    "compare": StudyKind(
        "Compare methods",
        "Methods or runs side by side: metrics, patterns, CCDF, amplitudes and convergence.",
        compare,
    ),
    "windows": StudyKind(
        "Windows at equal beamwidth",
        "Each classic window beside damping and Dolph-Chebyshev with a beam as wide.",
        equal_width,
    ),
    "tradeoff": StudyKind(
        "Trade-off",
        "The lowest sidelobe level against taper efficiency and against beamwidth.",
        tradeoff,
    ),
    "tolerance": StudyKind(
        "Tolerance",
        "A run under the design's hardware errors: percentiles, yield and critical nodes.",
        tolerance,
    ),
    "sweep": StudyKind("Sweep", "Any metric against one variable, for several methods.", sweep),
    "monte-carlo": StudyKind(
        "Monte Carlo", "Statistics of methods over random layouts and seeds.", monte_carlo
    ),
    "energy": StudyKind(
        "Energy", "What beamforming costs a sensor network, beside LEACH and HEED.", energy
    ),
}


def saved_study(project: Project, name: str | None = None) -> Study:
    """The study of that name, or the latest."""
    if not project.studies:
        raise InputError("The project has no study yet.")
    for study in reversed(project.studies):
        if name in (None, study.name):
            return study
    raise unknown("study", str(name), [study.name for study in project.studies])


def run_study(
    source: Design | Run | Sequence[Run],
    kind: str,
    settings: Mapping[str, Any] | None = None,
    *,
    seed: int = 0,
    errors: HardwareErrors | None = None,
    executor: Executor | None = None,
    workers: int | None = None,
    progress: ProgressCallback | None = None,
) -> Study:
    """Study a design, or finished runs, and return the tables and figures.

    `kind` is ``compare``, ``windows``, ``tradeoff``, ``tolerance``, ``sweep``, ``monte-carlo`` or
    ``energy``, and `settings` are values or typed text. `errors` replace the design's. Trials run
    on `executor`, or else on `workers` local processes (default: all cores, if the work is long);
    the results do not depend on which. If `progress` raises `Cancelled`, the finished trials make
    the study; without any, the exception passes on.
    """
    if kind not in KINDS:
        raise unknown("kind of study", kind, list(KINDS))
    entry = KINDS[kind]
    subjects = () if isinstance(source, Design) else _as_runs(source)
    design = source if isinstance(source, Design) else subjects[-1].design
    design = replace(design, errors=errors or design.errors)
    chosen: Any = build(
        entry.settings_type, settings or {}, design.wavelength_m, design.demands.sidelobe_db
    )
    seed = checked_seed(seed)
    started = perf_counter()
    with Trials(executor, workers, progress or silent) as trials, single_threaded:
        findings = entry.conduct(Plan(design, subjects, seed, trials), chosen)
    warnings = [*trials.warnings, *findings.warnings]
    if trials.cancelled:
        share = trials.finished / trials.planned
        warnings.insert(0, f"Cancelled with {share:.0%} of the trials finished.")
    return Study(
        name=entry.title,
        kind=kind,
        design=design,
        settings=asdict(chosen),
        seed=seed,
        subjects=subjects,
        tables=findings.tables,
        figures=findings.figures,
        runs=findings.runs,
        warnings=tuple(warnings),
        notes=findings.notes,
        finished=trials.finished,
        planned=trials.planned,
        seconds=perf_counter() - started,
        cancelled=trials.cancelled,
    )


def _as_runs(source: Run | Sequence[Run]) -> tuple[Run, ...]:
    runs = tuple(source) if isinstance(source, Sequence) else (source,)
    if not runs or not all(isinstance(run, Run) for run in runs):
        raise InputError("A study needs a design, a run or a list of runs.")
    return runs
