"""Where sidelobes count: a cut or the sphere, halved for a straight or flat array."""

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from beamstudio.model.array import Array
from beamstudio.model.beam import Beam
from beamstudio.model.element_patterns import AxialPattern
from beamstudio.model.geometry import (
    Form,
    angle_between,
    cross,
    form_of,
    normalised,
    tangents,
    wrapped,
)
from beamstudio.model.target import Target, unit_vectors
from beamstudio.model.value import BoolArray, FloatArray

THIN_WAVELENGTHS = 0.1
_STRAIGHT_WAVELENGTHS = 1e-4
"""Nodes this far off a line change its pattern by less than -70 dB."""
_NEARLY_LEVEL = 0.1
_LEVEL_GROUND = np.cos(np.radians(20))
_EDGE = 1e-9


class CutAngle(Enum):
    """The angle by which a cut is shown; the value is its label."""

    AZIMUTH = "Azimuth"
    ELEVATION = "Elevation"
    FROM_BEAM = "Angle from the beam"


@dataclass(frozen=True, eq=False)
class Cut:
    """A circle of directions, ``centre + cos(t) ahead + sin(t) aside``, with the target at t = 0.

    Offsets t from `start` to `stop`, in radians, belong to the region. `angle` is the
    one that is displayed, and `target_deg` is its value at the target.
    """

    centre: FloatArray
    ahead: FloatArray
    aside: FloatArray
    start: float = -np.pi
    stop: float = np.pi
    angle: CutAngle = CutAngle.FROM_BEAM
    target_deg: float = 0.0

    @property
    def halved(self) -> bool:
        return self.stop - self.start < 2 * np.pi - _EDGE

    @property
    def middle(self) -> float:
        """The offset halfway between the ends; on a halved cut, that of broadside."""
        return (self.start + self.stop) / 2

    def directions(self, offsets: FloatArray) -> FloatArray:
        turn = np.asarray(offsets)[..., None]
        return self.centre + np.cos(turn) * self.ahead + np.sin(turn) * self.aside

    def offsets(self, directions: FloatArray) -> FloatArray:
        """The offsets of the nearest directions on the circle."""
        return np.arctan2(directions @ self.aside, directions @ self.ahead)

    def contains(self, directions: FloatArray) -> BoolArray:
        half = (self.stop - self.start) / 2
        return np.abs(wrapped(self.offsets(directions) - self.middle)) <= half + _EDGE


@dataclass(frozen=True, eq=False)
class Sphere:
    """Every direction, or those on the side of a flat array to which `normal` points."""

    target: FloatArray
    normal: FloatArray | None = None

    @property
    def halved(self) -> bool:
        return self.normal is not None

    def offsets(self, directions: FloatArray) -> FloatArray:
        """Angles from the target, in radians."""
        return angle_between(directions, self.target)

    def contains(self, directions: FloatArray) -> BoolArray:
        if self.normal is None:
            return np.ones(directions.shape[:-1], bool)
        return directions @ self.normal >= -_EDGE


Region = Cut | Sphere


def principal_directions(target: Target) -> tuple[FloatArray, FloatArray]:
    """Unit vectors at the target towards rising azimuth and rising elevation."""
    return (
        unit_vectors(target.azimuth_deg + 90, 0.0),
        unit_vectors(target.azimuth_deg, target.elevation_deg + 90),
    )


def azimuth_cut(target: Target) -> Cut:
    """The circle of constant elevation through the target."""
    centre = target.direction * [0, 0, 1]
    ahead = target.direction - centre
    aside = cross(np.eye(3)[2], ahead)
    return Cut(centre, ahead, aside, angle=CutAngle.AZIMUTH, target_deg=target.azimuth_deg)


def elevation_cut(target: Target) -> Cut:
    """The great circle through the target and the zenith; it runs on past 90 degrees."""
    upward = principal_directions(target)[1]
    return Cut(
        np.zeros(3),
        target.direction,
        upward,
        angle=CutAngle.ELEVATION,
        target_deg=target.elevation_deg,
    )


def cross_cut(target: Target) -> Cut:
    """The great circle through the target at right angles to the elevation cut."""
    if target.elevation_deg == 0:
        return azimuth_cut(target)
    return Cut(np.zeros(3), target.direction, principal_directions(target)[0])


def choose_region(array: Array, beam: Beam) -> tuple[Region, list[str]]:
    """The beam's region, with notes on what was decided for the user."""
    target, form = beam.target, electrical_form(array, beam)
    if beam.region == "hemisphere" and not _has_nearly_conical_lobes(array, beam):
        ground = _ground_normal(array, beam)
        note = "The array stands on the ground, so only the half on the beam's side is counted."
        return Sphere(target.direction, facing(ground, target.direction)), [note]
    if form.axis is not None:
        return _line_region(array, beam, form, form.axis)
    normal = None if beam.count_mirror else form.normal
    if beam.region == "sphere" or (beam.region == "auto" and target.elevation_deg != 0):
        if normal is None:
            return Sphere(target.direction), []
        sphere = Sphere(target.direction, facing(normal, target.direction))
        return sphere, [_mirror_note("flat", form.spans[2], beam)]
    cut, notes = azimuth_cut(target), []
    if abs(target.elevation_deg) == 90:
        cut = elevation_cut(target)
        notes.append("There is no azimuth cut through a pole, so the elevation cut is used.")
    # The mirror image lies on the cut only if the cut stands across the array's plane.
    if normal is not None and abs(normal @ normalised(cross(cut.ahead, cut.aside))) < np.sqrt(0.5):
        return _halved(cut, normal), [*notes, _mirror_note("flat", form.spans[2], beam)]
    return cut, notes


