"""Low sidelobes with every node at full drive. The problem is not convex."""

from dataclasses import dataclass

import numpy as np

from beamstudio.manifolds.manifold import power_of
from beamstudio.methods.optimal import main_lobe_setting, with_main_lobe
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.hardware.sampled_levels import SampledLevels, level_samples
from beamstudio.model.progress import Progress, ProgressCallback, checkpoint
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import FloatArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem

_SHARPNESS = (2, 8, 32, 128, 512)
_ITERATIONS = 80
_STIFFNESS = 300.0
_MARGIN = 0.9
_TERMS_PER_SAMPLE, _SECONDS_PER_TERM = 20, 2.5e-9


@dataclass(frozen=True)
class PhaseOnlySettings(Checked):
    min_efficiency_db: float = setting(
        -3.0,
        "The most that the main lobe may lose.",
        label="Efficiency floor",
        unit="dB",
        minimum=-30,
        maximum=0,
    )
    main_lobe_deg: float | None = main_lobe_setting()
    starts: int = setting(
        6, "Random starting points; the best result is kept.", minimum=1, maximum=1000
    )


class _Cost:
    """The logarithm of a p-norm of the levels, with penalties for efficiency and pointing."""

    def __init__(self, problem: Problem, levels: SampledLevels, floor_db: float) -> None:
        self._problem, self._levels = problem, levels
        response = problem.target_response
        self._least = (
            np.log(np.vdot(response, response).real * problem.ports) + floor_db * np.log(10) / 10
        )
        self._slopes = problem.target_slopes / max(problem.manifold.aperture, 1)

    def __call__(
        self, phases: FloatArray, sharpness: int, emphasis: FloatArray
    ) -> tuple[float, FloatArray]:
        checkpoint()
        weights, rows, response = (
            np.exp(1j * phases),
            self._levels.rows,
            self._problem.target_response,
        )
        field, beam = rows @ weights, response @ weights
        power = emphasis * power_of(field)
        highest = power.max()
        shares = np.maximum(power / highest, 1e-300 ** (1 / sharpness)) ** (sharpness - 1)
        total = shares @ power
        gain = np.log(abs(beam) ** 2)
        short = max(self._least + 0.005 - gain, 0)
        ratios = self._slopes @ weights / beam
        value = np.log(highest) + np.log(total / highest) / sharpness - gain
        value += _STIFFNESS * (short**2 + ratios.real @ ratios.real)
        # The value changes by Re(pull @ dw).
        pull = (
            2
            * (field.conj() * (shares * emphasis / total)).ravel()
            @ rows.reshape(-1, len(weights))
        )
        pull -= 2 * (1 + 2 * _STIFFNESS * short) * response / beam
        pull += 2 * _STIFFNESS * ratios.real @ (self._slopes - ratios[:, None] * response) / beam
        return float(value), -(pull * weights).imag


@method(
    "phase-only",
    "Phase only",
    Group.HARDWARE,
    "For arrays without attenuators. Finds a local optimum, and obeys nulls where it can.",
    max_nodes=1024,
    history_label="Outside level (dB)",
)
def phase_only(
    problem: Problem,
    settings: PhaseOnlySettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    from scipy.optimize import minimize

    iterations = settings.starts * len(_SHARPNESS) * _ITERATIONS
    each = level_samples(problem) * (problem.ports + _TERMS_PER_SAMPLE) * _SECONDS_PER_TERM
    check_time(iterations * each, problem.region, "fewer starts")
    problem = with_main_lobe(problem, settings.main_lobe_deg)
    levels = SampledLevels(problem)
    matched = -np.angle(problem.target_response)
    best = np.exp(1j * matched)
    if not levels.outside:
        return Outcome(best, design=problem.design)
    cost = _Cost(problem, levels, settings.min_efficiency_db)
    lowest, history = _rank(levels, matched), [levels.powers(best)[: levels.outside].max()]
    for start in range(settings.starts):
        phases = matched + rng.normal(0, 0.1 + 0.6 * start / settings.starts, problem.ports)
        for stage, sharpness in enumerate(_SHARPNESS):
            done = (start + stage / len(_SHARPNESS)) / settings.starts
            progress(
                Progress(
                    done, f"Start {start + 1}", best, level_db(np.array(history)), problem.design
                )
            )
            # Deep nulls come in gradually, or they would freeze the search.
            ceilings = np.maximum(_MARGIN * levels.ceilings, 10.0 ** (-2 - 1.5 * stage**1.5))
            arguments = (sharpness, levels.emphasis(np.exp(1j * phases), ceilings))
            options = {"maxiter": _ITERATIONS, "maxcor": 20}
            phases = minimize(cost, phases, arguments, "L-BFGS-B", jac=True, options=options).x
        if (rank := _rank(levels, phases)) < lowest:
            lowest, best = rank, np.exp(1j * phases)
        history.append(levels.powers(best)[: levels.outside].max())
    note = "Phase-only synthesis is not convex: this is a local optimum, with no bound."
    return Outcome(best, level_db(np.array(history)), notes=(note,), design=problem.design)


def _rank(levels: SampledLevels, phases: FloatArray) -> float:
    """The outside level, times the factor by which a demand is missed."""
    outside, demanded = np.split(levels.powers(np.exp(1j * phases)), [levels.outside])
    return float(outside.max() * (demanded / levels.ceilings).max(initial=1))
