"""What hardware errors do to a run: percentiles, yield, and the nodes that matter most."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from beamstudio.methods.registry import DEFAULT_METHOD
from beamstudio.methods.shared.hardware.rounding import quantised
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.metrics import METRICS, MetricInfo
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run
from beamstudio.model.settings import Checked, setting
from beamstudio.model.study import Curve, Figure, Table
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import sample_count
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.own_lobe import beyond_first_minima
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.threads import single_threaded
from beamstudio.studies.batch_metrics import NULL_LEVEL, BatchMeter, BatchMetrics, coarse_step
from beamstudio.studies.columns import counts, measure_label, metric_columns, numbers, texts
from beamstudio.studies.compared_methods import method_setting, single_run
from beamstudio.studies.cuts import pattern_curve, pattern_figure, shown_angles
from beamstudio.studies.faulty import FaultyArrays, draw_arrays
from beamstudio.studies.plan import Findings, Plan
from beamstudio.studies.statistics import percentiles, share_limits
from beamstudio.studies.trials import derived_seed

_INFO = {**METRICS, NULL_LEVEL: MetricInfo("Null level", "dB", "Highest level at a null's centre.")}
_LEVELS = {"outside": "outside_level_db", "sidelobe": "peak_sidelobe_db"}
_PERCENTS = (5, 50, 95)
_WANTED_MARGIN_DB = 3.0
_MOST_NODES_FAILED = 256
_NODES_IN_FIGURE = 24
_QUICK_TERMS = 3e8
_FEWEST_TRIALS = 15


@dataclass(frozen=True)
class ToleranceSettings(Checked):
    trials: int = setting(2000, "Faulty arrays to draw.", minimum=1, maximum=50_000)
    level: Literal["outside", "sidelobe"] = setting(
        "sidelobe",
        "What the yield and the nodes are judged by: the peak sidelobe, or the outside level, "
        "which suits only a beam as narrow as the uniform one.",
        label="Judge by",
    )
    wanted_db: float | None = setting(
        None,
        "The level that counts as a pass (auto: the design's sidelobe level, or without one, "
        f"{_WANTED_MARGIN_DB:g} dB above the level without errors).",
        label="Wanted level",
        unit="dB",
        minimum=-200,
        maximum=0,
        takes_level=True,
    )
    method: str = method_setting()

    @property
    def metric(self) -> str:
        return _LEVELS[self.level]


class _Hardware:
    """A run's array as it would be built."""

    def __init__(self, problem: Problem, weights: ComplexArray, errors: HardwareErrors) -> None:
        self.errors = errors
        self.weights = quantised(weights, errors.phase_bits, errors.attenuator_step_db)
        self.meter = BatchMeter(problem, self.weights)
        self._wavelength_m = problem.design.wavelength_m

    def batches(self, trials: int, seed: int) -> list[tuple[int, int]]:
        """The size and seed of each batch."""
        size = self.meter.batch
        starts = range(0, trials, size)
        return [(min(size, trials - start), derived_seed(seed, start)) for start in starts]

    def draw(self, copies: int, seed: int) -> FaultyArrays:
        manifold = self.meter.manifold
        return draw_arrays(manifold, self.weights, self.errors, self._wavelength_m, copies, seed)

    def measure_drawn(self, copies: int, seed: int, progress: ProgressCallback) -> BatchMetrics:
        return self.meter.measure(self.draw(copies, seed))

    def levels_without(
        self, ports: IndexArray, level: str, progress: ProgressCallback
    ) -> FloatArray:
        """The level with each of these ports dead in turn, and no random errors."""
        weights = np.tile(self.weights, (len(ports), 1))
        weights[np.arange(len(ports)), ports] = 0
        return self.meter.measure(FaultyArrays(self.meter.manifold, weights)).metrics[level]


def affordable_trials(problem: Problem, terms: float, most: int) -> int:
    """How many draws fit in so many multiplications."""
    each = sample_count(problem.region, coarse_step(problem)) * problem.ports
    return int(np.clip(terms / each, _FEWEST_TRIALS, most))


def level_under_errors(run: Run, errors: HardwareErrors) -> float | None:
    """The median level outside the run's own main lobe, in dB, from up to 500 draws."""
    with single_threaded:
        problem = Problem(run.design)
        weights = run.weights[problem.rows]
        hardware = _Hardware(beyond_first_minima(problem, weights), weights, errors)
        trials = affordable_trials(problem, _QUICK_TERMS, 500)
        levels = [
            hardware.meter.outside_level_db(hardware.draw(*batch))
            for batch in hardware.batches(trials, 0)
        ]
    median = percentiles(np.concatenate(levels), [50])[0]
    return float(median) if np.isfinite(median) else None


