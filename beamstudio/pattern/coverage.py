"""Whether imported patterns cover the directions that a beam is about."""

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable
from beamstudio.model.interpolation import TableField
from beamstudio.model.target import Target, angles_deg
from beamstudio.model.value import BoolArray
from beamstudio.pattern.grid import grid_of, step_for
from beamstudio.pattern.region import Region

_COVERAGE_SAMPLES = 719
_SAMPLES_PER_LOBE = 2


def check_coverage(field: TableField, region: Region, target: Target) -> None:
    """Refuse a table that lacks the target, or a cut that lacks the region."""
    if field.is_cut and not covered(field, region).all():
        raise InputError(
            f"{name_of(field.table)} is a single cut ({extent_of(field)}), and this design's "
            "sidelobes are measured in other directions too. Import a pattern over the sphere."
        )
    check_covers_target(field, target)


def check_covers_target(field: TableField, target: Target) -> None:
    if not field.covers(target.direction[None])[0]:
        theta, phi = angles_in(field, target)
        raise InputError(
            f"{name_of(field.table)} covers {extent_of(field)}, which leaves out the beam at theta "
            f"{theta:g}°, phi {phi:g}°."
        )


def angles_in(field: TableField, target: Target) -> tuple[float, float]:
    """The target's theta and phi in the table's own frame."""
    azimuth, elevation = np.round(angles_deg(target.direction @ field.rotation), 6)
    return 90 - elevation, azimuth % 360


def table_warnings(field: TableField, region: Region, aperture: float) -> list[str]:
    """`aperture` is the size, in wavelengths, of all that shapes the tabulated pattern."""
    name, warnings = name_of(field.table), []
    if field.is_cut:
        warnings.append(f"{name} is a single cut, so it says nothing of the directivity.")
    elif not covered(field, region).all():
        warnings.append(f"{name} covers {extent_of(field)}. Elsewhere the field is taken as zero.")
    step = max(field.theta.step, field.phi.step)
    needed = np.degrees(1 / (_SAMPLES_PER_LOBE * max(aperture, 0.5)))
    if step > needed:
        warnings.append(
            f"{name} has steps of {step:g}°, too coarse to give this array's sidelobes exactly. "
            f"Export it in steps of {needed:.2g}° or less."
        )
    return warnings


def name_of(table: PatternTable) -> str:
    return f"The pattern from {table.source}" if table.source else "The imported pattern"


def extent_of(field: TableField) -> str:
    parts = []
    for name, sweep in (("theta", field.theta), ("phi", field.phi)):
        if sweep.is_cut:
            parts.append(f"{name} {' and '.join(f'{angle % 360:g}°' for angle in sweep.angles)}")
        else:
            lap = 360 if sweep.stop > 360 else 0
            parts.append(f"{name} {sweep.start - lap:g}° to {sweep.stop - lap:g}°")
    return ", ".join(parts)


def covered(field: TableField, region: Region) -> BoolArray:
    return field.covers(grid_of(region, step_for(region, _COVERAGE_SAMPLES)).directions)
