"""What the pattern must do.

An *offset* is an angle from the target: signed along a cut, and unsigned on the sphere.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import FloatArray


@dataclass(frozen=True)
class Null(Checked):
    """A direction, or a sector round it, in which the level must stay low."""

    azimuth_deg: float = setting(90.0, "Azimuth.", unit="deg", minimum=-360, maximum=360)
    elevation_deg: float = setting(0.0, "Elevation.", unit="deg", minimum=-90, maximum=90)
    width_deg: float = setting(
        0.0, "Full width of the sector; 0 for one direction.", unit="deg", minimum=0, maximum=360
    )
    depth_db: float = setting(
        -60.0, "Highest level allowed, relative to the target.", unit="dB", minimum=-150, maximum=0
    )

    @property
    def name(self) -> str:
        elevation = f", elevation {self.elevation_deg:g}°" if self.elevation_deg else ""
        return f"the null of {self.depth_db:g} dB at azimuth {self.azimuth_deg:g}°{elevation}"


@dataclass(frozen=True)
class MaskSegment(Checked):
    """An upper limit on the level between two offsets."""

    start_deg: float = setting(30.0, "First offset.", unit="deg", minimum=-180, maximum=180)
    stop_deg: float = setting(60.0, "Last offset.", unit="deg", minimum=-180, maximum=180)
    level_db: float = setting(
        -30.0, "Highest level allowed, relative to the target.", unit="dB", minimum=-150, maximum=0
    )

    @property
    def name(self) -> str:
        return f"the mask of {self.level_db:g} dB from {self.start_deg:g}° to {self.stop_deg:g}°"


@dataclass(frozen=True)
class Shape(Checked):
    """The level wanted between two offsets. A table gives levels at rising offsets."""

    kind: Literal["flat-top", "cosecant-squared", "table"] = setting("flat-top", "Beam shape.")
    start_deg: float = setting(-20.0, "First offset.", unit="deg", minimum=-180, maximum=180)
    stop_deg: float = setting(20.0, "Last offset.", unit="deg", minimum=-180, maximum=180)
    ripple_db: float = setting(
        1.0, "Peak-to-peak departure allowed.", unit="dB", minimum=0.01, maximum=20
    )
    knee_deg: float = setting(
        10.0,
        "The target's angle above the ground: the level is csc²(knee + offset) past the target.",
        unit="deg",
        minimum=0.1,
        maximum=89,
        only_if={"kind": ("cosecant-squared",)},
    )
    table_offsets_deg: tuple[float, ...] = ()
    table_levels_db: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start_deg >= self.stop_deg:
            raise InputError("A shaped beam must start at a smaller offset than it stops at.")
        offsets = self.table_offsets_deg
        if self.kind == "table" and (
            len(offsets) < 2
            or len(offsets) != len(self.table_levels_db)
            or (np.diff(offsets) <= 0).any()
        ):
            raise InputError("A beam table needs two or more levels, at rising offsets.")

    @property
    def name(self) -> str:
        return f"a {self.kind} beam with {self.ripple_db:g} dB of ripple"

    def amplitude(self, offsets_deg: FloatArray) -> FloatArray:
        """The wanted field magnitude, peaking at 1, and 0 outside the shape."""
        inside = (offsets_deg >= self.start_deg) & (offsets_deg <= self.stop_deg)
        if self.kind == "table":
            levels = np.interp(offsets_deg, self.table_offsets_deg, self.table_levels_db)
            return inside * 10 ** ((levels - max(self.table_levels_db)) / 20)
        if self.kind == "cosecant-squared":
            angle = np.radians(np.clip(self.knee_deg + offsets_deg, self.knee_deg, 90))
            return inside * np.sin(np.radians(self.knee_deg)) / np.sin(angle)
        return inside.astype(float)


@dataclass(frozen=True)
class Demands(Checked):
    """The specification: nulls, an upper mask, a shaped beam and the peak sidelobe level."""

    nulls: tuple[Null, ...] = ()
    mask: tuple[MaskSegment, ...] = ()
    shape: Shape | None = None
    sidelobe_db: float | None = setting(
        None,
        "The wanted peak sidelobe level. Methods aim at it, and every result is judged against it.",
        label="Sidelobe level",
        unit="dB",
        minimum=-120,
        maximum=-1,
        none_means="none",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, kind in (("nulls", Null), ("mask", MaskSegment)):
            object.__setattr__(self, name, tuple(getattr(self, name)))
            if not all(isinstance(item, kind) for item in getattr(self, name)):
                raise InputError(f"Each of {name} must be a {kind.__name__}.")


def level_name(sidelobe_db: float) -> str:
    return f"the sidelobe level of {sidelobe_db:g} dB"
