"""A solver's pattern of the whole array, and the directions in which it can be compared."""

from dataclasses import replace

import numpy as np

from beamstudio.manifolds.plane_waves import phasors
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.design import Design
from beamstudio.model.element_patterns import TablePattern
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import aperture_of, cross
from beamstudio.model.imported import PatternTable, current_results
from beamstudio.model.interpolation import TableField
from beamstudio.model.target import Target, unit_vectors
from beamstudio.model.value import FloatArray
from beamstudio.pattern.coverage import check_covers_target, covered
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut, Region, Sphere, azimuth_cut, choose_region, elevation_cut

_SEPARATE_CUTS_DEG = 30
_TRIM_STEPS = 3600
_ELEMENT_SIZE = 0.5


class TotalPattern(Problem):
    """The imported pattern as a single port, over the beam's region or as much as the file has.

    Of a file of separate cuts it is one: `field`, or else the first of `total_fields`.
    """

    def __init__(self, design: Design, field: TableField | None = None) -> None:
        positions = design.layout.positions_m / design.wavelength_m
        region, target = choose_region(design.array, design.beam)[0], design.target
        self.field = field or total_fields(design)[0]
        check_covers_target(self.field, target)
        super().__init__(design, region=_covered_part(region, self.field, target))
        size = aperture_of(positions) + _ELEMENT_SIZE
        pattern = TablePattern(self.field, 1.0, size, polarised=False)
        self.manifold = PointSources(np.zeros((1, 3)), pattern)
        self.weights = np.ones(1, complex)


def total_fields(design: Design) -> list[TableField]:
    """The whole array's pattern, or each of its cuts. Those through the beam come first.

    Where sidelobes count in one cut only, and the file has that cut, the others are left out.
    """
    table = current_results(design.solver_data, design.layout, design.frequency_hz).total
    if table is None:
        raise InputError("No pattern of the whole array has been imported.")
    centre = design.layout.positions_m.mean(axis=0) / design.wavelength_m
    region, target = choose_region(design.array, design.beam)[0], design.target
    fields = sorted(
        (_smooth_field(part, centre) for part in _parts(table)),
        key=lambda each: (has_target(each, target), covered(each, region).mean()),
        reverse=True,
    )
    return fields[:1] if _holds_cut(fields[0], region) else fields


def has_target(field: TableField, target: Target) -> bool:
    return bool(field.covers(target.direction[None])[0])


def circle_of(field: TableField) -> FloatArray:
    """Directions in order round the whole circle on which a single cut lies."""
    if field.theta.is_cut:
        cut = azimuth_cut(Target(0, 90 - field.theta.angles[0]))
    else:
        cut = elevation_cut(Target(field.phi.angles[0] % 360, 0))
    return cut.directions(np.linspace(-np.pi, np.pi, 2 * _TRIM_STEPS, endpoint=False))


def _holds_cut(field: TableField, region: Region) -> bool:
    return isinstance(region, Cut) and bool(covered(field, region).mean() > 0.05)


def _covered_part(region: Region, field: TableField, target: Target) -> Region:
    if covered(field, region).all() or (isinstance(region, Sphere) and not field.is_cut):
        return region
    mostly_there = _holds_cut(field, region)
    cut = region if isinstance(region, Cut) and mostly_there else _own_cut(field, target)
    within = region if mostly_there or isinstance(region, Sphere) else cut
    return _trimmed(cut, field, within)


def _smooth_field(table: PatternTable, centre: FloatArray) -> TableField:
    if table.phased:
        table = min(table, _about(table, centre), key=_roughness)
    return TableField(table, degree=5)


def _about(table: PatternTable, centre: FloatArray) -> PatternTable:
    """The same levels with the phase referred to `centre`, about which it may vary more slowly."""
    shift = phasors(-unit_vectors(table.phi_deg, 90 - table.theta_deg[:, None]) @ centre)
    return replace(table, e_theta=table.e_theta * shift, e_phi=table.e_phi * shift)


def _roughness(table: PatternTable) -> float:
    fields = (table.e_theta, table.e_phi)
    return sum(float(np.linalg.norm(np.diff(part, axis=a))) for part in fields for a in (1, 2))


def _parts(table: PatternTable) -> list[PatternTable]:
    """The table; or its cuts, if they lie too far apart to say anything of what is between."""
    thetas, phis = table.theta_deg, table.phi_deg
    if len(thetas) < len(phis) and np.diff(thetas).min(initial=360) >= _SEPARATE_CUTS_DEG:
        return [
            replace(
                table, theta_deg=thetas[at], e_theta=table.e_theta[:, at], e_phi=table.e_phi[:, at]
            )
            for at in np.eye(len(thetas), dtype=bool)[thetas % 180 != 0]
        ]
    if np.diff(phis).min(initial=360) >= _SEPARATE_CUTS_DEG:
        planes = np.round(phis % 180, 3)
        return [
            replace(
                table, phi_deg=phis[at], e_theta=table.e_theta[..., at], e_phi=table.e_phi[..., at]
            )
            for at in np.unique(planes)[:, None] == planes
        ]
    return [table]


def _own_cut(field: TableField, target: Target) -> Cut:
    if field.theta.is_cut:
        return azimuth_cut(target)
    if abs(target.elevation_deg) < 90:
        return elevation_cut(target)
    across = unit_vectors(field.phi.angles[0] + 90, 0.0)
    return Cut(np.zeros(3), target.direction, cross(across, target.direction))


def _trimmed(cut: Cut, field: TableField, within: Region) -> Cut:
    """The arc about the target that the table covers."""
    ends = []
    for end in (-np.pi, np.pi):
        offsets = np.linspace(0, end, _TRIM_STEPS + 1)
        directions = cut.directions(offsets)
        known = np.append(field.covers(directions) & within.contains(directions), False)
        ends.append(offsets[max(int(np.argmin(known)) - 1, 0)])
    return replace(cut, start=ends[0], stop=ends[1])
