"""A run's weights, measured under a model of mutual coupling."""

from dataclasses import dataclass, replace

import numpy as np

from beamstudio.manifolds.building import s_matrix_of
from beamstudio.model.array import WIRE_MODELS
from beamstudio.model.design import Design, element_kind, uncoupled
from beamstudio.model.errors import InputError
from beamstudio.model.imported import SolverData, current_results, same_drive
from beamstudio.model.metrics import Metrics
from beamstudio.model.progress import ProgressCallback, reporting_to
from beamstudio.model.requirement import all_met
from beamstudio.model.run import Run
from beamstudio.model.settings import unknown
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.compliance import requirements_of
from beamstudio.pattern.coverage import extent_of
from beamstudio.pattern.measure import measure
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.threads import threads_for
from beamstudio.pattern.validity import validity_warnings
from beamstudio.studies.verdict import Grade, judge
from beamstudio.studies.verification_total import compare_total

SOLVERS = {"dipole": "Built-in", "nec2": "NEC-2", "imported": "Imported", "total": "Imported total"}
"""The names that `verify` takes, with their titles."""

# NEC prints currents to five digits, so rounding lies some 90 dB below each port's field.
_NEC_TRUSTED_DB = -75


@dataclass(frozen=True, eq=False)
class Verification:
    """The same weights without coupling (`ideal`) and with it (`coupled`).

    `grade` is "holds", "degraded" or "ruined", and `verdict` says why. They compare `coupled` with
    `designed`, the figures in the model for which the run was made. `s_matrix` is for the source
    impedance. `active_reflection` is (S w)_n / w_n, and NaN at a node that is not driven;
    `reflected_share` is the part of the incident power that returns to the sources. These three
    are None where the solver gave no S-matrix. For a whole array's pattern, `extent` names
    the angles of the part that was judged: all of it, or its worst cut. `met` says whether the
    specification holds under coupling, and is None without one.
    """

    solver: str
    designed: Metrics
    ideal: Metrics
    coupled: Metrics
    grade: Grade
    verdict: str
    s_matrix: ComplexArray | None = None
    active_reflection: ComplexArray | None = None
    reflected_share: float | None = None
    warnings: tuple[str, ...] = ()
    extent: str = ""
    met: bool | None = None


def verify(
    run: Run,
    solver: str | None = None,
    *,
    results: SolverData | None = None,
    progress: ProgressCallback | None = None,
) -> Verification:
    """Measure a run's weights with mutual coupling, and say whether the pattern survives.

    `solver` is "dipole" for the built-in model, "nec2" for nec2c, "imported" for the best of the
    imported results, or "total" for the imported pattern of the whole array. `results` is the
    `solver_data` of the design into which they were imported; by default, the run's own.
    Without a `solver`, it is "imported" if there are results for the run, and otherwise "dipole".
    """
    solver = solver or default_solver(run, results)
    with reporting_to(progress) as report:
        return _verify(run, *design_for(run, solver, results), report)


def _verify(run: Run, design: Design, solver: str, progress: ProgressCallback) -> Verification:
    alone, weights = ideal_of(run)
    controls, extent = weights[alone.layout.enabled], ""
    wanted_db = design.demands.sidelobe_db
    with threads_for(len(controls)):
        if solver == "total":
            worst, warnings = compare_total(run, design, (alone, controls), progress)
            designed, ideal, coupled = worst.designed, worst.ideal, worst.coupled
            extent, requirements = extent_of(worst.field), worst.requirements(wanted_db)
        else:
            problem = Problem(design, progress)
            lobes = problem.lobes(run.controls, thorough=True)
            coupled = measure(problem, run.controls, lobes)
            requirements = requirements_of(problem, run.controls, lobes)
            warnings = validity_warnings(problem) + _rounding_warnings(solver, coupled)
            designed = ideal = run.metrics
            if run.design.coupling != "none":
                ideal = measure(Problem(alone, progress), controls)
    grade, verdict = judge(designed, coupled, wanted_db, requirements)
    if solver == run.design.coupling == "dipole":
        verdict += " The run was made for this model; NEC-2 would check it independently."
    if solver in WIRE_MODELS and not is_of_dipoles(run):
        verdict += " Wire dipoles replace the run's element here, so this is not coupling alone."
    if solver in WIRE_MODELS and has_own_patterns(run):
        warnings.append(
            "This model puts wire dipoles in place of the imported patterns that the run was made "
            "for, so it judges other hardware. The solver 'imported' judges yours."
        )
    if solver == "total":
        warnings += _total_warnings(run, grade)
    verification = Verification(
        solver,
        designed,
        ideal,
        coupled,
        grade,
        verdict,
        warnings=tuple(warnings),
        extent=extent,
        met=all_met(requirements),
    )
    matrix = s_matrix_of(design.array, design.frequency_hz, progress)
    return verification if matrix is None else _with_reflections(verification, matrix, run)


