"""One part of a specification, beside what a pattern gives for it."""

from collections.abc import Sequence
from dataclasses import dataclass

TOLERANCE_DB = 0.005


@dataclass(frozen=True)
class Requirement:
    """`measured_db` must be at most `limit_db`. It is None where there is nothing to measure.

    Both are levels, or for a shaped beam its ripple. The angles are those of the worst direction.
    """

    name: str
    limit_db: float
    measured_db: float | None = None
    azimuth_deg: float | None = None
    elevation_deg: float | None = None

    @property
    def margin_db(self) -> float | None:
        """Negative where the limit is passed."""
        return None if self.measured_db is None else self.limit_db - self.measured_db

    @property
    def met(self) -> bool:
        return self.margin_db is None or self.margin_db >= -TOLERANCE_DB

    @property
    def where(self) -> str:
        if self.azimuth_deg is None or self.elevation_deg is None:
            return ""
        return direction_words(self.azimuth_deg, self.elevation_deg)


def direction_words(azimuth_deg: float, elevation_deg: float) -> str:
    if abs(elevation_deg) < 0.05:
        return f"azimuth {azimuth_deg:z.1f}°"
    return f"azimuth {azimuth_deg:z.1f}°, elevation {elevation_deg:.1f}°"


def all_met(requirements: Sequence[Requirement]) -> bool | None:
    """None without a specification."""
    return all(each.met for each in requirements) if requirements else None


def least_margin_db(requirements: Sequence[Requirement]) -> float | None:
    return min(
        (each.margin_db for each in requirements if each.margin_db is not None), default=None
    )


def compliance_words(requirements: Sequence[Requirement]) -> str:
    """Whether the specification is met and by what margin, or where it fails most."""
    measured = [each for each in requirements if each.margin_db is not None]
    if not measured:
        return "Met: there is no sidelobe" if requirements else ""
    worst = min(measured, key=lambda each: each.margin_db or 0.0)
    margin_db = worst.margin_db or 0.0
    if worst.met:
        return f"Met, with a margin of {max(margin_db, 0):.2f} dB"
    where = f" at {worst.where}" if worst.where else ""
    return f"Missed by {-margin_db:.2f} dB{where}: {worst.name}"
