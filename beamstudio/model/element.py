"""The antenna at every node."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from beamstudio.model.element_kinds import Dipole, ElementKind
from beamstudio.model.errors import InputError
from beamstudio.model.settings import Checked, setting
from beamstudio.model.target import Target
from beamstudio.model.value import FloatArray


@dataclass(frozen=True)
class Element(Checked):
    """The antenna at every node.

    One description serves the built-in model, NEC and HFSS, so weights hold in all three. An
    automatic `axis` is chosen for the target `mounted_for`, or else for the design's own.
    """

    kind: Literal["isotropic", "short-dipole", "dipole", "cosine", "imported"] = setting(
        "isotropic", "The pattern of one node on its own.", label="Element"
    )
    axis: Literal["auto", "x", "y", "z", "-x", "-y", "-z"] = setting(
        "auto",
        "A dipole's wire, a cosine's boresight, or the +z of an imported pattern "
        "(auto: across the beam, broadside, or as in the file).",
        aliases={"+x": "x", "+y": "y", "+z": "z"},
    )
    length_wavelengths: float = setting(
        0.47, "Dipole length, tip to tip.", label="Length", unit="λ", minimum=0.01, maximum=1.5
    )
    radius_wavelengths: float = setting(
        0.001, "Dipole wire radius.", label="Radius", unit="λ", minimum=1e-6, maximum=0.05
    )
    source_ohm: float = setting(
        50.0, "Impedance of each node's source.", unit="ohm", minimum=0.01, maximum=1e6
    )
    exponent: float = setting(
        1.0,
        "The field falls as the cosine from boresight to this power.",
        minimum=0,
        maximum=50,
        only_if={"kind": ("cosine",)},
    )

    mounted_for: Target | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.mounted_for, Target | None):
            raise InputError("mounted_for must be a Target, or None.")

    def dipole_axis(self, target: Target) -> FloatArray:
        """The wire's direction: by default z near the horizon, else across the beam's azimuth."""
        return axis_of(self, Dipole, np.zeros((0, 3)), target)


def axis_of(
    element: Element, kind: type[ElementKind], positions: FloatArray, target: Target
) -> FloatArray:
    """The unit vector that `element.axis` means for this kind of antenna."""
    if element.axis == "auto":
        return kind.automatic_axis(positions, element.mounted_for or target)
    sign = -1.0 if element.axis.startswith("-") else 1.0
    return np.where(np.arange(3) == "xyz".index(element.axis[-1]), sign, 0.0)
