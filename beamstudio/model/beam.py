"""The question: what is asked of an array."""

from dataclasses import dataclass
from typing import Literal

from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.specification import Demands
from beamstudio.model.target import Target

RegionName = Literal["auto", "cut", "sphere", "hemisphere"]


@dataclass(frozen=True)
class Beam:
    """A frequency, a target, a specification, and where its sidelobes count.

    Nothing here depends on the hardware or the method.
    """

    frequency_hz: float
    target: Target
    specification: Demands
    region: RegionName
    count_mirror: bool
    main_lobe_deg: float | None
    main_lobe_elevation_deg: float | None

    @property
    def sets_main_lobe(self) -> bool:
        """Whether a width is given, in either plane."""
        return self.main_lobe_deg is not None or self.main_lobe_elevation_deg is not None

    @property
    def wavelength_m(self) -> float:
        return SPEED_OF_LIGHT / self.frequency_hz