def electrical_form(array: Array, beam: Beam) -> Form:
    """The nodes that are on are straight, or flat, if thinner than a tenth of a wavelength."""
    return form_of(_positions(array, beam), THIN_WAVELENGTHS)


def has_conical_lobes(array: Array, beam: Beam) -> bool:
    """Whether the pattern is the same all round a line's axis, so that one plane shows it all."""
    return _is_axial(array, beam, _STRAIGHT_WAVELENGTHS)


def _has_nearly_conical_lobes(array: Array, beam: Beam) -> bool:
    """On the sphere, the ripple along such a main lobe's cone would pass for sidelobes."""
    return _is_axial(array, beam, THIN_WAVELENGTHS / 2)


def _is_axial(array: Array, beam: Beam, thickness: float) -> bool:
    form = electrical_form(array, beam)
    if form.axis is None or form.spans[1] >= thickness or array.coupling == "imported":
        return False
    pattern = array.element.pattern(array.rotations[0], beam.wavelength_m)
    if pattern is None:
        return True
    along_the_line = np.abs(array.rotations[:, :, 2] @ form.axis).min() > 1 - 1e-6
    return isinstance(pattern, AxialPattern) and bool(along_the_line)


def may_stand_on_ground(array: Array, beam: Beam) -> bool:
    """Whether the whole sphere counts only because a level field is surveyed in height."""
    normal = form_of(_positions(array, beam)).normal
    level = normal is not None and abs(normal[2]) > _LEVEL_GROUND
    on_sphere = beam.region == "sphere" or (
        beam.region == "auto" and beam.target.elevation_deg != 0
    )
    return (
        level
        and on_sphere
        and not beam.count_mirror
        and electrical_form(array, beam).normal is None
    )


def _positions(array: Array, beam: Beam) -> FloatArray:
    return array.layout.positions_m[array.layout.enabled] / beam.wavelength_m


def _ground_normal(array: Array, beam: Beam) -> FloatArray:
    normal = form_of(_positions(array, beam)).normal
    return np.eye(3)[2] if normal is None else normal


def facing(normal: FloatArray, direction: FloatArray) -> FloatArray:
    """The normal on that direction's side of its plane."""
    height = normal @ direction
    side = height if abs(height) > _EDGE else normal[np.argmax(np.abs(normal))]
    return normal * np.sign(side)


def _line_region(
    array: Array, beam: Beam, form: Form, axis: FloatArray
) -> tuple[Region, list[str]]:
    cut, notes = _line_cut(axis, beam.target), []
    mirror = cross(axis, cross(cut.ahead, cut.aside))
    on_cut = beam.region in ("auto", "cut") or _has_nearly_conical_lobes(array, beam)
    if on_cut and beam.region not in ("auto", "cut"):
        notes.append(
            "A line's lobes are cones, so they are measured in the plane of line and beam."
        )
    if beam.count_mirror:
        return (cut if on_cut else Sphere(beam.target.direction)), notes
    notes.append(_mirror_note("straight", form.spans[1], beam))
    if on_cut:
        return _halved(cut, mirror), notes
    return Sphere(beam.target.direction, facing(normalised(mirror), beam.target.direction)), notes


def _line_cut(axis: FloatArray, target: Target) -> Cut:
    plane = cross(axis, target.direction)
    for cut in (cross_cut(target), elevation_cut(target)):
        if np.linalg.norm(plane) < 1e-6 or abs(normalised(plane) @ cut.aside) < 1e-9:
            return cut
    aside = normalised(cross(plane, target.direction))
    sideways, upward = principal_directions(target)
    lean = max(aside @ sideways, aside @ upward, key=abs)
    aside = aside * np.sign(lean)
    if target.elevation_deg == 0 and abs(aside @ upward) < _NEARLY_LEVEL:
        return Cut(
            np.zeros(3),
            target.direction,
            aside,
            angle=CutAngle.AZIMUTH,
            target_deg=target.azimuth_deg,
        )
    return Cut(np.zeros(3), target.direction, aside)


def _halved(cut: Cut, mirror: FloatArray) -> Cut:
    """The half of the circle on the target's side of the plane whose normal is `mirror`."""
    ahead, aside = mirror @ cut.ahead, mirror @ cut.aside
    middle = float(np.arctan2(aside * np.copysign(1, ahead), abs(ahead)))
    start, stop = middle - np.pi / 2, middle + np.pi / 2
    return replace(cut, start=start, stop=stop)


def _mirror_note(form: str, thickness: float, beam: Beam) -> str:
    nearly = f"nearly {form} ({thickness * beam.wavelength_m:.3g} m thick)"
    return (
        f"The array is {nearly if thickness > 1e-6 else form}, so the beam's mirror image is not "
        "counted as a sidelobe and the region is halved."
    )


def rim_of(normal: FloatArray) -> Cut:
    """The great circle that bounds a hemisphere."""
    return Cut(np.zeros(3), *tangents(normal))
