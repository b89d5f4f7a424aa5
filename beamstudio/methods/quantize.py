"""Weights that real phase shifters and attenuators can be set to."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from beamstudio.manifolds.manifold import power_of
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.convex.convex_problem import MAX_NODES
from beamstudio.methods.shared.convex.lowest_level import lowest_sidelobes
from beamstudio.methods.shared.convex.meeting_a_level import LevelGoal
from beamstudio.methods.shared.convex.sure_offer import with_a_sure_offer
from beamstudio.methods.shared.convex.weight_limits import FOR_MOST_FIELD, WeightLimits
from beamstudio.methods.shared.hardware.rounding import quantised
from beamstudio.methods.shared.hardware.sampled_levels import SampledLevels, level_samples
from beamstudio.model.errors import CannotBeMet, InputError
from beamstudio.model.progress import Progress, ProgressCallback, silent
from beamstudio.model.requirement import least_margin_db
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.compliance import requirements_of
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.measure import level_db, taper_efficiency
from beamstudio.pattern.own_lobe import beyond_first_minima
from beamstudio.pattern.problem import Problem

_COMMON_PHASES = 32
_WATCHED_SAMPLES = 400
_NODES_PER_MOVE = 64
_EFFICIENCY_SLACK = 10 ** (-0.5 / 10)
_CONTINUOUS_STEP_DB = 0.1
_ROOM_DB = 0.7
_MOST_STARTS = 3
_SECONDS_PER_MOVE, _SECONDS_PER_SAMPLE = 1e-3, 3e-8


@dataclass(frozen=True)
class QuantizeSettings(Checked):
    phase_bits: int = setting(5, "Bits of the phase shifters.", minimum=1, maximum=16)
    attenuator_step_db: float | None = setting(
        0.5,
        "Step of the attenuators.",
        unit="dB",
        minimum=0.01,
        maximum=20,
        none_means="continuous",
    )
    attenuator_range_db: float = setting(
        31.5, "The most attenuation.", unit="dB", minimum=0, maximum=150
    )
    start: Literal["optimal", "run"] = setting(
        "optimal",
        "Start from the optimum (with the most gain, if the design has a sidelobe level), or from "
        "the selected run.",
    )
    moves: int = setting(
        600,
        "Steps of the discrete search; 0 is plain rounding.",
        minimum=0,
        maximum=1_000_000,
        advanced=True,
    )


@method(
    "quantize",
    "Quantised",
    Group.HARDWARE,
    "Settings for phase shifters and attenuators with few steps, searched to beat plain rounding.",
    max_nodes=MAX_NODES,
    uses_reference=lambda settings: settings.start == "run",
    history_label="Sidelobe level (dB)",
)
def quantize(
    problem: Problem,
    settings: QuantizeSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    """Lower the level outside the starting weights' own main lobe, with settable weights:

        w_k = 10^(-m_k step / 20) exp(j 2 pi n_k / 2^bits)

    m_k and n_k are whole numbers, `step` is the attenuators' step in dB, and m_k step is within
    their range. The starting weights are rounded at the best of 32 common phases. A tabu search
    (Glover 1989, "Tabu search, part I") then changes one m_k or n_k by 1 at a time, and loses at
    most 0.5 dB of taper efficiency. The result is never worse than plain rounding.
    """
    return with_a_sure_offer(partial(_solve, rng), problem, settings, progress)


def _solve(
    rng: np.random.Generator,
    problem: Problem,
    settings: QuantizeSettings,
    progress: ProgressCallback,
) -> Outcome:
    if settings.moves:
        each = _SECONDS_PER_MOVE + _SECONDS_PER_SAMPLE * level_samples(problem)
        check_time(settings.moves * each, problem.region, "fewer moves")
    if settings.start == "run":
        return _searched(problem, _weights_of_the_run(problem), settings, rng, progress)
    wanted_db = problem.beam.specification.sidelobe_db
    if wanted_db is None or problem.beam.specification.shape is not None:
        ideal = lowest_sidelobes(problem, WeightLimits(), silent).weights
        return _searched(problem, ideal, settings, rng, progress)
    return _to_a_level(problem, wanted_db, settings, rng, progress)


def _weights_of_the_run(problem: Problem) -> ComplexArray:
    run = problem.reference
    if run is None or not run.is_for(problem.design):
        raise InputError("start: there is no run for this layout and target to start from.")
    return run.weights[problem.rows]


def _to_a_level(
    problem: Problem,
    wanted_db: float,
    settings: QuantizeSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    """Start from the most gain at a somewhat lower level, and lower it while the steps miss."""
    limit = problem.main_lobe if problem.beam.sets_main_lobe else None

    def most_gain(start_db: float) -> ComplexArray:
        progress(Progress(0.0, f"Finding the most gain at {start_db:.1f} dB"))
        goal = LevelGoal(problem, FOR_MOST_FIELD, start_db, silent, limit)
        return goal.most_field(peak_limited=False)[0]

    outcomes: list[Outcome] = []
    start_db = wanted_db - _ROOM_DB
    for _ in range(_MOST_STARTS):
        try:
            ideal = most_gain(start_db)
        except CannotBeMet:
            if not outcomes:
                outcomes.append(_searched(problem, most_gain(wanted_db), settings, rng, progress))
            break
        outcomes.append(_searched(problem, ideal, settings, rng, progress))
        miss_db = _sidelobe_db(problem, outcomes[-1].weights) - wanted_db
        if miss_db <= 0:
            return outcomes[-1]
        start_db -= miss_db + _ROOM_DB
    return min(outcomes, key=lambda outcome: _cost_db(problem, outcome.weights))


def _searched(
    problem: Problem,
    ideal: ComplexArray,
    settings: QuantizeSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    plain = _rounded(ideal, settings)
    if not settings.moves:
        return Outcome(plain)
    levels = SampledLevels(beyond_first_minima(problem, ideal))
    if not levels.outside:
        return Outcome(plain)
    progress(Progress(0.0, "Rounding", plain))
    # A null deeper than the steps allow would otherwise be chased at any cost in sidelobes.
    reachable = np.maximum(
        levels.allowed_powers, levels.powers(plain)[levels.outside :].max(initial=0) / 4
    )
    emphasis = levels.emphasis(plain, reachable)
    turns = np.exp(2j * np.pi * np.arange(_COMMON_PHASES) / _COMMON_PHASES / 2**settings.phase_bits)
    roundings = [_rounded(ideal * turn, settings) for turn in turns]
    start = min(roundings, key=lambda weights: (emphasis * levels.powers(weights)).max())
    refined, history = _tabu_search(problem, levels, emphasis, start, settings, rng, progress)

    # The search saw only samples, so the exact peaks decide.
    best = min((plain, refined, start), key=lambda weights: _cost_db(problem, weights))
    if best is plain:
        note = "The search found nothing better than plain rounding."
    else:
        before, after = (_sidelobe_db(problem, weights) for weights in (plain, best))
        note = (
            f"Plain rounding gives a peak sidelobe of {before:.2f} dB, the search {after:.2f} dB."
        )
    return Outcome(best, history, notes=(note,))


def _sidelobe_db(problem: Problem, weights: ComplexArray) -> float:
    """-300 without a sidelobe."""
    lobes = problem.lobes(weights, thorough=True)
    return float(level_db(lobes.side_powers, lobes.main_power).max(initial=-300))


def _cost_db(problem: Problem, weights: ComplexArray) -> float:
    """The peak sidelobe, plus the most by which a null, the mask or the shape is missed."""
    others = requirements_of(problem, weights, problem.lobes(weights), with_level=False)
    return _sidelobe_db(problem, weights) - min(least_margin_db(others) or 0.0, 0.0)


def _weakest(settings: QuantizeSettings) -> float:
    """The amplitude at the last step within the attenuators' range."""
    step, most = settings.attenuator_step_db, settings.attenuator_range_db
    if step is not None:
        most = step * np.floor(most / step + 1e-9)
    return 10 ** (-most / 20)


