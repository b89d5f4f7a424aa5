"""The centre-fed wire dipole."""

from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Self

import numpy as np

from beamstudio.model.element_kinds.kind import ElementKind
from beamstudio.model.element_patterns import AxialPattern
from beamstudio.model.imported import PatternTable
from beamstudio.model.target import Target
from beamstudio.model.value import FloatArray

if TYPE_CHECKING:
    from beamstudio.model.element import Element

_QUADRATURE_POINTS = 48


@dataclass(frozen=True)
class Dipole(ElementKind):
    """A straight round wire along the axis, `length_m` from tip to tip, fed at its centre.

    Its current is sinusoidal. With L the length in wavelengths and t the angle from the wire, the
    field is in proportion to (cos(pi L cos t) - cos(pi L)) / sin t (Balanis 2016, Antenna Theory).
    """

    length_m: float
    radius_m: float

    settings = ("axis", "length_wavelengths", "radius_wavelengths", "source_ohm")
    lengths = ("length_wavelengths", "radius_wavelengths")
    like_a_dipole = True

    @classmethod
    def described_by(
        cls, element: "Element", wavelength_m: float, table: PatternTable | None
    ) -> Self:
        return cls(
            element.length_wavelengths * wavelength_m, element.radius_wavelengths * wavelength_m
        )

    @staticmethod
    def automatic_axis(positions: FloatArray, target: Target) -> FloatArray:
        return wire_across(target)

    def pattern(self, rotation: FloatArray, wavelength_m: float) -> AxialPattern:
        length = self.length_m / wavelength_m
        return wire_pattern(rotation[:, 2], length, _mean_square(length) ** -0.5)


def wire_across(target: Target) -> FloatArray:
    """Upright for a beam near the horizon; else x or y, whichever is more across the beam."""
    if abs(target.elevation_deg) < 45:
        return np.eye(3)[2]
    azimuth = np.radians(target.azimuth_deg)
    return np.eye(3)[1 if abs(np.cos(azimuth)) >= abs(np.sin(azimuth)) else 0]


def wire_pattern(axis: FloatArray, length: float, scale: float = 1.0) -> AxialPattern:
    """The field of a sinusoidal current `length` wavelengths long; for 0, `scale` times sin t."""
    return AxialPattern(axis, partial(_amplitude, length, scale), length, polarised=True)


def _amplitude(length: float, scale: float, cosine: FloatArray) -> FloatArray:
    # The class's formula over (pi L)^2 / 2, as a product that has no 0/0 along the wire.
    return (
        scale
        * np.sqrt(1 - cosine**2)
        * np.sinc(length * (1 + cosine) / 2)
        * np.sinc(length * (1 - cosine) / 2)
    )


@lru_cache(maxsize=64)
def _mean_square(length: float) -> float:
    cosines, shares = np.polynomial.legendre.leggauss(_QUADRATURE_POINTS)
    return float(shares @ _amplitude(length, 1.0, cosines) ** 2 / 2)
