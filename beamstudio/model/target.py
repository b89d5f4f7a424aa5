"""Where the beam points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import FloatArray


@dataclass(frozen=True)
class ThetaPhi(Checked):
    """A direction as solvers give it."""

    theta_deg: float = setting(
        90.0,
        "Down from +z. A negative angle lies on the other side of the z-axis.",
        label="θ",
        unit="deg",
        minimum=-180,
        maximum=180,
    )
    phi_deg: float = setting(
        0.0, "From +x towards +y.", label="φ", unit="deg", minimum=-360, maximum=360
    )


@dataclass(frozen=True)
class Target(Checked):
    """A direction, and optionally a finite distance from the origin."""

    azimuth_deg: float = setting(
        0.0, "Beam direction, from +x towards +y.", unit="deg", minimum=-360, maximum=360
    )
    elevation_deg: float = setting(
        0.0, "Beam direction, up from the xy-plane.", unit="deg", minimum=-90, maximum=90
    )
    range_m: float | None = setting(
        None,
        "Distance of the target from the origin. Path lengths are then exact.",
        unit="m",
        minimum=1e-9,
        maximum=1e15,
        none_means="far field",
    )

    @classmethod
    def from_theta_phi(
        cls, theta_deg: float, phi_deg: float = 0.0, range_m: float | None = None
    ) -> "Target":
        """Theta is down from +z, and phi from +x towards +y. A negative theta is at phi + 180."""
        angles = ThetaPhi(theta_deg, phi_deg)
        azimuth = angles.phi_deg
        if angles.theta_deg < 0:
            azimuth += 180 if azimuth <= 0 else -180
        return cls(azimuth, 90 - abs(angles.theta_deg), range_m)

    @property
    def theta_deg(self) -> float:
        return 90 - self.elevation_deg

    @property
    def phi_deg(self) -> float:
        return self.azimuth_deg

    @property
    def direction(self) -> FloatArray:
        return unit_vectors(self.azimuth_deg, self.elevation_deg)


def unit_vectors(azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> FloatArray:
    """Directions of shape (..., 3)."""
    azimuth, elevation = np.broadcast_arrays(np.radians(azimuth_deg), np.radians(elevation_deg))
    level = np.cos(elevation)
    return np.stack([level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)], -1)


def angles_deg(directions: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Azimuth in -180..180 and elevation of directions of shape (..., 3)."""
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def target_words(target: Target) -> str:
    """The direction in both conventions."""
    return (
        f"azimuth {target.azimuth_deg:g}°, elevation {target.elevation_deg:g}° "
        f"(theta {target.theta_deg:g}°, phi {target.phi_deg:g}°)"
    )
