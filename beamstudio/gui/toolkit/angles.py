"""Directions in words, in the convention that the user chose."""

from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.model.target import angles_deg
from beamstudio.model.value import FloatArray


def describe_direction(direction: FloatArray, preferences: Preferences) -> str:
    azimuth, elevation = angles_deg(direction)
    if preferences.get("theta_phi", False):
        return f"θ {90 - elevation:.1f}°, φ {azimuth % 360:.1f}°"
    return f"az {azimuth:z.1f}°, el {elevation:z.1f}°"
