"""An array and a beam, as the user describes them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from beamstudio.model.array import WIRE_MODELS, Array, Coupling
from beamstudio.model.beam import Beam, RegionName
from beamstudio.model.element import Element, axis_of
from beamstudio.model.element_kinds import ELEMENT_KINDS, Dipole, ElementKind
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import rotation_onto
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.imported import PatternTable, SolverData, change_since
from beamstudio.model.layout import Layout
from beamstudio.model.quantities import SPEED_OF_LIGHT, format_frequency
from beamstudio.model.settings import Checked, setting
from beamstudio.model.specification import Demands
from beamstudio.model.target import Target
from beamstudio.model.value import Value

_PARTS = {
    "layout": Layout,
    "target": Target,
    "element": Element,
    "demands": Demands,
    "errors": HardwareErrors,
}


@dataclass(frozen=True, eq=False)
class Design(Checked, Value):
    """An array, its frequency and its target. Change one with `dataclasses.replace`.

    To steer or retune the same hardware, use `with_beam`.
    """

    layout: Layout
    frequency_hz: float = setting(
        SPEED_OF_LIGHT, "Operating frequency.", unit="Hz", minimum=1, maximum=1e16
    )
    target: Target = field(default_factory=Target)
    region: RegionName = setting(
        "auto",
        "Where sidelobes count: the cut through the beam, every direction, or, for an array that "
        "stands on the ground, the half on the beam's side.",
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
    coupling: Coupling = setting(
        "none", "Mutual coupling: built-in dipole model, NEC-2, or imported embedded patterns."
    )
    demands: Demands = field(default_factory=Demands)
    errors: HardwareErrors = field(default_factory=HardwareErrors)
    element_pattern: PatternTable | None = None
    solver_data: SolverData | None = None
    port_power_w: float = setting(
        1.0,
        "Power fed to the strongest port. It sets the EIRP.",
        label="Port power",
        unit="W",
        minimum=1e-15,
        maximum=1e9,
    )
    main_lobe_elevation_deg: float | None = setting(
        None,
        "Full width of the main lobe in the elevation plane, on the sphere (auto: as across it).",
        label="Main lobe, elev.",
        unit="deg",
        minimum=1e-4,
        maximum=359,
    )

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
        return data is not None and bool(change_since(data, self.layout, self.frequency_hz))

    def with_beam(
        self, *, frequency_hz: float | None = None, target: Target | None = None
    ) -> "Design":
        """The same hardware at another frequency, or steered to another target.

        The elements keep their axis and their size in metres. `dataclasses.replace` describes a
        new array instead, whose automatic axis and sizes in wavelengths suit the new beam.
        """
        element, kind = self.element, element_kind(self)
        frequency_hz = self.frequency_hz if frequency_hz is None else frequency_hz
        changed = replace(self, frequency_hz=frequency_hz, target=target or self.target)
        if changed.target != self.target and element.axis == "auto" and "axis" in kind.settings:
            element = replace(element, mounted_for=element.mounted_for or self.target)
        if (ratio := changed.frequency_hz / self.frequency_hz) != 1:
            try:
                element = replace(element, **{n: getattr(element, n) * ratio for n in kind.lengths})
            except InputError as error:
                raise InputError(
                    f"At {format_frequency(changed.frequency_hz)} the elements' size in metres is "
                    f"out of range. {error}"
                ) from None
        return replace(changed, element=element)

    @cached_property
    def array(self) -> Array:
        """The hardware, with every automatic choice made."""
        element, kind = self.element, element_kind(self)
        axis = axis_of(element, kind, self.layout.positions_m, self.target)
        return Array(
            self.layout,
            kind.described_by(element, self.wavelength_m, self.element_pattern),
            rotation_onto(axis),
            element.source_ohm,
            self.port_power_w,
            self.coupling,
            self.solver_data,
        )

    @property
    def beam(self) -> Beam:
        """What is asked of the hardware."""
        return Beam(
            self.frequency_hz,
            self.target,
            self.demands,
            self.region,
            self.count_mirror,
            self.main_lobe_deg,
            self.main_lobe_elevation_deg,
        )


def element_kind(design: Design) -> type[ElementKind]:
    """The kind that stands at the nodes, which under a wire model of coupling is the dipole."""
    return Dipole if design.coupling in WIRE_MODELS else ELEMENT_KINDS[design.element.kind]


def with_dipoles(design: Design) -> Design:
    """With the wire dipoles that stand for the elements in a solver."""
    return replace(design, element=replace(design.element, kind="dipole"))


def uncoupled(design: Design) -> Design:
    """The same elements, each as it would be alone."""
    alone = with_dipoles(design) if design.coupling in WIRE_MODELS else design
    return replace(alone, coupling="none")