def is_of_dipoles(run: Run) -> bool:
    """Whether wire dipoles can stand for the element that the run was made for."""
    return run.design.coupling in WIRE_MODELS or element_kind(run.design).like_a_dipole


def has_own_patterns(run: Run) -> bool:
    """Whether the run was made for embedded patterns, for which no dipoles can stand."""
    data = run.design.solver_data
    return run.design.coupling == "imported" and data is not None and data.embedded is not None


def ideal_of(run: Run) -> tuple[Design, ComplexArray]:
    """The run's elements without coupling, and the weights of all nodes that drive them alike.

    Embedded patterns hold each port's own phase, such as that of a reversed feed. The lone
    elements lack it, so it goes into their weights.
    """
    alone = uncoupled(run.design)
    if not has_own_patterns(run):
        return alone, run.weights
    real, lone = (
        Problem(design).far_field.own_phasors(design.target.direction)
        for design in (run.design, alone)
    )
    return alone, run.weights * real * lone.conj()


def default_solver(run: Run, results: SolverData | None) -> str:
    """The user's own results, if any hold for the run; else the built-in model."""
    design = replace(run.design, solver_data=results or run.design.solver_data)
    usable = not design.solver_data_is_stale and imported_solvers(run, design.solver_data)
    return "imported" if usable or design.coupling == "imported" else "dipole"


def results_for(run: Run, current: Design) -> SolverData | None:
    """Results imported since the run was made, if they are for its array; else its own."""
    latest = current.solver_data
    if latest is not None and not replace(run.design, solver_data=latest).solver_data_is_stale:
        return latest
    return run.design.solver_data or latest


def imported_solvers(run: Run, results: SolverData | None) -> list[str]:
    """The solvers that imported results make possible for a run, the most informative first."""
    if results is None:
        return []
    total = ["total"] if results.total is not None and _owns_total(run, results) else []
    if results.embedded is not None:
        return ["imported", *total]
    if total:
        return total
    return [] if results.s_matrix is None else ["imported"]


def design_for(run: Run, solver: str, results: SolverData | None) -> tuple[Design, str]:
    """The run's design with the solver's coupling, and the solver that "imported" stands for."""
    if solver not in SOLVERS:
        raise unknown("solver", solver, list(SOLVERS))
    if solver == "dipole":
        return replace(run.design, coupling="dipole"), solver
    if solver == "nec2":
        return replace(run.design, coupling="nec2"), solver
    design = replace(run.design, coupling="imported", solver_data=results or run.design.solver_data)
    results = current_results(design.solver_data, design.layout, design.frequency_hz)
    possible = imported_solvers(run, results)
    if not _owns_total(run, results) and (solver == "total" or not possible):
        raise InputError(
            "The imported pattern of the whole array was solved for other weights, and says "
            f"nothing of '{run.name}'. Import this run's own pattern, naming the run, or import "
            "embedded patterns, which hold for any weights."
        )
    return design, possible[0] if solver == "imported" and possible else solver


def _owns_total(run: Run, results: SolverData) -> bool:
    return results.total_weights is None or same_drive(results.total_weights, run.weights)


def _total_warnings(run: Run, grade: Grade) -> list[str]:
    warnings = []
    if run.design.target.range_m is not None:
        warnings.append("The imported pattern is a far field, but the beam has a finite range.")
    if grade != "holds":
        warnings.append(
            "Only NEC's output records its weights. For any other pattern file, check that they "
            f"were those of {run.name}."
        )
    return warnings


def _rounding_warnings(solver: str, metrics: Metrics) -> list[str]:
    floor = _NEC_TRUSTED_DB - (metrics.efficiency_db or 0)
    if solver != "nec2" or metrics.peak_sidelobe_db is None or metrics.peak_sidelobe_db > floor:
        return []
    return [f"NEC prints five digits, so levels below {floor:.0f} dB are uncertain for this run."]


def _with_reflections(verification: Verification, matrix: ComplexArray, run: Run) -> Verification:
    """Add each port's active reflection coefficient, (S w)_n / w_n for the incident waves w.

    See Pozar 1994, The active element pattern. The reflected share is |S w|^2 / |w|^2.
    """
    weights = run.weights
    returned = matrix @ weights
    active = np.full(len(weights), np.nan, complex)
    np.divide(returned, weights, out=active, where=np.abs(weights) > 1e-12)
    warnings = verification.warnings
    absorbing = np.flatnonzero(np.abs(active) > 1)
    if len(absorbing):
        warnings += (
            f"More power comes back than goes in at node {run.design.layout.name(absorbing)}. "
            "The amplifiers there must tolerate that, or have isolators.",
        )
    return replace(
        verification,
        s_matrix=matrix,
        active_reflection=active,
        reflected_share=float(np.linalg.norm(returned) ** 2 / np.linalg.norm(weights) ** 2),
        warnings=warnings,
    )
