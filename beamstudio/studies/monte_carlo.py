"""Methods over many random layouts and seeds."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np

from beamstudio.methods.registry import find_method
from beamstudio.model.design import Design
from beamstudio.model.element_kinds import Isotropic
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.settings import Checked, setting
from beamstudio.model.study import Curve, Figure, Table
from beamstudio.model.value import FloatArray
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, azimuth_cut, elevation_cut
from beamstudio.studies.columns import (
    HIGHER_IS_BETTER,
    MEASURES,
    Readings,
    check_measures,
    counts,
    floats,
    measure_columns,
    measure_label,
    metric_columns,
    metrics_setting,
    numbers,
    texts,
)
from beamstudio.studies.compared_methods import ComparedMethod, compared_methods, methods_setting
from beamstudio.studies.cuts import (
    LEVEL_LABEL,
    convergence_figures,
    floor_under,
    kept_steps,
    relative_power,
)
from beamstudio.studies.layouts import (
    SCATTERED,
    LayoutKind,
    Placement,
    count_setting,
    layout_setting,
    radius_setting,
)
from beamstudio.studies.plan import Findings, Plan
from beamstudio.studies.readings import read_run
from beamstudio.studies.statistics import mean_and_margin
from beamstudio.studies.trials import check_trial_count, trial_seeds

_OFFSETS = np.linspace(-np.pi, np.pi, 721)


@dataclass(frozen=True)
class MonteCarloSettings(Checked):
    methods: tuple[str, ...] = methods_setting()
    metrics: tuple[str, ...] = metrics_setting("peak_sidelobe_db", "hpbw_deg", "main_lobe_db")
    layout: LayoutKind = layout_setting("disk")
    count: int | None = count_setting()
    radius: float | None = radius_setting()
    layouts: int = setting(
        50, "Random layouts to draw.", minimum=1, maximum=50_000, only_if={"layout": SCATTERED}
    )
    repeats: int | None = setting(
        None,
        "Seeds for each method on each layout (auto: 1 on random layouts, else 20).",
        minimum=1,
        maximum=50_000,
    )
    random_azimuth: bool = setting(False, "Aim each random layout's beam at a random azimuth.")


@dataclass(frozen=True, eq=False)
class _Sample:
    layout: int
    seeds: tuple[int, int]
    azimuth_deg: float
    readings: Readings
    history: FloatArray
    pattern: FloatArray


@dataclass(frozen=True)
class _Experiment:
    design: Design
    placement: Placement
    random_azimuth: bool
    metrics: tuple[str, ...]

    def sample(
        self,
        compared: ComparedMethod,
        layout: int,
        seeds: tuple[int, int],
        progress: ProgressCallback,
    ) -> _Sample:
        design = self.placement.apply(self.design, seeds[0])
        if self.random_azimuth:
            azimuth = np.random.default_rng([seeds[0], 1]).uniform(-180, 180)
            design = design.with_beam(target=replace(design.target, azimuth_deg=azimuth))
        run = compared.synthesize(design, seeds[1], progress)
        problem = Problem(run.design)
        power = relative_power(
            problem, run.weights[problem.rows], _cut(design).directions(_OFFSETS)
        )
        return _Sample(
            layout,
            seeds,
            design.target.azimuth_deg,
            read_run(run, self.metrics),
            run.history[kept_steps(len(run.history))],
            np.minimum(power, 1e30).astype(np.float32),
        )


def monte_carlo(plan: Plan, settings: MonteCarloSettings) -> Findings:
    metrics = check_measures(settings.metrics)
    methods = compared_methods(plan, settings.methods)
    scattered = settings.layout in SCATTERED
    layouts = settings.layouts if scattered else 1
    repeats = settings.repeats or (1 if scattered else 20)
    check_trial_count(layouts * repeats * len(methods))
    placement = Placement.chosen(settings.layout, settings.count, settings.radius)
    experiment = _Experiment(plan.design, placement, settings.random_azimuth, metrics)
    places = list(product(range(layouts), range(repeats), methods))
    results = plan.trials.run(
        [
            partial(experiment.sample, each, at, trial_seeds(plan.seed, at, at * repeats + repeat))
            for at, repeat, each in places
        ]
    )
    samples: dict[ComparedMethod, list[_Sample]] = {compared: [] for compared in methods}
    for (_, _, compared), sample in zip(places, results, strict=True):
        if sample is not None:
            samples[compared].append(sample)
    samples = {compared: found for compared, found in samples.items() if found}

    histories = [
        (find_method(compared.method).history_label, curve)
        for compared, found in samples.items()
        if (curve := _mean_history(compared.label, found))
    ]
    figures = [
        *convergence_figures("Mean convergence", histories),
        *(_by_trial(key, samples) for key in metrics),
        _mean_pattern(experiment, samples),
    ]
    basis = "the layouts' means" if layouts > 1 and repeats > 1 else "the trials"
    note = f"The 95 % limits are those of the mean, by Student's t on {basis}."
    return Findings((_summary(metrics, samples), _trials(samples)), tuple(figures), (note,))


def mean_disk_power(count: int, radius: float, offsets: FloatArray) -> FloatArray:
    """The mean power pattern of N equal nodes scattered over a disk, 1 at the beam.

    It is 1/N + (1 - 1/N) (2 J1(x) / x)^2, with x = 4 pi R sin(phi / 2). R is the `radius` in
    wavelengths, and phi the `offsets` from the beam in radians, in the plane of the disk (Ochiai et
    al. 2005, Collaborative beamforming for distributed wireless ad hoc sensor networks).
    """
    from scipy.special import j1

    size = np.maximum(4 * np.pi * radius * np.abs(np.sin(offsets / 2)), 1e-9)
    return 1 / count + (1 - 1 / count) * (2 * j1(size) / size) ** 2


def _cut(design: Design) -> Cut:
    """One cut for all layouts, whatever region each would choose."""
    return (elevation_cut if design.target.elevation_deg else azimuth_cut)(design.target)


def _values(found: list[_Sample], key: str) -> FloatArray:
    return floats(sample.readings[key] for sample in found)


def _statistics(found: list[_Sample], key: str) -> list[float]:
    values = _values(found, key)
    real = np.isfinite(values)
    if not real.any():
        return [*[np.nan] * 6, 0]
    values, layouts = values[real], np.array([sample.layout for sample in found])[real]
    mean, margin = map(float, mean_and_margin(values, layouts))
    cost = np.abs(values) if key == "pointing_error_deg" else values
    best, worst = values[np.argmin(cost)], values[np.argmax(cost)]
    if key in HIGHER_IS_BETTER:
        best, worst = worst, best
    spread = float(values.std(ddof=1)) if len(values) > 1 else np.nan
    return [mean, best, worst, spread, mean - margin, mean + margin, len(values)]


def _summary(metrics: tuple[str, ...], samples: dict[ComparedMethod, list[_Sample]]) -> Table:
    rows = list(product(metrics, samples))
    *figures, sizes = np.array([_statistics(samples[each], key) for key, each in rows]).T
    headings = {
        "mean": "Mean",
        "best": "Best",
        "worst": "Worst",
        "sd": "Standard deviation",
        "low": "Lower 95 % limit",
        "high": "Upper 95 % limit",
    }
    return Table(
        "Summary",
        (
            *metric_columns([key for key, _ in rows]),
            texts("method", "Method", (each.label for _, each in rows)),
            *(numbers(*named, "", v) for named, v in zip(headings.items(), figures, strict=True)),
            counts("trials", "Trials", sizes),
        ),
    )


def _trials(samples: dict[ComparedMethod, list[_Sample]]) -> Table:
    every = [sample for found in samples.values() for sample in found]
    return Table(
        "Trials",
        (
            texts("method", "Method", (c.label for c, found in samples.items() for _ in found)),
            counts("layout_seed", "Layout seed", (sample.seeds[0] for sample in every)),
            counts("seed", "Seed", (sample.seeds[1] for sample in every)),
            numbers("azimuth_deg", "Azimuth", "°", (sample.azimuth_deg for sample in every)),
            *measure_columns([sample.readings for sample in every]),
        ),
    )


def _mean_history(label: str, found: list[_Sample]) -> Curve | None:
    """A run that stopped early stays at its last value."""
    found = [sample for sample in found if len(sample.history)]
    if not found:
        return None
    longest = max(len(sample.history) for sample in found)
    held = np.array([np.pad(s.history, (0, longest - len(s.history)), "edge") for s in found])
    held[~np.isfinite(held)] = np.nan
    mean, margin = mean_and_margin(held, np.array([sample.layout for sample in found]))
    return Curve(label, kept_steps()[:longest].astype(float), mean).banded(margin)


def _by_trial(key: str, samples: dict[ComparedMethod, list[_Sample]]) -> Figure:
    curves = tuple(
        Curve(each.label, np.arange(1.0, len(found) + 1), _values(found, key), "points")
        for each, found in samples.items()
    )
    return Figure(f"{MEASURES[key].label} by trial", "Trial", measure_label(key), curves)


def _mean_pattern(experiment: _Experiment, samples: dict[ComparedMethod, list[_Sample]]) -> Figure:
    angles = np.degrees(_OFFSETS)
    curves = [
        Curve(
            each.label, angles, level_db(np.mean([s.pattern for s in found], axis=0, dtype=float))
        )
        for each, found in samples.items()
    ]
    design, placement = experiment.design, experiment.placement
    ideal = isinstance(design.array.element, Isotropic) and design.coupling == "none"
    in_plane = design.target.elevation_deg == 0 and design.target.range_m is None
    if placement.layout == "disk" and ideal and in_plane:
        power = mean_disk_power(placement.nodes(design), placement.reach(design), _OFFSETS)
        curves.append(Curve("Closed form, uniform", angles, level_db(power), "guide"))
    floor = floor_under([float(np.median(curve.y)) for curve in curves])
    return Figure(
        "Mean pattern", "Angle from the beam (°)", LEVEL_LABEL, tuple(curves), y_floor=floor
    )
