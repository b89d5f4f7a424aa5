"""A Pareto front as it is kept in a run, and making a run of one of its points."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beamstudio.methods.registry import Outcome
from beamstudio.methods.synthesis import record
from beamstudio.model.errors import InputError
from beamstudio.model.progress import ProgressCallback, reporting_to
from beamstudio.model.run import Run
from beamstudio.model.settings import setting
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.problem import Problem

CROWD = "crowd"
"""The sidelobe count, under the name that it has in a run's details."""

DIRECTIVITY = "directivity_dbi"


def pick_setting() -> Any:
    return setting(
        1,
        "Which point of the Pareto front to return, counted from the lowest sidelobe.",
        minimum=1,
        maximum=10_000,
        advanced=True,
    )


@dataclass(frozen=True, eq=False)
class Front:
    """`points` and the last `generation` are rows of (sidelobe level in dB, `second_name`).

    They are the search's own figures, from its samples. `weights` is (points, nodes).
    """

    second_name: str
    points: FloatArray
    weights: ComplexArray
    generation: FloatArray

    def details(self) -> Mapping[str, NDArray[Any]]:
        return {
            "front_sidelobe_db": self.points[:, 0],
            f"front_{self.second_name}": self.points[:, 1],
            "front_weights": self.weights,
            "front_generation": self.generation,
        }


def front_of(run: Run) -> Front | None:
    """The Pareto front of a run of ``pesga`` or ``nsga2``."""
    details = run.details
    for name in (CROWD, DIRECTIVITY):
        if f"front_{name}" in details:
            points = np.column_stack([details["front_sidelobe_db"], details[f"front_{name}"]])
            return Front(name, points, details["front_weights"], details["front_generation"])
    return None


def adopt_front_point(run: Run, pick: int, *, progress: ProgressCallback | None = None) -> Run:
    """A new, exactly measured run from point `pick` of a run's Pareto front.

    Points are counted from 1, the lowest sidelobe; ``run.details["front_sidelobe_db"]`` lists them.
    """
    front = front_of(run)
    if front is None:
        raise InputError(f"Run '{run.name}' has no Pareto front; 'pesga' and 'nsga2' make one.")
    if not 1 <= pick <= len(front.points):
        raise InputError(f"The front has points 1 to {len(front.points)}, and no point {pick}.")
    settings = {**run.settings, "pick": pick}
    outcome = Outcome(
        front.weights[pick - 1, run.design.layout.enabled],
        run.history,
        notes=(f"This is point {pick} of {len(front.points)} on the Pareto front.",),
        details=front.details(),
    )
    with reporting_to(progress) as report:
        problem = Problem(run.design, report)
        adopted = record(problem, outcome, run.method, settings, run.seed, run.seconds)
    return replace(adopted, name=f"{run.method} point {pick}")
