"""Patterns and convergence as curves that are small enough to store and draw."""

import math
from collections.abc import Sequence

import numpy as np

from beamstudio.model.study import Curve, Figure, with_unit
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import sample_count
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, elevation_cut

LEVEL_LABEL = "Level relative to the target (dB)"
MOST_POINTS = 1500


def shown_cut(problem: Problem) -> Cut:
    """The region if it is a cut, or else the elevation plane through the beam."""
    if isinstance(problem.region, Cut):
        return problem.region
    return elevation_cut(problem.design.target)


def offsets_along(cut: Cut, aperture: float, per_lobe: float = 12, fewest: int = 720) -> FloatArray:
    count = max(fewest, sample_count(cut, 1 / (per_lobe * max(aperture, 1))))
    return np.linspace(cut.start, cut.stop, count + 1)


def thinned(offsets: FloatArray, power: FloatArray) -> tuple[FloatArray, FloatArray]:
    """At most `MOST_POINTS` samples along the last axis, each the highest of those it replaces."""
    if len(offsets) <= MOST_POINTS:
        return offsets, power
    starts = np.arange(0, len(offsets), math.ceil(len(offsets) / MOST_POINTS))
    middles = np.add.reduceat(offsets, starts) / np.diff(starts, append=len(offsets))
    return middles, np.maximum.reduceat(power, starts, axis=-1)


def relative_power(problem: Problem, weights: ComplexArray, directions: FloatArray) -> FloatArray:
    on_target = problem.power_on_target(weights)
    return problem.manifold.power(weights, directions) / max(on_target, 1e-200)


def pattern_curve(label: str, problem: Problem, weights: ComplexArray, cut: Cut) -> Curve:
    offsets = offsets_along(cut, problem.manifold.aperture)
    offsets, power = thinned(offsets, relative_power(problem, weights, cut.directions(offsets)))
    return Curve(label, shown_angles(cut, offsets), level_db(power))


def shown_angles(cut: Cut, offsets: FloatArray) -> FloatArray:
    return cut.target_deg + np.degrees(offsets)


def pattern_figure(
    title: str, cut: Cut, curves: Sequence[Curve], sidelobes_db: Sequence[float | None]
) -> Figure:
    label = with_unit(cut.angle.value, "°")
    return Figure(title, label, LEVEL_LABEL, tuple(curves), y_floor=floor_under(sidelobes_db))


def floor_under(sidelobes_db: Sequence[float | None]) -> float:
    """A round level that leaves room under the lowest sidelobes."""
    lowest = min((level for level in sidelobes_db if level is not None), default=0.0)
    return float(min(-40, 10 * np.floor(lowest / 10) - 20))


def kept_steps(length: float = np.inf) -> IndexArray:
    """Which steps of a history to keep: all at first, then ever fewer, whatever its length."""
    steps = np.union1d(np.arange(400), np.geomspace(400, 1e7, 1500).astype(int))
    return steps[steps < length]


def convergence_figures(title: str, histories: Sequence[tuple[str, Curve]]) -> list[Figure]:
    """One figure for each figure of merit among the pairs of a merit's label and a curve."""
    merits = dict.fromkeys(merit for merit, _ in histories)
    return [
        Figure(
            title if len(merits) == 1 else f"{title}: {merit.partition(' (')[0].lower()}",
            "Step",
            merit,
            tuple(curve for label, curve in histories if label == merit),
        )
        for merit in merits
    ]
