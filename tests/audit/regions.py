"""Where sidelobes count, from the rules in docs/conventions.md."""

from dataclasses import dataclass

import numpy as np

from tests.audit.far_field import direction_of, unit

THIN = 0.1
UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False)
class Cut:
    """A circle through the target, which is at offset 0. `ends` are those of a half circle."""

    centre: np.ndarray
    ahead: np.ndarray
    aside: np.ndarray
    ends: tuple[float, float] | None = None

    def at(self, offsets):
        offsets = np.asarray(offsets)[..., None]
        return self.centre + np.cos(offsets) * self.ahead + np.sin(offsets) * self.aside

    def offset_of(self, directions):
        return np.arctan2(directions @ self.aside, directions @ self.ahead)

    def halved(self, normal):
        normal = facing(normal, self.ahead)
        middle = float(self.offset_of(normal))
        return Cut(self.centre, self.ahead, self.aside, (middle - np.pi / 2, middle + np.pi / 2))


@dataclass(frozen=True, eq=False)
class Sphere:
    """Every direction, or those on the side of `normal`."""

    normal: np.ndarray | None = None

    def holds(self, directions):
        if self.normal is None:
            return np.ones(directions.shape[:-1], bool)
        return directions @ self.normal >= -1e-9

    def nearest(self, directions):
        if self.normal is None:
            return unit(directions)
        below = np.minimum(directions @ self.normal, 0)
        return unit(directions - below[..., None] * self.normal)


def facing(normal, direction):
    height = normal @ direction
    return normal * np.sign(height if abs(height) > 1e-9 else normal[np.abs(normal).argmax()])


def principal_axes(positions):
    """The axes as rows, longest first, and the array's extent along each."""
    axes = np.linalg.svd(positions - positions.mean(axis=0))[2]
    extents = np.ptp(positions @ axes.T, axis=0)
    order = np.argsort(-extents)
    return axes[order], extents[order]


def principal_planes(target):
    """Unit vectors at the target, towards rising azimuth and rising elevation."""
    return (
        direction_of(target.azimuth_deg + 90, 0),
        direction_of(target.azimuth_deg, target.elevation_deg + 90),
    )


def has_conical_lobes(field, thinner_than=1e-4):
    """Whether the pattern is the same all round a line."""
    axes, extents = principal_axes(field.positions)
    along = field.element.kind == "isotropic" or abs(field.axis @ axes[0]) > 1 - 1e-6
    return bool(extents[1] < thinner_than and along)


def mirror_plane(field):
    """The normal, on the beam's side, of the plane whose two sides the array cannot tell apart."""
    axes, extents = principal_axes(field.positions)
    if extents[1] < THIN:
        off_axis = field.target - axes[0] * (axes[0] @ field.target)
        return unit(off_axis) if np.linalg.norm(off_axis) > 1e-6 else None
    return facing(axes[2], field.target) if extents[2] < THIN else None


def region_of(design, field):
    axes, extents = principal_axes(field.positions)
    mirror = None if design.count_mirror else mirror_plane(field)
    in_one_plane = has_conical_lobes(field, THIN / 2)
    if design.region == "hemisphere" and not in_one_plane:
        ground = axes[2] if 1e-9 < extents[1] > 10 * extents[2] else UP
        return Sphere(facing(ground, field.target))
    if extents[1] < THIN:
        if design.region == "sphere" and not in_one_plane:
            return Sphere(mirror)
        cut = _plane_of_line_and_beam(axes[0], field.target, design.target)
        return cut if mirror is None else cut.halved(mirror)
    if design.region == "sphere" or (design.region == "auto" and design.target.elevation_deg):
        return Sphere(mirror)
    if abs(design.target.elevation_deg) == 90:
        cut = Cut(np.zeros(3), field.target, principal_planes(design.target)[1])
    else:
        centre = UP * field.target
        cut = Cut(centre, field.target - centre, np.cross(UP, field.target))
    if mirror is not None and abs(mirror @ unit(np.cross(cut.ahead, cut.aside))) < np.sqrt(0.5):
        return cut.halved(mirror)
    return cut


def _plane_of_line_and_beam(axis, beam, target):
    aside = unit(axis - beam * (axis @ beam))
    lean = max((aside @ way for way in principal_planes(target)), key=abs)
    return Cut(np.zeros(3), beam, aside * np.sign(lean))
