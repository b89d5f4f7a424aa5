"""What every kind of element provides."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from beamstudio.model.element_patterns import ElementPattern
from beamstudio.model.imported import PatternTable
from beamstudio.model.target import Target
from beamstudio.model.value import FloatArray

if TYPE_CHECKING:
    from beamstudio.model.element import Element


class ElementKind(ABC):
    """An antenna in its own frame, whose axis is +z. Its sizes are in metres.

    `settings` names the fields of `Element` that it reads, and `lengths` those of them that are
    in wavelengths. If it is `like_a_dipole`, wire dipoles stand for it without a warning.
    """

    settings: ClassVar[tuple[str, ...]] = ()
    lengths: ClassVar[tuple[str, ...]] = ()
    like_a_dipole: ClassVar[bool] = False

    @classmethod
    def described_by(
        cls, element: "Element", wavelength_m: float, table: PatternTable | None
    ) -> Self:
        """The antenna that the user's settings describe. `table` is the imported pattern."""
        return cls()

    @staticmethod
    def automatic_axis(positions: FloatArray, target: Target) -> FloatArray:
        """Where the axis points if the user leaves it to us."""
        return np.eye(3)[2]

    @abstractmethod
    def pattern(self, rotation: FloatArray, wavelength_m: float) -> ElementPattern | None:
        """The far field, with the antenna's own axes along the columns of `rotation`.

        None stands for the same field in every direction.
        """
