"""The short dipole."""

from dataclasses import dataclass

from beamstudio.model.element_kinds.dipole import wire_across, wire_pattern
from beamstudio.model.element_kinds.kind import ElementKind
from beamstudio.model.element_patterns import AxialPattern
from beamstudio.model.target import Target
from beamstudio.model.value import FloatArray


@dataclass(frozen=True)
class ShortDipole(ElementKind):
    """A current along the axis, far shorter than a wavelength.

    Its directivity is 1.5 sin^2 t, at an angle t from the axis (Balanis 2016, Antenna Theory).
    """

    settings = ("axis",)

    @staticmethod
    def automatic_axis(positions: FloatArray, target: Target) -> FloatArray:
        return wire_across(target)

    def pattern(self, rotation: FloatArray, wavelength_m: float) -> AxialPattern:
        return wire_pattern(rotation[:, 2], 0.0, 1.5**0.5)
