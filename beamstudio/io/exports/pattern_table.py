"""A run's far field as CSV, with its element and coupling."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from beamstudio.io.exports.export_request import ExportRequest, Rendered
from beamstudio.manifolds.manifold import power_of
from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, chunks
from beamstudio.model.settings import Checked, setting
from beamstudio.model.target import angles_deg, unit_vectors
from beamstudio.model.value import FloatArray
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, CutAngle, azimuth_cut, elevation_cut

MAX_ROWS = 2_000_000
_FINEST_SPHERE_STEP = 0.25
_ROUND_STEPS = (1, 0.5, 0.25, 0.1, 0.05, 0.025, 0.01, 0.005, 0.0025, 0.001, 0.0005, 0.00025)


@dataclass(frozen=True)
class PatternOptions(Checked):
    directions: Literal["auto", "azimuth", "elevation", "sphere"] = setting(
        "auto", "A cut through the beam, or the whole sphere (auto: as the design's region)."
    )
    step_deg: float | None = setting(
        None,
        "Angle between samples (auto: several to a lobe).",
        unit="deg",
        minimum=1e-4,
        maximum=45,
    )


def round_step_deg(aperture: float, per_lobe: float, finest: float = 0.0) -> float:
    """The largest round step, at most a degree, that puts so many samples on a lobe."""
    wanted = max(np.degrees(1 / (per_lobe * max(aperture, 1))), finest)
    return next((step for step in _ROUND_STEPS if step <= wanted), _ROUND_STEPS[-1])


def pattern_csv(request: ExportRequest, options: PatternOptions) -> Rendered:
    run = request.run
    problem = Problem(run.design, request.progress)
    weights = run.weights[problem.rows]
    azimuth, elevation, step = _angles(problem, options)
    peak_power = problem.lobes(weights).main_power
    peak_dbi = run.metrics.directivity_dbi
    row = "%.10g,%.10g,%.4f," + ("" if peak_dbi is None else "%.4f") + ",%.3f\n"
    parts = ["azimuth_deg,elevation_deg,level_db,directivity_dbi,phase_deg\n"]
    for rows in chunks(len(azimuth), 1):
        request.progress(Progress(rows.start / len(azimuth), "Sampling the pattern"))
        field = problem.manifold.field(weights, unit_vectors(azimuth[rows], elevation[rows]))
        level = level_db(power_of(field), peak_power)
        levels = [level] if peak_dbi is None else [level, level + peak_dbi]
        table = np.column_stack(
            [
                *(np.round(angle[rows], 7) for angle in (azimuth, elevation)),
                *np.round(levels, 4),
                np.round(np.angle(field[0], deg=True), 3),
            ]
        )
        # Adding zero turns -0 into 0.
        parts.append(row * len(table) % tuple((table + 0.0).ravel().tolist()))
    return Rendered("".join(parts), coarse_step_warnings(step, problem.manifold.aperture))


def coarse_step_warnings(step_deg: float, aperture: float) -> tuple[str, ...]:
    lobe_deg = np.degrees(1 / max(aperture, 1e-3))
    if step_deg <= lobe_deg / 2:
        return ()
    return (f"Lobes are about {lobe_deg:.2g}° wide, so a step of {step_deg:g}° will miss some.",)


def _angles(problem: Problem, options: PatternOptions) -> tuple[FloatArray, FloatArray, float]:
    """Azimuths, elevations and their step."""
    target, aperture = problem.design.target, problem.manifold.aperture
    if options.directions == "azimuth" and abs(target.elevation_deg) == 90:
        raise InputError("There is no azimuth cut through a pole. Choose the elevation cut.")
    cuts = {
        "auto": problem.region,
        "azimuth": azimuth_cut(target),
        "elevation": elevation_cut(target),
    }
    cut = cuts.get(options.directions)
    if isinstance(cut, Cut):
        step = options.step_deg or round_step_deg(max(aperture, 25), 8)
        count = round(360 / step)
        _check_rows(count, step)
        shown = np.linspace(-180, 180, count, endpoint=False)
        azimuth, elevation = angles_deg(cut.directions(np.radians(shown - cut.target_deg)))
        if cut.angle is CutAngle.AZIMUTH:
            azimuth = shown
        return azimuth, elevation, step
    step = options.step_deg or round_step_deg(aperture, 3, _FINEST_SPHERE_STEP)
    count = round(180 / step)
    _check_rows(2 * count * (count + 1), step)
    azimuth, elevation = np.meshgrid(
        np.linspace(-180, 180, 2 * count, endpoint=False), np.linspace(-90, 90, count + 1)
    )
    return azimuth.ravel(), elevation.ravel(), step


def _check_rows(rows: int, step_deg: float) -> None:
    if rows > MAX_ROWS:
        raise InputError(
            f"A step of {step_deg:g}° makes {rows:,} rows, and the limit is {MAX_ROWS:,}. "
            "Take a larger step, or a cut."
        )
