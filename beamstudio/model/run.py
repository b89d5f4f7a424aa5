"""The record of one synthesis."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.metrics import Metrics
from beamstudio.model.requirement import Requirement, all_met, least_margin_db
from beamstudio.model.value import ComplexArray, FloatArray, Value, read_only, same
from beamstudio.model.version import __version__


def new_run_id() -> str:
    return os.urandom(6).hex()


@dataclass(frozen=True, eq=False)
class Run(Value):
    """The record of one synthesis. Editing a design never changes a run.

    `weights` has one entry for each node of `design`, with a largest magnitude of 1. `history` is
    the method's figure of merit after each of its steps. `details` are arrays that only some
    methods have, such as a Pareto front. `bound_db` is a proven lower bound on `outside_level_db`.
    `warnings` call for action; `notes` say how the result was reached or measured.
    `started_from` names the run that the method started from or imitated. `superdirective`
    says that small errors will ruin the pattern. `id` stays the same when the run is renamed or
    saved, and no two runs of a project share one. `requirements` are the parts of the design's
    specification, with what these weights give. `one_cut` says that the metrics hold for one cut.
    """

    name: str
    design: Design
    method: str
    settings: Mapping[str, Any]
    seed: int
    weights: ComplexArray
    metrics: Metrics
    seconds: float = 0.0
    history: FloatArray = field(default_factory=lambda: np.zeros(0))
    bound_db: float | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    details: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    cancelled: bool = False
    version: str = __version__
    started_from: str | None = None
    superdirective: bool = False
    id: str = field(default_factory=new_run_id, compare=False)
    requirements: tuple[Requirement, ...] = ()
    one_cut: bool = False

    def __post_init__(self) -> None:
        self._freeze("weights", complex)
        self._freeze("history", float)
        object.__setattr__(self, "details", {k: read_only(v) for k, v in self.details.items()})
        if self.weights.shape != (len(self.design.layout),):
            raise InputError(
                f"Run '{self.name}' has {self.weights.size} weights "
                f"for {len(self.design.layout)} nodes."
            )

    @property
    def met(self) -> bool | None:
        """Whether the whole specification holds; None without one."""
        return all_met(self.requirements)

    @property
    def margin_db(self) -> float | None:
        """By how much the tightest part of the specification is met; negative if it is missed."""
        return least_margin_db(self.requirements)

    @property
    def controls(self) -> ComplexArray:
        """What the method set: the weights of the nodes that are switched on."""
        return self.weights[self.design.layout.enabled]

    def is_for(self, design: Design) -> bool:
        """Whether the run was made for this array, frequency and target."""
        mine = self.design
        return (
            np.array_equal(mine.layout.positions_m, design.layout.positions_m)
            and np.array_equal(mine.layout.enabled, design.layout.enabled)
            and same(mine.layout.orientations_deg, design.layout.orientations_deg)
            and (mine.frequency_hz, mine.target) == (design.frequency_hz, design.target)
        )
