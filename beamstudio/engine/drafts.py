"""Runs that are only looked at during a drag."""

from collections.abc import Mapping
from typing import Any

from beamstudio.methods.synthesis import solve
from beamstudio.model.design import Design
from beamstudio.model.progress import ProgressCallback, reporting_to
from beamstudio.model.run import Run
from beamstudio.pattern.problem import Problem


def draft(
    design: Design,
    method: str,
    settings: Mapping[str, Any],
    *,
    seed: int,
    reference: Run | None,
    progress: ProgressCallback | None = None,
) -> Run:
    """As `synthesize`, without the scan of what the region leaves out."""
    with reporting_to(progress) as report:
        problem = Problem(design, report, reference)
        return solve(problem, method, settings, seed, report, region_only=True)
