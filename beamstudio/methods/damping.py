"""Albagory and Alraddady 2021: cancel the highest sidelobe with a second beam, and repeat."""

from dataclasses import dataclass

import numpy as np

from beamstudio.manifolds.manifold import power_of
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.common_settings import target_setting
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.diagnosis import is_grating_lobe
from beamstudio.pattern.grid import Grid, grid_of, sample_count
from beamstudio.pattern.limits import MAX_SECONDS, WHOLE_REACH, check_grid, check_time
from beamstudio.pattern.measure import decibels
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut

_DEFAULT_CYCLES = 200
_CYCLES_FOR_TARGET = 20_000
_SECONDS_PER_SAMPLE = 2e-8


@dataclass(frozen=True)
class DampingSettings(Checked):
    cycles: int | None = setting(
        None,
        f"Sidelobes to cancel (auto: {_DEFAULT_CYCLES}; up to {_CYCLES_FOR_TARGET} for a target).",
        minimum=0,
        maximum=1_000_000,
    )
    target_db: float | None = target_setting()
    step_deg: float | None = setting(
        None,
        "Angle between the samples in which sidelobes are sought (auto: from the aperture).",
        unit="deg",
        minimum=1e-4,
        maximum=30,
    )


@method(
    "damping",
    "Sequential damping",
    Group.PAPERS,
    "Very low sidelobes on regular arrays of any size, for a somewhat wider beam.",
    source="Albagory and Alraddady 2021",
    live_nodes=100,
)
def damping(
    problem: Problem,
    settings: DampingSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    """Start from uniform steering. In each cycle, subtract a beam aimed at the highest sidelobe:

        w <- w - conj(a(u1)) F(u1) / |a(u1)|^2 * F0 / Fmax

    u1 is that sidelobe's direction, a the ports' field, (ports,), and F = a.w the pattern. Fmax is
    the present peak of |F|, and F0 the uniform beam's. For isotropic nodes |a|^2 = F0, which gives
    eq. 10 of Albagory and Alraddady 2021, "An efficient approach for sidelobe level reduction based
    on recursive sequential damping".

    Departures: a includes the elements and their coupling. The best cycle is returned, not the
    last. Grating lobes are left alone, as the paper's section 7 suggests.
    """
    target_db = settings.target_db
    grid, cycles = _grid_and_cycles(problem, settings)
    # Each second beam is small beside the pattern, so its field need not be exact.
    field_of = problem.manifold.sampler(grid.directions, rough=True)
    on_target = int(np.argmax(grid.directions @ problem.target))
    dampable = ~is_grating_lobe(problem, grid.directions)

    weights = best = problem.steering
    uniform_peak = np.sqrt(problem.power_on_target(weights))
    field = problem.manifold.field(weights, grid.directions)
    history = np.empty(cycles + 1)
    best_cycle = done = 0
    for cycle in range(cycles + 1):
        power = power_of(field)
        main = grid.climb(power, on_target)
        sidelobe = _highest_sidelobe(grid, power, dampable, main)
        if sidelobe is None:
            break
        history[cycle], done = 10 * np.log10(power[sidelobe] / power[main]), cycle + 1
        if history[cycle] < history[best_cycle]:
            best, best_cycle = weights, cycle
        progress(Progress(cycle / max(cycles, 1), f"Cycle {cycle}", best, history[:done]))
        if target_db is not None and history[cycle] <= target_db:
            # The samples may miss the top of a lobe.
            history[cycle] = _exact_level_db(problem, weights)
            if history[cycle] <= target_db:
                best, best_cycle = weights, cycle
                break
        response = problem.manifold.response(grid.directions[sidelobe, None])[0]
        second_beam = _second_beam(response, field[0, sidelobe], uniform_peak, np.sqrt(power[main]))
        weights = weights - second_beam
        field -= field_of(second_beam)

    warnings = []
    if done and target_db is not None and history[best_cycle] > target_db:
        warnings.append(
            f"Damping reached {history[best_cycle]:.1f} dB in {cycles} cycles, "
            f"not {target_db:g} dB."
        )
    note = f"Cycle {best_cycle} was the best of {max(done - 1, 0)}."
    return Outcome(best, history[:done], warnings=tuple(warnings), notes=(note,))


def _second_beam(
    response: ComplexArray, sidelobe_field: complex, uniform_peak: float, present_peak: float
) -> ComplexArray:
    """Weights whose field in the sidelobe's direction is `sidelobe_field`, times the peaks' ratio.

    `response` is the ports' field in that direction. The ratio is there because the paper divides
    by the present peak, which falls from cycle to cycle, and not by the number of nodes.
    """
    cancelling: ComplexArray = response.conj() * sidelobe_field / np.vdot(response, response).real
    return cancelling * (uniform_peak / present_peak)


def _grid_and_cycles(problem: Problem, settings: DampingSettings) -> tuple[Grid, int]:
    """A target gets as many cycles as the time allows."""
    region, step_deg = problem.region, settings.step_deg
    automatic = problem.step(16 if isinstance(region, Cut) else 3)
    step = automatic if step_deg is None else float(np.radians(step_deg))
    check_grid(region, step, "a larger step")
    each = _SECONDS_PER_SAMPLE + problem.manifold.seconds_each(WHOLE_REACH)
    seconds = sample_count(region, step) * each
    cycles = settings.cycles
    if cycles is None:
        most = _DEFAULT_CYCLES if settings.target_db is None else _CYCLES_FOR_TARGET
        cycles = int(np.clip(MAX_SECONDS // seconds, _DEFAULT_CYCLES, most))
    check_time(cycles * seconds, region, "fewer cycles")
    return grid_of(region, step), cycles


def _highest_sidelobe(grid: Grid, power: FloatArray, dampable: BoolArray, main: int) -> int | None:
    """Look among the highest samples first, which nearly always hold it."""
    for count in (256, 2048, len(power)):
        rest = max(len(power) - count, 0)
        high = np.argpartition(power, rest)[rest:]
        peaks = high[(power[high] > 0) & dampable[high] & (high != main)]
        peaks = peaks[(power[peaks] >= power[grid.neighbours[:, peaks]]).all(axis=0)]
        peaks = peaks[np.abs(power[peaks] / power[main] - 1) > 1e-9]
        if len(peaks):
            return int(peaks[np.argmax(power[peaks])])
    return None


def _exact_level_db(problem: Problem, weights: ComplexArray) -> float:
    lobes = problem.lobes(weights)
    dampable = lobes.side_powers[~is_grating_lobe(problem, lobes.side_directions)]
    return decibels(dampable.max(initial=0), lobes.main_power) or -300.0
