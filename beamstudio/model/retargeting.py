"""Changing the beam of a design that the user is working on."""

from dataclasses import replace

from beamstudio.model.design import Design, element_kind
from beamstudio.model.errors import InputError
from beamstudio.model.project import Project
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.target import Target


def steered(project: Project, target: Target) -> Design:
    """The hardware stays, unless this is the first target of a project that has no runs."""
    design = project.design
    if _is_unaimed(project):
        return replace(design, target=target)
    return design.with_beam(target=target)


def change_of_side(project: Project, target: Target) -> list[str]:
    """A note if `target`, given by theta or phi alone, lies across the z-axis from the old one.

    A negative theta is kept as a positive one at phi + 180, so the same number can mean either.
    """
    before = project.design.target
    at_pole = 90 in (abs(before.elevation_deg), abs(target.elevation_deg))
    turn_deg = abs((target.phi_deg - before.phi_deg + 180) % 360 - 180)
    if _is_unaimed(project) or at_pole or turn_deg <= 90:
        return []
    return [
        f"The beam changed sides, from theta {before.theta_deg:g}°, phi {before.phi_deg:g}° to "
        f"theta {target.theta_deg:g}°, phi {target.phi_deg:g}°. A project keeps a negative theta "
        "as a positive one at phi + 180°, so give theta and phi together."
    ]


def _is_unaimed(project: Project) -> bool:
    return not project.runs and project.design.target == Target()


def retuned(project: Project, frequency_hz: float) -> tuple[Design, list[str]]:
    """As `steered`, for the frequency, with a note on what became of the elements' size."""
    design = project.design
    rescaled = replace(design, frequency_hz=frequency_hz)
    first = not project.runs and design.frequency_hz == SPEED_OF_LIGHT
    if first or not element_kind(design).lengths or rescaled == design:
        return rescaled, []
    length = design.element.length_wavelengths
    length_m = length * design.wavelength_m
    try:
        same = design.with_beam(frequency_hz=frequency_hz)
    except InputError:
        return rescaled, [
            f"Dipoles {length_m:.4g} m long cannot be modelled at this frequency, so they are now "
            f"{length:g} λ, or {length * rescaled.wavelength_m:.4g} m, long."
        ]
    now = same.element.length_wavelengths
    return same, [f"The dipoles keep their length of {length_m:.4g} m, which is now {now:.3g} λ."]


def remounted(design: Design) -> Design:
    """With an automatic axis chosen anew, for the design's own target."""
    return replace(design, element=replace(design.element, mounted_for=None))
