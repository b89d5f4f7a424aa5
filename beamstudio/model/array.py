"""The hardware: what is built, apart from what is asked of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from beamstudio.model.element_kinds import ElementKind
from beamstudio.model.feed import Feed
from beamstudio.model.geometry import rotations_by
from beamstudio.model.imported import SolverData
from beamstudio.model.layout import Layout
from beamstudio.model.value import FloatArray, Value

Coupling = Literal["none", "dipole", "nec2", "imported"]
WIRE_MODELS = ("dipole", "nec2")
"""The kinds of coupling that make every element a wire dipole."""


@dataclass(frozen=True, eq=False)
class Array(Value):
    """One element and one port at every node. Nothing here depends on a frequency or a beam.

    `mounting` is the rotation from the element's own frame to the layout's, which each node's
    orientation then turns further. `port_power_w` is the power fed to the strongest port.
    """

    layout: Layout
    element: ElementKind
    mounting: FloatArray
    source_ohm: float
    port_power_w: float
    coupling: Coupling
    solver_data: SolverData | None

    @property
    def feed(self) -> Feed:
        """One control for each node that is switched on."""
        return Feed(len(self.layout), np.flatnonzero(self.layout.enabled))

    @cached_property
    def rotations(self) -> FloatArray:
        """Each element's own axes as columns: (nodes, 3, 3), or (1, 3, 3) if all are alike."""
        turns = self.layout.orientations_deg
        if turns is None or not len(turns):
            return self.mounting[None]
        return rotations_by(turns if np.ptp(turns, axis=0).any() else turns[:1]) @ self.mounting
