"""The figures that studies record of a run."""

from collections.abc import Sequence
from dataclasses import asdict

from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.run import Run
from beamstudio.studies.columns import MARGIN, UNDER_ERRORS, Readings
from beamstudio.studies.tolerance import level_under_errors


def read_run(run: Run, wanted: Sequence[str], errors: HardwareErrors | None = None) -> Readings:
    """Metrics and margin; if wanted, the level with errors, and the time, which never repeats."""
    readings = asdict(run.metrics) | {MARGIN: run.margin_db}
    if "seconds" in wanted:
        readings["seconds"] = run.seconds
    if UNDER_ERRORS in wanted:
        readings[UNDER_ERRORS] = level_under_errors(run, errors or run.design.errors)
    return readings
