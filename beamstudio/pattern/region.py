"""Where sidelobes count: a cut or the sphere, halved for a straight or flat array."""

from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from beamstudio.model.beam import Beam
from beamstudio.model.geometry import angle_between, cross, form_of, normalised, tangents, wrapped
from beamstudio.model.layout import Layout
from beamstudio.model.target import Target, unit_vectors
from beamstudio.model.value import BoolArray, FloatArray

_THIN = 0.1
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

    def directions(self, offsets: FloatArray) -> FloatArray:
        turn = np.asarray(offsets)[..., None]
        return self.centre + np.cos(turn) * self.ahead + np.sin(turn) * self.aside

    def offsets(self, directions: FloatArray) -> FloatArray:
        """The offsets of the nearest directions on the circle."""
        return np.arctan2(directions @ self.aside, directions @ self.ahead)

    def contains(self, directions: FloatArray) -> BoolArray:
        middle, half = (self.start + self.stop) / 2, (self.stop - self.start) / 2
        return np.abs(wrapped(self.offsets(directions) - middle)) <= half + _EDGE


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


def choose_region(layout: Layout, beam: Beam) -> tuple[Region, list[str]]:
    """The beam's region, with notes on what was decided for the user."""
    target = beam.target
    form = form_of(layout.positions_m[layout.enabled] / beam.wavelength_m)
    notes: list[str] = []
    # About an electrically thin line every lobe is a cone, and one plane shows them all.
    conical = form.axis is not None and form.spans[1] < 0.05
    if form.axis is not None and (beam.region != "sphere" or conical):
        if beam.region == "sphere":
            notes.append(
                "A line's lobes are cones, so they are measured in the plane of line and beam."
            )
        cut = _line_cut(form.axis, target)
        mirror = cross(form.axis, cross(cut.ahead, cut.aside))
        if beam.count_mirror:
            return cut, notes
        return _halved(cut, mirror), [*notes, _mirror_note("straight", form.spans[1], beam)]
    normal = None if beam.count_mirror else form.normal
    if beam.region == "sphere" or (beam.region == "auto" and target.elevation_deg != 0):
        if normal is None:
            return Sphere(target.direction), notes
        facing = normal @ target.direction
        side = facing if abs(facing) > _EDGE else normal[np.argmax(np.abs(normal))]
        sphere = Sphere(target.direction, normal * np.sign(side))
        return sphere, [_mirror_note("flat", form.spans[2], beam)]
    cut = azimuth_cut(target)
    if abs(target.elevation_deg) == 90:
        cut = elevation_cut(target)
        notes.append("There is no azimuth cut through a pole, so the elevation cut is used.")
    # The mirror image lies on the cut only if the cut stands across the array's plane.
    if normal is not None and abs(normal @ normalised(cross(cut.ahead, cut.aside))) < np.sqrt(0.5):
        return _halved(cut, normal), [*notes, _mirror_note("flat", form.spans[2], beam)]
    return cut, notes


def _line_cut(axis: FloatArray, target: Target) -> Cut:
    plane = cross(axis, target.direction)
    for cut in (cross_cut(target), elevation_cut(target)):
        if np.linalg.norm(plane) < 1e-6 or abs(normalised(plane) @ cut.aside) < 1e-9:
            return cut
    aside = normalised(cross(plane, target.direction))
    sideways, upward = principal_directions(target)
    lean = max(aside @ sideways, aside @ upward, key=abs)
    aside = aside * np.sign(lean)
    if target.elevation_deg == 0 and abs(aside @ upward) < _THIN:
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
