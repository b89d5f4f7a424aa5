"""The isotropic element."""

from dataclasses import dataclass

from beamstudio.model.element_kinds.kind import ElementKind
from beamstudio.model.value import FloatArray


@dataclass(frozen=True)
class Isotropic(ElementKind):
    """A point with a directivity of 1 in every direction, and no polarisation."""

    like_a_dipole = True

    def pattern(self, rotation: FloatArray, wavelength_m: float) -> None:
        return None
