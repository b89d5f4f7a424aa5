"""Directions in words, in the convention that the user chose."""

from dataclasses import dataclass

import numpy as np

from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.model.target import angles_deg
from beamstudio.model.value import FloatArray
from beamstudio.pattern.region import Cut, CutAngle


@dataclass(frozen=True)
class AngleAxis:
    """How a cut is shown: an offset t from the target is at the angle `target_deg` + `sense` t.

    On a polar plot 0° is at the right and angles run anticlockwise; or, `from_top`, clockwise.
    `plane` says where the cut lies, if its angle alone does not.
    """

    name: str = CutAngle.AZIMUTH.value
    target_deg: float = 0.0
    sense: int = 1
    from_top: bool = False
    plane: str = ""

    def bearing_deg(self, angle_deg: FloatArray | float) -> FloatArray | float:
        """Where on a polar plot an angle lies, anticlockwise from the right; and the reverse."""
        return 90 - angle_deg if self.from_top else angle_deg


def angle_axis(cut: Cut | None, preferences: Preferences) -> AngleAxis:
    """Theta has a sign, as in a solver: it is negative at phi + 180, for a phi within 0..180."""
    angle, target_deg = (cut.angle, cut.target_deg) if cut else (CutAngle.AZIMUTH, 0.0)
    if angle is CutAngle.FROM_BEAM or not preferences.get("theta_phi", False):
        return AngleAxis(angle.value, target_deg)
    if cut is None or angle is CutAngle.AZIMUTH:
        return AngleAxis("φ", target_deg)
    on_horizon = cut.directions(np.radians(-target_deg))
    half_turns, phi = divmod(round(float(angles_deg(on_horizon)[0]), 6), 180)
    side = -1 if half_turns % 2 else 1
    return AngleAxis("θ", side * (90 - target_deg), -side, True, f" at φ = {phi:.4g}°")


def describe_direction(direction: FloatArray, preferences: Preferences) -> str:
    azimuth, elevation = angles_deg(direction)
    if preferences.get("theta_phi", False):
        return f"θ {90 - elevation:.1f}°, φ {np.round(azimuth, 1) % 360:.1f}°"
    return f"az {azimuth:z.1f}°, el {elevation:z.1f}°"
