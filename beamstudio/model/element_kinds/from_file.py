"""The element whose pattern was imported."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

from beamstudio.model.element_kinds.kind import ElementKind
from beamstudio.model.element_patterns import TablePattern
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable
from beamstudio.model.interpolation import field_of
from beamstudio.model.value import FloatArray

if TYPE_CHECKING:
    from beamstudio.model.element import Element

_LEAST_SIZE = 0.5


@dataclass(frozen=True)
class ImportedElement(ElementKind):
    """A tabulated far field, whose +z is the axis. It is the same at every frequency.

    The table is scaled to a mean power of 1 over the sphere, whatever its unit.
    """

    table: PatternTable | None

    settings = ("axis",)

    @classmethod
    def described_by(
        cls, element: "Element", wavelength_m: float, table: PatternTable | None
    ) -> Self:
        return cls(table)

    def pattern(self, rotation: FloatArray, wavelength_m: float) -> TablePattern:
        if self.table is None:
            raise InputError("The element is 'imported', but has no pattern. Import one first.")
        field = field_of(self.table)
        scale, size = field.mean_power**-0.5, max(field.aperture, _LEAST_SIZE)
        return TablePattern(field.turned(rotation), scale, size, polarised=self.table.phased)