def tolerance(plan: Plan, settings: ToleranceSettings) -> Findings:
    """Draw faulty arrays with `draw_arrays`, and measure each one.

    The yield is the share of draws at or below the wanted level. Small phase errors of s radians
    rms add a mean power of s^2 sum |a_n w_n|^2 to the pattern, where a_n is the response of node n
    (Mailloux 2018, Phased Array Antenna Handbook). A node's share of the error power is its term of
    that sum, taken at the target.
    """
    run = single_run(plan, settings.method, DEFAULT_METHOD)
    problem = plan.trials.prepare(partial(Problem, run.design))
    weights = run.weights[problem.rows]
    hardware = plan.trials.prepare(lambda _: _Hardware(problem, weights, plan.design.errors))
    meter, level = hardware.meter, settings.metric
    ideal = meter.measure(FaultyArrays(meter.manifold, weights[None])).metrics
    designed = {key: getattr(run.metrics, key, values[0]) for key, values in ideal.items()}
    design_curve = pattern_curve("As designed", problem, weights, meter.cut)

    strength = np.abs(problem.target_response * hardware.weights) ** 2
    ports = np.argsort(-strength, kind="stable")[:_MOST_NODES_FAILED]
    ports = ports[weights[ports] != 0]
    groups = np.split(ports, range(meter.batch, len(ports), meter.batch))
    batches = hardware.batches(settings.trials, plan.seed)
    trials: list[Any] = [partial(hardware.measure_drawn, *batch) for batch in batches]
    trials += [partial(hardware.levels_without, group, level) for group in groups]
    results = plan.trials.run(trials)

    drawn: list[BatchMetrics] = [result for result in results[: len(batches)] if result is not None]
    if not drawn:
        plan.trials.give_up()
    metrics = {key: np.concatenate([part.metrics[key] for part in drawn]) for key in ideal}
    failed = np.concatenate(
        [
            np.full(len(group), np.nan) if levels is None else levels
            for group, levels in zip(groups, results[len(batches) :], strict=True)
        ]
    )
    ids = [run.design.layout.ids[row] for row in problem.rows[ports]]
    nodes, node_figure = _nodes(
        ids, weights[ports], strength[ports] / strength.sum(), failed, run, level
    )
    tables, figures = [_percentile_table(designed, metrics)], []
    curves = [*_band(meter, np.vstack([part.patterns for part in drawn])), design_curve]
    figures.append(
        pattern_figure("Pattern under errors", meter.cut, curves, [run.metrics.peak_sidelobe_db])
    )
    notes = [f"{len(metrics[level]):,} draws of '{run.name}' with {hardware.errors.summary}."]
    if len(ports) < np.count_nonzero(weights):
        notes.append(f"Only the {len(ports)} strongest nodes were failed in turn.")
    wanted = settings.wanted_db
    if wanted is None and designed[level] is not None:
        wanted = designed[level] + _WANTED_MARGIN_DB
    if wanted is not None:
        table, figure = _yield(level, metrics[level], wanted)
        tables.append(table)
        figures += [figure, node_figure]
    if hardware.errors.position_m and run.design.coupling != "none":
        notes.append("Position errors move each node's pattern, and leave the coupling as it was.")
    return Findings((*tables, nodes), tuple(figures), tuple(notes))


def _percentile_table(designed: dict[str, float | None], metrics: dict[str, FloatArray]) -> Table:
    found = np.array([percentiles(values, _PERCENTS) for values in metrics.values()])
    return Table(
        "Percentiles",
        (
            *metric_columns(list(metrics), _INFO),
            numbers("designed", "As designed", "", designed.values()),
            *(numbers(f"p{p}", f"{p} %", "", v) for p, v in zip(_PERCENTS, found.T, strict=True)),
        ),
    )


def _band(meter: BatchMeter, patterns: FloatArray) -> list[Curve]:
    if not len(patterns):
        return []
    ranked = np.sort(patterns, axis=0)[[len(patterns) * percent // 100 for percent in _PERCENTS]]
    low, median, high = level_db(ranked.astype(float))
    angles = shown_angles(meter.cut, meter.offsets)
    return [Curve("Median, with 5 to 95 %", angles, median, low=low, high=high)]


def _yield(level: str, levels: FloatArray, wanted_db: float) -> tuple[Table, Figure]:
    levels = np.where(np.isnan(levels), -np.inf, levels)  # a pattern without sidelobes passes
    passed = int((levels <= wanted_db).sum())
    low, high = share_limits(passed, len(levels))
    table = Table(
        "Yield",
        (
            numbers("wanted_db", "Wanted level", "dB", [wanted_db]),
            numbers("percent", "Yield", "%", [100 * passed / len(levels)]),
            numbers("low_percent", "Lower 95 % limit", "%", [100 * low]),
            numbers("high_percent", "Upper 95 % limit", "%", [100 * high]),
            counts("trials", "Draws", [len(levels)]),
        ),
    )
    ranks = np.unique(np.linspace(0, len(levels) - 1, 500).round().astype(int))
    reached = np.sort(levels)[ranks]
    real = np.isfinite(reached)
    curves = (
        Curve("Yield", reached[real], 100 * (ranks[real] + 1) / len(levels)),
        Curve("Wanted level", np.full(2, wanted_db), np.array([0.0, 100.0]), "guide"),
    )
    return table, Figure("Yield", measure_label(level), "Arrays at or below (%)", curves)


def _nodes(
    ids: list[str],
    weights: ComplexArray,
    shares: FloatArray,
    failed: FloatArray,
    run: Run,
    level: str,
) -> tuple[Table, Figure]:
    order = np.argsort(-failed, kind="stable")
    ids = [ids[index] for index in order]
    rise = failed[order] - (getattr(run.metrics, level) or 0.0)
    label = METRICS[level].label
    table = Table(
        "Nodes",
        (
            texts("node", "Node", ids),
            numbers("amplitude", "Amplitude", "", np.abs(weights[order])),
            numbers("share_percent", "Share of error power", "%", 100 * shares[order]),
            numbers("failed_db", f"{label} if it fails", "dB", failed[order]),
            numbers("rise_db", "Rise", "dB", rise),
        ),
    )
    shown = np.where(np.isfinite(rise), rise, np.nan)[:_NODES_IN_FIGURE]
    figure = Figure(
        "Nodes that matter most",
        "Node",
        f"Rise of the {label.lower()} (dB)",
        (Curve("One node dead", np.arange(len(shown), dtype=float), shown, "bars"),),
        x_names=tuple(ids[:_NODES_IN_FIGURE]),
    )
    return table, figure
