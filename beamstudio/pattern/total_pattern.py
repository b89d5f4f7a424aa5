"""A solver's pattern of the whole array, and the directions in which it can be compared."""

from dataclasses import replace

import numpy as np

from beamstudio.manifolds.tabulated import SharedPatternManifold, total_manifold
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import cross
from beamstudio.model.imported import PatternTable
from beamstudio.model.interpolation import TableField
from beamstudio.model.target import Target, unit_vectors
from beamstudio.pattern.coverage import check_covers_target, covered, current_solver_data
from beamstudio.pattern.region import Cut, Region, Sphere, azimuth_cut, choose_region, elevation_cut

_SEPARATE_CUTS_DEG = 30
_TRIM_STEPS = 3600


def total_pattern(design: Design) -> tuple[SharedPatternManifold, Region]:
    """The imported pattern as one port, with the design's region or as much as the file has."""
    table = current_solver_data(design).total
    if table is None:
        raise InputError("No pattern of the whole array has been imported.")
    region = choose_region(design)[0]
    positions = design.layout.positions_m / design.wavelength_m
    choices = [total_manifold(part, positions) for part in _parts(table)]
    target = design.target.direction[None]
    manifold = max(
        choices,
        key=lambda each: (each.pattern.covers(target)[0], covered(each.pattern, region).mean()),
    )
    field = manifold.pattern
    check_covers_target(field, design)
    if covered(field, region).all() or (isinstance(region, Sphere) and not field.is_cut):
        return manifold, region
    mostly_there = isinstance(region, Cut) and covered(field, region).mean() > 0.05
    cut = region if isinstance(region, Cut) and mostly_there else _own_cut(field, design.target)
    within = region if mostly_there or isinstance(region, Sphere) else cut
    return manifold, _trimmed(cut, field, within)


def _parts(table: PatternTable) -> list[PatternTable]:
    """The table; or its cuts, if they lie too far apart to say anything of what is between."""
    thetas, phis = table.theta_deg, table.phi_deg
    if len(thetas) < len(phis) and np.diff(thetas).min(initial=360) >= _SEPARATE_CUTS_DEG:
        return [
            replace(
                table, theta_deg=thetas[at], e_theta=table.e_theta[:, at], e_phi=table.e_phi[:, at]
            )
            for at in np.eye(len(thetas), dtype=bool)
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
