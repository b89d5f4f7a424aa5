"""Low sidelobes with every node at full drive. The problem is not convex."""

from dataclasses import dataclass

import numpy as np

from beamstudio.manifolds.manifold import power_of
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.common_settings import main_lobe_setting, with_main_lobe
from beamstudio.methods.shared.hardware.sampled_levels import SampledLevels, level_samples
from beamstudio.model.progress import Progress, ProgressCallback, checkpoint
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import FloatArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem

_EXPONENTS = (2, 8, 32, 128, 512)
_ITERATIONS = 80
_PENALTY = 300.0
_MARGIN = 0.9
_TERMS_PER_SAMPLE, _SECONDS_PER_TERM = 20, 2.5e-9


@dataclass(frozen=True)
class PhaseOnlySettings(Checked):
    min_efficiency_db: float = setting(
        -3.0,
        "The least taper efficiency allowed.",
        label="Taper efficiency floor",
        unit="dB",
        minimum=-30,
        maximum=0,
    )
    main_lobe_deg: float | None = main_lobe_setting()
    starts: int = setting(
        6, "Random starting points; the best result is kept.", minimum=1, maximum=1000
    )


class _PhaseCost:
    """The cost of some phases, in radians, and its gradient:

        ln(sum P_i^p) / p + penalty (shortfall^2 + |slope|^2)

    P_i is the emphasised power in sample i relative to the target, and p the `exponent`.
    `shortfall` is how far the logarithm of the taper efficiency is below its floor. `slope` is that
    of ln |F| at the target, per beamwidth.
    """

    def __init__(self, problem: Problem, levels: SampledLevels, floor_db: float) -> None:
        self._problem, self._levels = problem, levels
        response = problem.target_response
        self._least_gain = (
            np.log(np.vdot(response, response).real * problem.ports) + floor_db * np.log(10) / 10
        )
        self._slopes = problem.target_slopes / max(problem.manifold.aperture, 1)

    def __call__(
        self, phases: FloatArray, exponent: int, emphasis: FloatArray
    ) -> tuple[float, FloatArray]:
        checkpoint()
        weights = np.exp(1j * phases)
        rows, response = self._levels.rows, self._problem.target_response
        field, beam = rows @ weights, response @ weights
        power = emphasis * power_of(field)
        highest = power.max()
        shares = np.maximum(power / highest, 1e-300 ** (1 / exponent)) ** (exponent - 1)
        total = shares @ power
        gain = np.log(abs(beam) ** 2)
        shortfall = max(self._least_gain + 0.005 - gain, 0)
        ratios = self._slopes @ weights / beam
        value = np.log(highest) + np.log(total / highest) / exponent - gain
        value += _PENALTY * (shortfall**2 + ratios.real @ ratios.real)
        # The value changes by Re(gradient @ dw).
        sensitivity = 2 * (field.conj() * (shares * emphasis / total)).ravel()
        gradient = sensitivity @ rows.reshape(-1, len(weights))
        gradient -= 2 * (1 + 2 * _PENALTY * shortfall) * response / beam
        gradient += 2 * _PENALTY * ratios.real @ (self._slopes - ratios[:, None] * response) / beam
        return float(value), -(gradient * weights).imag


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
    """Lower the outside level with weights w_k = exp(j phi_k), by minimising

        (sum P_i^p)^(1/p)  for p = 2, 8, 32, 128 and 512 in turn.

    phi_k is in radians. P_i is the power in sample i relative to the target; as p grows, the norm
    approaches the highest P_i. Each stage uses L-BFGS-B (Byrd, Lu, Nocedal and Zhu 1995, "A limited
    memory algorithm for bound constrained optimization"). The best of several random starts is
    kept.
    """
    from scipy.optimize import minimize

    iterations = settings.starts * len(_EXPONENTS) * _ITERATIONS
    each = level_samples(problem) * (problem.ports + _TERMS_PER_SAMPLE) * _SECONDS_PER_TERM
    check_time(iterations * each, problem.region, "fewer starts")
    problem = with_main_lobe(problem, settings.main_lobe_deg)
    levels = SampledLevels(problem)
    matched = -np.angle(problem.target_response)
    best = np.exp(1j * matched)
    if not levels.outside:
        return Outcome(best, design=problem.design)
    cost = _PhaseCost(problem, levels, settings.min_efficiency_db)
    lowest, history = _score(levels, matched), [levels.powers(best)[: levels.outside].max()]
    for start in range(settings.starts):
        phases = matched + rng.normal(0, 0.1 + 0.6 * start / settings.starts, problem.ports)
        for stage, exponent in enumerate(_EXPONENTS):
            done = (start + stage / len(_EXPONENTS)) / settings.starts
            progress(
                Progress(
                    done, f"Start {start + 1}", best, level_db(np.array(history)), problem.design
                )
            )
            # Deep nulls come in gradually, or they would freeze the search.
            allowed_powers = np.maximum(
                _MARGIN * levels.allowed_powers, 10.0 ** (-2 - 1.5 * stage**1.5)
            )
            arguments = (exponent, levels.emphasis(np.exp(1j * phases), allowed_powers))
            options = {"maxiter": _ITERATIONS, "maxcor": 20}
            phases = minimize(cost, phases, arguments, "L-BFGS-B", jac=True, options=options).x
        if (score := _score(levels, phases)) < lowest:
            lowest, best = score, np.exp(1j * phases)
        history.append(levels.powers(best)[: levels.outside].max())
    note = "Phase-only synthesis is not convex: this is a local optimum, with no bound."
    return Outcome(best, level_db(np.array(history)), notes=(note,), design=problem.design)


def _score(levels: SampledLevels, phases: FloatArray) -> float:
    """The outside level, times the factor by which the specification is missed."""
    outside, specified = np.split(levels.powers(np.exp(1j * phases)), [levels.outside])
    return float(outside.max() * (specified / levels.allowed_powers).max(initial=1))
