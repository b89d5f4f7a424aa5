"""Operations on unit vectors, and the shape of a set of positions."""

from dataclasses import dataclass

import numpy as np

from beamstudio.model.value import FloatArray

_THIN = 0.1
_ROUNDING = 1e-9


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


def form_of(positions: FloatArray) -> Form:
    """Judge by the extents along the principal axes; under a tenth counts as thin."""
    centred = positions - positions.mean(axis=0)
    axes = np.linalg.eigh(centred.T @ centred)[1].T
    spans = np.ptp(centred @ axes.T, axis=0)
    order = np.argsort(-spans, kind="stable")
    axes, spans = axes[order], spans[order]
    straight = spans[1] < _THIN * spans[0]
    flat = spans[2] < _THIN * spans[1] and spans[1] > _ROUNDING * spans[0]
    return Form(axes[0] if straight else None, axes[2] if flat else None, spans)


def aperture_of(positions: FloatArray) -> float:
    """The diameter of a ball that holds the positions."""
    centre = (positions.min(axis=0) + positions.max(axis=0)) / 2
    return 2 * float(np.linalg.norm(positions - centre, axis=1).max())