def _rounded(weights: ComplexArray, settings: QuantizeSettings) -> ComplexArray:
    amplitudes = np.maximum(np.abs(weights) / np.abs(weights).max(), _weakest(settings))
    amplitudes[weights == 0] = 0
    within_range = amplitudes * np.exp(1j * np.angle(weights))
    return quantised(within_range, settings.phase_bits, settings.attenuator_step_db)


def _tabu_search(
    problem: Problem,
    levels: SampledLevels,
    emphasis: FloatArray,
    weights: ComplexArray,
    settings: QuantizeSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> tuple[ComplexArray, FloatArray]:
    """Take the best single step, even if it is worse, and then leave that node alone for a while.

    Returns the best weights, and the best level in dB after each move.
    """
    turn = np.exp(2j * np.pi / 2**settings.phase_bits)
    gain = 10 ** ((settings.attenuator_step_db or _CONTINUOUS_STEP_DB) / 20)
    factors = np.array([turn, 1 / turn, gain, 1 / gain])
    rows, response = levels.rows * np.sqrt(emphasis)[:, None], problem.target_response
    least_efficiency = (
        _EFFICIENCY_SLACK * taper_efficiency(response, weights) * np.vdot(response, response).real
    )
    weights, movable = weights.copy(), np.flatnonzero(weights)
    field, tabu_until = rows @ weights, np.zeros(len(weights), int)
    best, history = weights.copy(), np.empty(settings.moves + 1)
    history[0] = lowest = power_of(field).max() / abs(response @ weights) ** 2
    for move in range(1, settings.moves + 1):
        nodes = rng.permutation(movable[tabu_until[movable] <= move])[:_NODES_PER_MOVE]
        node_of = np.repeat(nodes, len(factors))
        moved = np.outer(weights[nodes], factors).ravel()
        change = moved - weights[node_of]
        on_target = np.abs(response @ weights + response[node_of] * change) ** 2
        input_power = (
            np.vdot(weights, weights).real + np.abs(moved) ** 2 - np.abs(weights[node_of]) ** 2
        )
        allowed = (np.abs(moved) < 1 + 1e-9) & (np.abs(moved) > _weakest(settings) * (1 - 1e-9))
        allowed &= on_target >= least_efficiency * input_power
        if allowed.any():
            node_of, moved, change = node_of[allowed], moved[allowed], change[allowed]
            chosen = np.argmin(_soft_peak(field, rows, node_of, change) / on_target[allowed])
            node = node_of[chosen]
            weights[node] = moved[chosen]
            field += rows[..., node] * change[chosen]
            tabu_until[node] = move + 1 + rng.integers(1, 2 + min(len(movable) // 3, 12))
            if (level := power_of(field).max() / abs(response @ weights) ** 2) < lowest:
                lowest, best = level, weights.copy()
        history[move] = lowest
        if move % 10 == 0:
            progress(
                Progress(move / settings.moves, f"Move {move}", best, level_db(history[: move + 1]))
            )
    return best, level_db(history)


def _soft_peak(
    field: ComplexArray, rows: ComplexArray, nodes: IndexArray, changes: ComplexArray
) -> FloatArray:
    """For each change, (sum P^8)^(1/8) over the highest samples; P is the relative power."""
    power = power_of(field)
    rest = max(len(power) - _WATCHED_SAMPLES, 0)
    high = np.argpartition(power, rest)[rest:]
    trial = power_of(field[:, high, None] + rows[:, high][..., nodes] * changes) / power.max()
    for _ in range(3):
        trial *= trial
    return trial.sum(axis=0) ** (1 / 8)
