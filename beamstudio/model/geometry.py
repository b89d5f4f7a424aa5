"""Operations on unit vectors, and the shape of a set of positions."""

from dataclasses import dataclass

import numpy as np

from beamstudio.model.value import FloatArray

_THIN = 0.1
_ROUNDING = 1e-9
_GRAZING = np.sin(np.radians(5))


def normalised(vectors: FloatArray) -> FloatArray:
    return vectors / np.sqrt(np.einsum("...i,...i", vectors, vectors))[..., None]


def cross(first: FloatArray, second: FloatArray) -> FloatArray:
    """As `numpy.cross`, without its overhead on small input."""
    return (
        first[..., [1, 2, 0]] * second[..., [2, 0, 1]]
        - first[..., [2, 0, 1]] * second[..., [1, 2, 0]]
    )


def tangents(directions: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Two unit vectors that complete each direction to a right-handed frame."""
    least_aligned = np.eye(3)[np.argmin(np.abs(directions), axis=-1)]
    first = normalised(cross(least_aligned, directions))
    return first, cross(directions, first)


def frame_about(pole: FloatArray) -> FloatArray:
    """Three orthonormal rows, the last being `pole`."""
    return np.array([*tangents(pole), pole])


def circle_about(centre: FloatArray, radius: FloatArray | float, turns: FloatArray) -> FloatArray:
    """Directions `radius` radians from `centre`, at bearings that broadcast with the radius."""
    first, second = tangents(centre)
    away, turn = np.asarray(radius)[..., None], turns[..., None]
    return np.cos(away) * centre + np.sin(away) * (np.cos(turn) * first + np.sin(turn) * second)


def angle_between(directions: FloatArray, other: FloatArray) -> FloatArray:
    """In radians, accurate for small angles too."""
    return 2 * np.arctan2(
        np.linalg.norm(directions - other, axis=-1), np.linalg.norm(directions + other, axis=-1)
    )


def wrapped(angles: FloatArray) -> FloatArray:
    """Radians brought into -pi..pi."""
    return (angles + np.pi) % (2 * np.pi) - np.pi


def fibonacci_sphere(count: int, lowest: float = -1.0) -> FloatArray:
    """Directions of equal solid angle on the cap above the height `lowest`."""
    index = np.arange(count)
    height = 1 - (1 - lowest) * (index + 0.5) / count
    turn = np.pi * (3 - np.sqrt(5)) * index
    radius = np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn), height])


@dataclass(frozen=True, eq=False)
class Form:
    """The `axis` of a straight array and the `normal` of a flat one, where they exist."""

    axis: FloatArray | None
    normal: FloatArray | None
    spans: FloatArray


def form_of(positions: FloatArray, thickness: float | None = None) -> Form:
    """Judge by the extents along the principal axes.

    An extent is thin if it is under `thickness`; by default, under a tenth of the next larger one.
    """
    centred = positions - positions.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1].T
    spans = np.ptp(centred @ axes.T, axis=0)
    order = np.argsort(-spans, kind="stable")
    axes, spans = axes[order], spans[order]
    thin = _THIN * spans[:2] if thickness is None else np.minimum(thickness, spans[:2] / 2)
    straight = spans[1] < thin[0]
    flat = spans[2] < thin[1] and spans[1] > _ROUNDING * spans[0]
    return Form(axes[0] if straight else None, axes[2] if flat else None, spans)


def aperture_of(positions: FloatArray) -> float:
    """The diameter of a ball that holds the positions."""
    centre = (positions.min(axis=0) + positions.max(axis=0)) / 2
    return 2 * float(np.linalg.norm(positions - centre, axis=1).max())


def broadside_of(positions: FloatArray, target: FloatArray) -> FloatArray | None:
    """The direction at right angles to a flat or straight array that is nearest to the target.

    None for any other array, and for a target that grazes the array.
    """
    form = form_of(positions)
    if form.axis is not None:
        facing = target - form.axis * (form.axis @ target)
    elif form.normal is not None:
        facing = form.normal * (form.normal @ target)
    else:
        return None
    return normalised(facing) if np.linalg.norm(facing) > _GRAZING else None


def spherical_basis(directions: FloatArray) -> FloatArray:
    """The theta and phi unit vectors, (directions, 2, 3). At a pole, phi is 0."""
    x, y, z = directions.T
    return basis_at(np.arctan2(np.hypot(x, y), z), np.arctan2(y, x))


def basis_at(theta: FloatArray, phi: FloatArray) -> FloatArray:
    """The theta and phi unit vectors at angles in radians, (angles, 2, 3)."""
    down = [np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)]
    return np.moveaxis(np.array([down, [-np.sin(phi), np.cos(phi), 0 * phi]]), -1, 0)


def rotation_onto(axis: FloatArray) -> FloatArray:
    """The matrix of the smallest rotation that takes +z to `axis`; for -z, half a turn about x."""
    x, y, z = axis
    if z < -1 + 1e-12:
        return np.diag([1.0, -1.0, -1.0])
    twist = x * y / (1 + z)
    return np.array(
        [[1 - x * x / (1 + z), -twist, x], [-twist, 1 - y * y / (1 + z), y], [-x, -y, z]]
    )


def rotations_by(angles_deg: FloatArray) -> FloatArray:
    """Matrices, (count, 3, 3), of rotations about the fixed x, y and z axes in that order."""
    from scipy.spatial.transform import Rotation

    # Rounding makes quarter turns exact.
    return np.round(Rotation.from_euler("xyz", np.array(angles_deg), degrees=True).as_matrix(), 15)


def axis_words(axis: FloatArray) -> str:
    """A unit vector for a message: x, -z, or its three components."""
    nearest = int(np.argmax(np.abs(axis)))
    if abs(axis[nearest]) > 1 - 1e-6:
        return ("-" if axis[nearest] < 0 else "") + "xyz"[nearest]
    return f"({', '.join(f'{part:z.2f}' for part in axis)})"
