"""Element patterns that are symmetric about an axis."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from beamstudio.model.value import FloatArray


@dataclass(frozen=True, eq=False)
class AxialPattern:
    """A field pattern as a function of the cosine of the angle from `axis`.

    `size` is the aperture, in wavelengths, of a source with as much angular detail.
    """

    axis: FloatArray
    amplitude: Callable[[FloatArray], FloatArray]
    size: float

    def __call__(self, directions: FloatArray) -> FloatArray:
        return self.amplitude(np.clip(directions @ self.axis, -1, 1))


def dipole_pattern(axis: FloatArray, length: float) -> AxialPattern:
    """A thin wire, `length` wavelengths long, with a sinusoidal current; 0 is a short dipole."""
    return AxialPattern(axis, partial(_dipole, length), length)


def cosine_pattern(boresight: FloatArray, exponent: float) -> AxialPattern:
    """cos^exponent ahead of the boresight, and nothing behind."""
    return AxialPattern(boresight, partial(_cosine, exponent), np.sqrt(exponent) / 2)


def _dipole(length: float, cosine: FloatArray) -> FloatArray:
    # (cos(pi L c) - cos(pi L)) / sin, as a product that has no 0/0 along the wire.
    return (
        np.sqrt(1 - cosine**2)
        * np.sinc(length * (1 + cosine) / 2)
        * np.sinc(length * (1 - cosine) / 2)
    )


def _cosine(exponent: float, cosine: FloatArray) -> FloatArray:
    return np.where(cosine > -1e-12, np.abs(cosine) ** exponent, 0.0)
