"""Settings that several methods have."""

from dataclasses import dataclass, replace
from typing import Any

from beamstudio.model.settings import setting
from beamstudio.pattern.problem import Problem

NARROWEST_DEG, WIDEST_DEG = 1e-4, 359.0


@dataclass(frozen=True)
class NoSettings:
    pass


def target_setting(advanced: bool = False) -> Any:
    return setting(
        None,
        "Stop once the peak sidelobe is this low. The default is the design's sidelobe level.",
        unit="dB",
        minimum=-200,
        maximum=0,
        none_means="none",
        advanced=advanced,
        takes_level=True,
    )


def main_lobe_setting() -> Any:
    return setting(
        None,
        "Full width of the main lobe (auto: the design's, or the uniform beam's first nulls).",
        unit="deg",
        minimum=NARROWEST_DEG,
        maximum=WIDEST_DEG,
        advanced=True,
    )


def with_main_lobe(problem: Problem, width_deg: float | None) -> Problem:
    if width_deg is None:
        return problem
    return problem.for_design(
        replace(problem.design, main_lobe_deg=width_deg, main_lobe_elevation_deg=None)
    )
