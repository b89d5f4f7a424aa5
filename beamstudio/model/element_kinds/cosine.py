"""The cosine element."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np

from beamstudio.model.element_kinds.kind import ElementKind
from beamstudio.model.element_patterns import AxialPattern
from beamstudio.model.geometry import broadside_of
from beamstudio.model.imported import PatternTable
from beamstudio.model.target import Target
from beamstudio.model.value import FloatArray

if TYPE_CHECKING:
    from beamstudio.model.element import Element


@dataclass(frozen=True)
class Cosine(ElementKind):
    """A field of cos^n t at an angle t from the axis, nothing behind, and no polarisation.

    With n the `exponent`, its directivity is 2 (2 n + 1) cos^(2 n) t, whose mean over the sphere
    is 1.
    """

    exponent: float

    settings = ("axis", "exponent")

    @classmethod
    def described_by(
        cls, element: "Element", wavelength_m: float, table: PatternTable | None
    ) -> Self:
        return cls(element.exponent)

    @staticmethod
    def automatic_axis(positions: FloatArray, target: Target) -> FloatArray:
        """Broadside to a flat or straight array, on the beam's side; else along the beam."""
        broadside = broadside_of(positions, target.direction) if len(positions) else None
        return target.direction if broadside is None else broadside

    def pattern(self, rotation: FloatArray, wavelength_m: float) -> AxialPattern:
        size = np.sqrt(self.exponent) / 2
        return AxialPattern(rotation[:, 2], self._amplitude, size, polarised=False)

    def _amplitude(self, cosine: FloatArray) -> FloatArray:
        peak = np.sqrt(2 * (2 * self.exponent + 1))
        return np.where(cosine > -1e-12, peak * np.abs(cosine) ** self.exponent, 0.0)
