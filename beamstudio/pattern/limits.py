"""Refusing at once what would not finish or not fit.

Times are estimates for one core of an ordinary workstation, good to a factor of about three.
"""

import numpy as np

from beamstudio.manifolds.manifold import Manifold
from beamstudio.model.errors import InputError
from beamstudio.model.quantities import format_duration
from beamstudio.pattern.grid import sample_count
from beamstudio.pattern.maxima import TILE, scan_step
from beamstudio.pattern.region import Cut, Region
from beamstudio.pattern.trace import samples_round

MAX_CUT_APERTURE = 200_000
MAX_SPHERE_APERTURE = 2_100
MAX_MATRIX_BYTES = 2e9
MAX_SECONDS = 1200

WHOLE_REACH = 2.0
"""The `reach` of directions that lie anywhere."""

_SCANS_PER_MEASUREMENT = 3
_SECONDS_PER_SAMPLE = 2.5e-7
_GRID_COLUMNS = 16  # a grid and its neighbours weigh as much as a matrix this wide


def scan_seconds(manifold: Manifold, region: Region) -> float:
    """The time to find every lobe once."""
    if isinstance(region, Cut):
        samples, reach = samples_round(manifold.aperture), WHOLE_REACH
    else:
        step = scan_step(manifold.aperture)
        samples, reach = sample_count(region, step), min(TILE * step * np.sqrt(2), WHOLE_REACH)
    return samples * (_SECONDS_PER_SAMPLE + manifold.seconds_each(reach))


def measuring_seconds(manifold: Manifold, region: Region) -> float:
    return _SCANS_PER_MEASUREMENT * scan_seconds(manifold, region)


def check_scan(manifold: Manifold, region: Region) -> None:
    """Refuse a region with too many lobes to measure."""
    size = f"The array is {manifold.aperture:,.0f} wavelengths across"
    if manifold.aperture > MAX_CUT_APERTURE:
        raise InputError(
            f"{size}; the limit is {MAX_CUT_APERTURE:,} on a cut and {MAX_SPHERE_APERTURE:,} on "
            "the sphere. Check the unit and the frequency, or switch off the farthest nodes."
        )
    seconds = measuring_seconds(manifold, region)
    if not isinstance(region, Cut) and manifold.aperture > MAX_SPHERE_APERTURE:
        raise InputError(
            f"{size}, so measuring it on the sphere would take about {format_duration(seconds)}. "
            "Use the region 'cut', or a lower frequency: the sphere takes up to "
            f"{MAX_SPHERE_APERTURE:,} wavelengths."
        )
    check_time(seconds, region, "a lower frequency")


def check_time(seconds: float, region: Region, quicker: str) -> None:
    """Refuse work that would take too long. `quicker` completes "Use ..."."""
    if seconds > MAX_SECONDS:
        raise InputError(
            f"This would take about {format_duration(seconds)}, and the limit is "
            f"{format_duration(MAX_SECONDS)}. {_advice(region, quicker)}"
        )


def check_matrix(rows: int, columns: int, region: Region, smaller: str) -> None:
    """Refuse a complex matrix that would not fit in memory with its working copies."""
    needed = 16.0 * rows * columns
    if needed > MAX_MATRIX_BYTES:
        raise InputError(
            f"This needs {needed / 1e9:,.1f} GB for {rows:,} directions, and the limit is "
            f"{MAX_MATRIX_BYTES / 1e9:g} GB. {_advice(region, smaller)}"
        )


def check_grid(region: Region, step: float, smaller: str = "a lower frequency") -> None:
    check_matrix(sample_count(region, step), _GRID_COLUMNS, region, smaller)


def _advice(region: Region, remedy: str) -> str:
    return f"Use {remedy}." if isinstance(region, Cut) else f"Use the region 'cut', or {remedy}."
