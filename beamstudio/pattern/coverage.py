"""Whether imported patterns can stand for a design's array, and their interpolation."""

import numpy as np

from beamstudio.coupling.coupled_array import Recent
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable, SolverData
from beamstudio.model.interpolation import TableField
from beamstudio.model.quantities import format_frequency
from beamstudio.model.value import BoolArray
from beamstudio.pattern.grid import grid_of, step_for
from beamstudio.pattern.region import Region, choose_region

_COVERAGE_SAMPLES = 719
_SAMPLES_PER_LOBE = 2

_fields = Recent[TableField]()


def current_solver_data(design: Design) -> SolverData:
    """The design's imported results, if they were made for the array as it is now."""
    data = design.solver_data
    if data is None:
        raise InputError("No solver results have been imported. Import them first.")
    if not design.solver_data_is_stale:
        return data
    positions = design.layout.positions_m
    if len(data.positions_m) != len(positions):
        change = f"they are for {len(data.positions_m)} nodes, and there are now {len(positions)}"
    elif len(moved := np.flatnonzero((data.positions_m != positions).any(axis=1))):
        change = f"node {design.layout.name(moved)} moved after they were imported"
    else:
        then, now = (format_frequency(each.frequency_hz, 10) for each in (data, design))
        change = f"they are for {then}, and the frequency is now {now}"
    raise InputError(
        f"The imported solver results are stale: {change}. Undo that change, solve and import "
        "again, or choose another coupling model."
    )


def field_of(table: PatternTable) -> TableField:
    # The field holds its table, so the id cannot pass to another while it is remembered.
    return _fields.get(id(table), lambda: TableField(table))


def field_for(design: Design, table: PatternTable) -> TableField:
    """The table's field, unless it lacks the directions that the design is about."""
    field = field_of(table)
    if field.is_cut and not covered(field, choose_region(design)[0]).all():
        raise InputError(
            f"{name_of(table)} is a single cut ({extent_of(field)}), and this design's sidelobes "
            "are measured in other directions too. Import a pattern over the sphere."
        )
    check_covers_target(field, design)
    return field


def check_covers_target(field: TableField, design: Design) -> None:
    target = design.target
    if not field.covers(target.direction[None])[0]:
        raise InputError(
            f"{name_of(field.table)} covers {extent_of(field)}, which leaves out the beam at theta "
            f"{90 - target.elevation_deg:g}°, phi {target.azimuth_deg % 360:g}°."
        )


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
            lap = 360 * (sweep.stop > 360)
            parts.append(f"{name} {sweep.start - lap:g}° to {sweep.stop - lap:g}°")
    return ", ".join(parts)


def covered(field: TableField, region: Region) -> BoolArray:
    return field.covers(grid_of(region, step_for(region, _COVERAGE_SAMPLES)).directions)
