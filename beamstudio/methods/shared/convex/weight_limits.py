"""Limits on the weights, and the settings that choose them."""

from dataclasses import dataclass
from typing import Literal

from beamstudio.methods.shared.common_settings import main_lobe_setting
from beamstudio.model.settings import Checked, setting


@dataclass(frozen=True)
class WeightLimits:
    """`min_efficiency_db` is a floor on the taper efficiency, and None means no floor.

    `min_main_lobe_db` is a floor on the field at the target, relative to every node at full drive.
    """

    amplitude_only: bool = False
    min_efficiency_db: float | None = -3.0
    min_main_lobe_db: float | None = None
    hold_pointing: bool = True


FOR_MOST_FIELD = WeightLimits(min_efficiency_db=-9.0, hold_pointing=False)
"""A goal that maximises the field needs only a guard against superdirective weights."""


@dataclass(frozen=True)
class WeightLimitSettings(Checked):
    """Shared by the methods and studies that are built on the optimum."""

    min_efficiency_db: float | None = setting(
        -3.0,
        "The least taper efficiency allowed. Lower gives lower sidelobes on paper, and weights "
        "that hardware errors ruin. Type 'none' for no floor.",
        label="Taper efficiency floor",
        unit="dB",
        minimum=-120,
        maximum=0,
        none_means="none",
    )
    control: Literal["complex", "amplitude"] = setting(
        "complex", "Set amplitude and phase, or amplitudes alone under steering phases."
    )
    main_lobe_deg: float | None = main_lobe_setting()
    min_main_lobe_db: float | None = setting(
        None,
        "For nodes with a power limit: the least level at the target, relative to full drive.",
        label="Main-lobe floor",
        unit="dB",
        minimum=-120,
        maximum=0,
        none_means="none",
        advanced=True,
    )
    hold_pointing: bool = setting(
        True, "Keep the beam's peak exactly on the target.", advanced=True
    )

    @property
    def weight_limits(self) -> WeightLimits:
        amplitude_only = self.control == "amplitude"
        return WeightLimits(
            amplitude_only, self.min_efficiency_db, self.min_main_lobe_db, self.hold_pointing
        )
