"""The dipoles that stand for the nodes in a solver."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from beamstudio.coupling.dipoles import check_no_overlap
from beamstudio.model.design import Design, with_dipoles
from beamstudio.model.element import Element
from beamstudio.model.geometry import axis_words
from beamstudio.model.settings import Checked, describe, setting

_OF_ELEMENT = describe(Element)


def _override(name: str, what: str) -> float | None:
    item = _OF_ELEMENT[name]
    return setting(
        None,
        f"{what}, if not the design's.",
        label=item.label,
        unit=item.unit,
        minimum=item.minimum,
        maximum=item.maximum,
        none_means="as designed",
    )


@dataclass(frozen=True)
class DipoleOptions(Checked):
    axis: Literal["auto", "x", "y", "z"] = setting(
        "auto", "Direction of the dipoles (auto: as designed).", label="Dipole axis"
    )
    length_wavelengths: float | None = _override("length_wavelengths", "Dipole length")
    radius_wavelengths: float | None = _override("radius_wavelengths", "Wire radius")
    source_ohm: float | None = _override("source_ohm", "Port impedance")


def wired(design: Design, options: DipoleOptions) -> tuple[Design, list[str]]:
    """The design with the dipoles that the options ask for, and how it departs from the run's."""
    as_designed = with_dipoles(design)
    axis: Any = axis_words(as_designed.array.mounting[:, 2])
    made_for = replace(as_designed.element, axis=axis)
    changes = {
        name: getattr(options, name)
        for name in describe(DipoleOptions)
        if getattr(options, name) not in (None, "auto", getattr(made_for, name))
    }
    changed = replace(design, element=replace(made_for, **changes))
    check_no_overlap(changed.array, changed.wavelength_m)
    warnings = []
    if changes:
        departures = ", ".join(
            f"{name} = {value} instead of {getattr(made_for, name)}"
            for name, value in changes.items()
        )
        warnings.append(
            f"The dipoles depart from those of the run ({departures}), so its weights may not hold."
        )
    if design.coupling == "imported" or (
        design.coupling == "none" and not design.array.element.like_a_dipole
    ):
        warnings.append(
            "The weights were made for other elements than the dipoles that this file builds. "
            "To drive your own model, export its sources instead."
        )
    elif design.coupling == "none" and len(design.layout) > 1:
        warnings.append(
            "The weights were made without mutual coupling, which the solver includes, so expect "
            "higher sidelobes there. Verify shows by how much."
        )
    return changed, warnings
