"""Everything that a method is asked."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from beamstudio.model.element import Element
from beamstudio.model.errors import InputError
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.imported import PatternTable, SolverData
from beamstudio.model.layout import Layout
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.settings import Checked, setting
from beamstudio.model.specification import Demands
from beamstudio.model.target import Target
from beamstudio.model.value import Value

WIRE_MODELS = ("dipole", "nec2")
"""The kinds of coupling that make every element a wire dipole."""

_PARTS = {
    "layout": Layout,
    "target": Target,
    "element": Element,
    "demands": Demands,
    "errors": HardwareErrors,
}


@dataclass(frozen=True, eq=False)
class Design(Checked, Value):
    """An array, its frequency and its target. Change one with `dataclasses.replace`."""

    layout: Layout
    frequency_hz: float = setting(
        SPEED_OF_LIGHT, "Operating frequency.", unit="Hz", minimum=1, maximum=1e16
    )
    target: Target = field(default_factory=Target)
    region: Literal["auto", "cut", "sphere"] = setting(
        "auto", "Where sidelobes count: the cut through the beam, or every direction."
    )
    count_mirror: bool = setting(
        False,
        "Count the beam's mirror image behind a straight or flat array as a sidelobe.",
        label="Count mirror lobe",
    )
    main_lobe_deg: float | None = setting(
        None,
        "Full width of the main lobe (auto: between the uniform beam's first nulls).",
        unit="deg",
        minimum=1e-4,
        maximum=359,
    )
    element: Element = field(default_factory=Element)
    coupling: Literal["none", "dipole", "nec2", "imported"] = setting(
        "none", "Mutual coupling: built-in dipole model, NEC-2, or imported embedded patterns."
    )
    demands: Demands = field(default_factory=Demands)
    errors: HardwareErrors = field(default_factory=HardwareErrors)
    element_pattern: PatternTable | None = None
    solver_data: SolverData | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, kind in _PARTS.items():
            if not isinstance(given := getattr(self, name), kind):
                raise InputError(f"{name} must be a {kind.__name__}, not a {type(given).__name__}.")

    @property
    def wavelength_m(self) -> float:
        return SPEED_OF_LIGHT / self.frequency_hz

    @property
    def solver_data_is_stale(self) -> bool:
        """Whether the nodes or the frequency changed after solver results were imported."""
        data = self.solver_data
        return data is not None and not (
            np.array_equal(data.positions_m, self.layout.positions_m)
            and np.isclose(data.frequency_hz, self.frequency_hz, rtol=1e-9)
        )


def uncoupled(design: Design) -> Design:
    """The same elements, each as it would be alone."""
    if design.coupling in WIRE_MODELS:
        return replace(design, coupling="none", element=replace(design.element, kind="dipole"))
    return replace(design, coupling="none")
