"""The figures of merit of a pattern."""

from dataclasses import dataclass, field, fields
from typing import Any


def _metric(label: str, unit: str, help: str) -> Any:
    return field(default=None, metadata={"label": label, "unit": unit, "help": help})


@dataclass(frozen=True)
class Metrics:
    """A pattern's figures. One that does not exist, like a lone node's sidelobe, is None."""

    peak_sidelobe_db: float | None = _metric(
        "Peak sidelobe", "dB", "Highest lobe but the main one, relative to the main lobe's peak."
    )
    outside_level_db: float | None = _metric(
        "Outside level",
        "dB",
        "Highest level outside the uniform beam's first nulls, or the main-lobe width that you "
        "set, relative to the target direction. For a tapered beam it is on the main lobe.",
    )
    mean_sidelobe_db: float | None = _metric(
        "Mean sidelobe", "dB", "Mean power of the sidelobe peaks."
    )
    hpbw_deg: float | None = _metric(
        "HPBW", "°", "Half-power width; on the sphere, across the elevation plane."
    )
    fnbw_deg: float | None = _metric(
        "FNBW", "°", "Width between the first minima; on the sphere, across the elevation plane."
    )
    hpbw_elevation_deg: float | None = _metric(
        "HPBW elev.", "°", "Half-power width in the elevation plane, on the sphere only."
    )
    fnbw_elevation_deg: float | None = _metric(
        "FNBW elev.", "°", "First-null width in the elevation plane, on the sphere only."
    )
    pointing_error_deg: float | None = _metric("Pointing error", "°", "Peak minus target.")
    directivity_dbi: float | None = _metric(
        "Directivity", "dBi", "The main lobe's peak over the mean of the whole sphere."
    )
    efficiency_db: float | None = _metric(
        "Taper efficiency",
        "dB",
        "Level at the target for the power fed, relative to uniform steering. "
        "Far below 0 dB, small errors ruin the pattern.",
    )
    main_lobe_db: float | None = _metric(
        "Loss against full drive", "dB", "Level at the target, relative to all nodes at full drive."
    )
    dynamic_range: float | None = _metric(
        "Dynamic range", "", "Largest over smallest amplitude among the active nodes."
    )
    active_nodes: int | None = _metric("Active nodes", "", "Nodes with a weight other than zero.")
    fit_error_db: float | None = _metric(
        "Fit error", "dB", "Mean squared complex error against the wanted pattern."
    )
    gain_dbi: float | None = _metric(
        "Gain",
        "dBi",
        "Towards the target. Realised gain where a coupling model or solver gives it; otherwise "
        "the directivity of a lossless, matched array.",
    )
    eirp_dbw: float | None = _metric("EIRP", "dBW", "The gain times the total power fed.")
    cross_polar_db: float | None = _metric(
        "Cross-polar",
        "dB",
        "Highest cross-polar level in the main lobe, relative to the co-polar peak.",
    )
    excluded_level_db: float | None = _metric(
        "Outside the region",
        "dB",
        "Highest back lobe, or highest lobe off the cut, relative to the main lobe's peak. None "
        "where that is only the mirror image, or too large to scan.",
    )


@dataclass(frozen=True)
class MetricInfo:
    label: str
    unit: str
    help: str

    def format(self, value: float | None) -> str:
        """The value with its unit, or a dash."""
        if value is None:
            return "–"
        if self.unit.startswith("dB"):
            return f"{value:z.2f} {self.unit}"
        if self.unit == "°":
            return f"{value:z.{4 if 5e-4 < abs(value) < 1 else 2}f}°"
        return str(value) if isinstance(value, int) else f"{value:.4g}"


METRICS = {item.name: MetricInfo(**item.metadata) for item in fields(Metrics)}
