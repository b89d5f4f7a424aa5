"""Patterns sampled for display. Levels are in dB relative to the target direction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from beamstudio.model.design import Design
from beamstudio.model.geometry import circle_about, cross, form_of, frame_about, normalised, wrapped
from beamstudio.model.run import Run
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.lobes import trace_cut
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import (
    Cut,
    azimuth_cut,
    cross_cut,
    elevation_cut,
    principal_directions,
)
from beamstudio.pattern.trace import Trace

Plane = Literal["auto", "azimuth", "elevation", "across", "sidelobe"]

_MOST_CURVE_POINTS = 6000


@dataclass(frozen=True, eq=False)
class Excitation:
    """Weights of all of a design's nodes, or None for uniform steering."""

    name: str
    design: Design
    weights: ComplexArray | None = None
    run: Run | None = None

    @classmethod
    def of(cls, run: Run) -> "Excitation":
        return cls(run.name, run.design, run.weights, run)

    @property
    def sidelobe(self) -> FloatArray | None:
        return None if self.run is None else self.run.details.get("sidelobe_direction")


@dataclass(frozen=True, eq=False)
class CutCurve:
    """Levels at offsets from the target that rise from -180 to 180 degrees.

    A `baseline` is there only for comparison.
    """

    name: str
    offsets_deg: FloatArray
    levels_db: FloatArray
    baseline: bool = False


@dataclass(frozen=True, eq=False)
class CutPicture:
    """`curves` follow the beams. The marks, as offsets and levels, are the first beam's."""

    cut: Cut
    curves: tuple[CutCurve, ...]
    counted: BoolArray
    is_region: bool
    sidelobe: tuple[float, float] | None
    half_power: tuple[float, float, float] | None
    peak_db: float
    main_lobe: tuple[float, float] | None = None

    def led_by(self, place: int) -> "CutPicture":
        """With a later curve first, and the former first as its baseline."""
        first, *others = self.curves
        lead = others.pop(place - 1)
        counted = np.interp(lead.offsets_deg, first.offsets_deg, self.counted) > 0.5
        return replace(self, curves=(lead, *others, replace(first, baseline=True)), counted=counted)


@dataclass(frozen=True, eq=False)
class FieldPicture:
    """Levels on a grid of directions; `outline` runs round the half-power width."""

    directions: FloatArray
    levels_db: FloatArray
    frame: FloatArray
    target: FloatArray
    sidelobe: FloatArray | None
    sidelobe_db: float | None
    outline: FloatArray
    coarse: bool


class _Radiator:
    def __init__(self, beam: Excitation, problem: Problem | None = None) -> None:
        self.problem = (
            problem if problem and problem.design is beam.design else Problem(beam.design)
        )
        given = beam.weights
        self.weights = self.problem.steering if given is None else given[self.problem.rows]
        self.reference = self.problem.power_on_target(self.weights)

    def levels_db(self, directions: FloatArray) -> FloatArray:
        return level_db(self.problem.manifold.power(self.weights, directions), self.reference)

    def trace(self, cut: Cut) -> Trace:
        return trace_cut(self.problem.manifold, cut, self.weights)


def cut_picture(beams: Sequence[Excitation], plane: Plane = "auto") -> CutPicture:
    first = _Radiator(beams[0])
    region = first.problem.region
    cut = _choose_cut(first.problem, plane, beams[0].sidelobe)
    trace = first.trace(cut)
    curves = [_curve(beams[0].name, trace, first.reference)]
    for beam in beams[1:]:
        other = _Radiator(beam, first.problem)
        curve = _curve(beam.name, other.trace(cut), other.reference)
        curves.append(replace(curve, baseline=beam.weights is None))

    def counts(offsets: FloatArray) -> BoolArray:
        is_other_cut = isinstance(region, Cut) and cut is not region
        return region.contains(cut.directions(offsets)) | is_other_cut

    counted = counts(np.radians(curves[0].offsets_deg))
    picture = CutPicture(cut, tuple(curves), counted, cut is region, None, None, 0.0)
    main = trace.climb()
    if main is None:
        return picture
    offsets, levels = wrapped(trace.peaks[0]), level_db(trace.peaks[1], first.reference)
    before, after = np.degrees(offsets[main] + np.array(trace.first_minima(main)))
    picture = replace(picture, peak_db=float(levels[main]), main_lobe=(before, after))
    if (edges := trace.half_power_edges(main)) is not None:
        before, after = np.degrees(offsets[main] + np.array(edges))
        picture = replace(picture, half_power=(before, after, levels[main] - 3.0103))
    others = np.flatnonzero(counts(offsets * (1 - 1e-6)) & (np.arange(len(offsets)) != main))
    if len(others):
        worst = others[np.argmax(levels[others])]
        picture = replace(picture, sidelobe=(np.degrees(offsets[worst]), levels[worst]))
    return picture


