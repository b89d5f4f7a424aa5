"""The three figures that lead every account of a run."""

from beamstudio.model.metrics import METRICS, Metrics
from beamstudio.model.requirement import compliance_words
from beamstudio.model.run import Run


def sidelobe_label(run: Run) -> str:
    return "Peak sidelobe, one cut" if run.one_cut else "Peak sidelobe"


def excluded_label(run: Run) -> str:
    return "Off this cut" if run.one_cut else "Back lobe"


def beamwidth_words(metrics: Metrics) -> str:
    """The half-power width, in both planes where it has two."""
    across = METRICS["hpbw_deg"].format(metrics.hpbw_deg)
    if metrics.hpbw_elevation_deg is None:
        return across
    return f"{across} × {METRICS['hpbw_deg'].format(metrics.hpbw_elevation_deg)}"


def verdict_words(run: Run) -> str:
    """Whether the specification is met. That speaks for the region alone."""
    words, wanted_db = compliance_words(run.requirements), run.design.demands.sidelobe_db
    if not run.met or wanted_db is None:
        return words
    if run.one_cut:
        return f"{words}, on this cut only"
    behind_db = run.metrics.excluded_level_db
    return words if behind_db is None or behind_db <= wanted_db else f"{words}, back lobe aside"


def brief_verdict_words(run: Run) -> str:
    """As `verdict_words`, for a table's cell: the margin alone."""
    if run.margin_db is None:
        return "Met" if run.met else ""
    if run.met:
        return f"Met by {max(run.margin_db, 0):.2f} dB"
    return f"Missed by {-run.margin_db:.2f} dB"


def figure_rows(run: Run) -> list[tuple[str, str]]:
    """Labels and values: peak sidelobe, what its region leaves out, gain and beamwidth."""
    metrics, level = run.metrics, METRICS["peak_sidelobe_db"]
    rows = [(sidelobe_label(run), level.format(metrics.peak_sidelobe_db))]
    if metrics.excluded_level_db is not None:
        rows.append((excluded_label(run), level.format(metrics.excluded_level_db)))
    rows.append(("Gain", METRICS["gain_dbi"].format(metrics.gain_dbi)))
    rows.append(("Beamwidth", beamwidth_words(metrics)))
    return rows


def headline_rows(run: Run) -> list[tuple[str, str]]:
    """`figure_rows`, and the verdict if there is a specification."""
    rows = figure_rows(run)
    if run.requirements:
        rows.append(("Specification", verdict_words(run)))
    return rows


HEADLINE_METRICS = (
    "peak_sidelobe_db",
    "excluded_level_db",
    "gain_dbi",
    "hpbw_deg",
    "hpbw_elevation_deg",
)
"""The keys of the metrics that `headline_rows` shows."""
