"""Weights that give, in spite of coupling, the pattern that other weights were meant to give."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.fitting.pattern_fit import fit_directions, fit_error_db
from beamstudio.methods.shared.layout_weights import layout_weights
from beamstudio.model.design import Design, uncoupled, with_dipoles
from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, ProgressCallback, chunks
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.problem import Problem

Wanted = Callable[[FloatArray], ComplexArray]

_LOADINGS = np.logspace(0, -14, 57)
_SLACK = 1.2


@dataclass(frozen=True)
class CompensateSettings(Checked):
    tolerance_db: float = setting(
        -40.0,
        "Error allowed in the restored pattern, relative to its mean sidelobe power. "
        "A looser fit may have a better taper efficiency.",
        unit="dB",
        minimum=-120,
        maximum=0,
    )


@method(
    "compensate",
    "Compensate for coupling",
    Group.HARDWARE,
    "Restores the pattern of the selected run, or of the layout's weights, under the chosen "
    "coupling model. Running 'optimal' with that model usually does better.",
    max_nodes=1024,
    uses_reference=lambda _: True,
)
def compensate(
    problem: Problem,
    settings: CompensateSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    """Fit the pattern that some weights were meant to give, on the coupled manifold:

        w = (A^H A + delta I)^-1 A^H d

    A is the coupled ports' field, (samples, ports), and d the intended pattern, peaking at 1. The
    loading delta is the largest for which the error stays within `tolerance_db` of the mean
    sidelobe power. With delta = 0 this is eq. 15 of Abdullah, Dawood and Hussein 2019, "A fast
    deterministic algorithm for side lobe level reduction", which does not treat coupling.
    """
    origin, weights, name = _starting_point(problem)
    if reason := _nothing_to_do(origin, problem.design):
        return Outcome(weights, warnings=(f"The weights are {name}, unchanged: {reason}.",))
    directions = fit_directions(problem, None)
    progress(Progress(0.0, "Sampling the manifold"))
    response = problem.manifold.response(directions)
    wanted = np.column_stack(
        [
            _relative(pattern, directions, problem.target)
            for pattern in _intended_patterns(problem, origin, weights)
        ]
    )
    outside = ~problem.main_lobe.contains(directions)
    fitted, which = _fit(response, wanted, outside, settings.tolerance_db, progress)
    return Outcome(
        fitted,
        fit_error_db=fit_error_db(response @ fitted, wanted[:, which]),
        notes=(f"These are {name}, compensated for coupling.",),
    )


def _starting_point(problem: Problem) -> tuple[Design, ComplexArray, str]:
    """The model for which the weights were made, the ports' weights, and what to call them."""
    design, run = problem.design, problem.reference
    if run is None:
        origin = replace(design, coupling="none")
        ideal = problem.for_design(uncoupled(design))
        if design.layout.weights is None:
            return origin, ideal.steering, "those of uniform steering"
        return origin, layout_weights(ideal), "the layout's own"
    if not run.is_for(design):
        raise InputError(
            f"Run '{run.name}' was made for another layout, frequency or target. "
            "Run its method again, and compensate that."
        )
    return run.design, run.weights[problem.rows], f"those of '{run.name}'"


def _nothing_to_do(origin: Design, design: Design) -> str:
    if design.coupling == "none":
        return "no coupling model is chosen"
    models = [(each.coupling, each.element, each.solver_data) for each in (origin, design)]
    return "they were made for this coupling model already" if models[0] == models[1] else ""


def _intended_patterns(problem: Problem, origin: Design, weights: ComplexArray) -> list[Wanted]:
    """What the weights were meant to radiate; several guesses, if the real element is unknown."""

    def pattern_in(design: Design) -> Wanted:
        manifold = problem.for_design(design).manifold
        return lambda directions: manifold.field(weights, directions)[0]

    def of_mean_element(directions: FloatArray) -> ComplexArray:
        waves = problem.array_factor.response(directions)
        own = waves * problem.own_phasors
        element = np.mean(problem.manifold.response(directions) * own.conj(), axis=1)
        return element * (waves @ weights)

    if origin.coupling != "none":
        return [pattern_in(origin)]
    design = problem.design
    alone = uncoupled(design)
    if design.coupling != "imported":
        return [pattern_in(alone)]
    return [of_mean_element, pattern_in(alone), pattern_in(with_dipoles(alone))]


def _relative(pattern: Wanted, directions: FloatArray, target: FloatArray) -> ComplexArray:
    field = pattern(np.vstack([directions, target]))
    return field[:-1] / max(np.abs(field).max(), 1e-300)


def _fit(
    response: ComplexArray,
    wanted: ComplexArray,
    outside: BoolArray,
    tolerance_db: float,
    progress: ProgressCallback,
) -> tuple[ComplexArray, int]:
    """The smallest weights that meet the tolerance, and the column of `wanted` that fits best.

    With A^H A = V diag(e) V^H and c = V^H A^H d, a loading delta gives w = V c / (e + delta), and
    the squared error |d|^2 - sum |c|^2 (e + 2 delta) / (e + delta)^2.
    """
    samples, ports = response.shape
    gram = np.zeros((ports, ports), complex)
    for rows in chunks(samples, ports * ports, 200_000_000):
        progress(Progress(rows.start / samples, "Fitting"))
        gram += response[rows].conj().T @ response[rows]
    eigenvalues, eigenvectors = np.linalg.eigh(gram)
    eigenvalues = np.maximum(eigenvalues, 0)
    projections = eigenvectors.conj().T @ (wanted.conj().T @ response).conj().T
    loaded = eigenvalues + eigenvalues[-1] * _LOADINGS[:, None]
    totals = np.sum(np.abs(wanted) ** 2, axis=0)
    errors = totals - ((2 * loaded - eigenvalues) / loaded**2) @ np.abs(projections) ** 2
    which = int(np.argmin(np.where(totals > 0, errors[-1] / np.maximum(totals, 1e-300), np.inf)))
    sidelobes = np.abs(wanted[:, which]) ** 2
    if outside.any():
        sidelobes = sidelobes[outside]
    allowed = samples * sidelobes.mean() * 10 ** (tolerance_db / 10)
    good = errors[:, which] <= max(allowed, _SLACK * abs(errors[:, which].min()))
    return eigenvectors @ (projections[:, which] / loaded[np.argmax(good)]), which