def _choose_cut(problem: Problem, plane: Plane, sidelobe: FloatArray | None) -> Cut:
    target, region = problem.design.target, problem.region
    if plane in ("auto", "sidelobe") and isinstance(region, Cut):
        return region
    if plane == "sidelobe" and sidelobe is not None:
        normal = cross(problem.target, sidelobe)
        if np.linalg.norm(normal) > 1e-9:
            return Cut(np.zeros(3), problem.target, normalised(cross(normal, problem.target)))
    if plane == "azimuth" and abs(target.elevation_deg) < 90:
        return azimuth_cut(target)
    return cross_cut(target) if plane == "across" else elevation_cut(target)


def _curve(name: str, trace: Trace, reference: float) -> CutCurve:
    power = np.roll(trace.power, len(trace.power) // 2)
    power = np.append(power, power[0])
    offsets = np.linspace(-180, 180, len(power))
    if len(power) > _MOST_CURVE_POINTS:
        # With more lobes than pixels, their envelope is what can be seen.
        starts = np.linspace(0, len(power) - 1, _MOST_CURVE_POINTS // 4).astype(int)
        offsets, power = offsets[starts], np.maximum.reduceat(power, starts)
    return CutCurve(name, offsets, level_db(power, reference))


def surface_picture(beam: Excitation) -> FieldPicture:
    """Rings about the target, so that the peak is a sample; a mirror half is left out."""
    radiator = _Radiator(beam)
    wanted = np.pi * 4 * radiator.problem.manifold.aperture
    rings = int(np.clip(wanted, 110, 200))
    away = np.linspace(0, np.pi, rings + 1)[:, None]
    turns = np.linspace(0, 2 * np.pi, int(1.8 * rings) + 1)
    frame = frame_about(radiator.problem.target)
    directions = circle_about(radiator.problem.target, away, turns)
    picture = _field_picture(beam, radiator, directions, frame, wanted > 2 * rings)
    region = radiator.problem.region
    if isinstance(region, Cut):
        return picture
    return replace(
        picture, levels_db=np.where(region.contains(directions), picture.levels_db, -300)
    )


def uv_picture(beam: Excitation) -> FieldPicture:
    """Rows of v and columns of u, on the beam's side of the array's plane or of the xy-plane."""
    radiator = _Radiator(beam)
    problem = radiator.problem
    normal = form_of(problem.positions).normal
    if normal is None or abs(normal[2]) > 0.99:
        frame = np.diag([1.0, 1.0, -1.0 if problem.target[2] < -1e-9 else 1.0])
    else:
        normal = normal * np.copysign(1, normal @ problem.target)
        across = normalised(cross(np.eye(3)[2], normal))
        frame = np.array([across, cross(normal, across), normal])
    wanted = 2 * 6 * problem.manifold.aperture
    size = int(np.clip(wanted, 200, 600)) | 1
    u, v = np.meshgrid(*[np.linspace(-1, 1, size)] * 2)
    # Pixels past the rim repeat the rim, so that the view can cut a smooth circle from them.
    height = np.sqrt(np.maximum(1 - u**2 - v**2, 0))
    directions = normalised(np.stack([u, v, height], -1)) @ frame
    return _field_picture(beam, radiator, directions, frame, wanted > 3 * size)


def _field_picture(
    beam: Excitation, radiator: _Radiator, directions: FloatArray, frame: FloatArray, coarse: bool
) -> FieldPicture:
    target = radiator.problem.target
    outline = np.zeros((0, 3))
    metrics = beam.run.metrics if beam.run else None
    if metrics and metrics.hpbw_deg and metrics.hpbw_elevation_deg:
        turn = np.linspace(0, 2 * np.pi, 73)[:, None]
        across, upward = principal_directions(beam.design.target)
        widths = np.radians([metrics.hpbw_deg, metrics.hpbw_elevation_deg])
        spoke = (widths[0] * np.cos(turn) * across + widths[1] * np.sin(turn) * upward) / 2
        angle = np.linalg.norm(spoke, axis=1, keepdims=True)
        outline = np.cos(angle) * target + np.sin(angle) * spoke / angle
    sidelobe_db = metrics.peak_sidelobe_db if metrics else None
    levels = radiator.levels_db(directions)
    return FieldPicture(
        directions, levels, frame, target, beam.sidelobe, sidelobe_db, outline, coarse
    )
