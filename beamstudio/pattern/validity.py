"""Reasons to doubt a design's model of its elements and their coupling."""

import numpy as np

from beamstudio.coupling import induced_emf
from beamstudio.coupling.dipoles import dipoles_of, name_pairs
from beamstudio.manifolds.building import embedded_patterns_of
from beamstudio.manifolds.far_field import FarField
from beamstudio.model.array import WIRE_MODELS
from beamstudio.model.design import Design
from beamstudio.model.element_kinds import ELEMENT_KINDS, Dipole
from beamstudio.model.geometry import aperture_of, fibonacci_sphere
from beamstudio.model.imported import FREQUENCY_TOLERANCE, PatternTable
from beamstudio.model.quantities import format_frequency
from beamstudio.model.target import angles_deg
from beamstudio.model.value import FloatArray
from beamstudio.pattern.coverage import name_of, table_warnings
from beamstudio.pattern.problem import Problem

_THICK_RADIUS = 0.005
_CLOSE_RADII = 8
_CLOSE_WAVELENGTHS = 0.02
_ALL_ROUND = fibonacci_sphere(200)
_WEAK_SHARE = 0.1
_ONE_SIDED = 0.2
"""The least length of a pattern's mean direction, weighted by power, that makes it face a way."""
_EDGE_ON = np.cos(np.radians(85))


def validity_warnings(problem: Problem) -> list[str]:
    array, far_field = problem.array, problem.far_field
    warnings = _facing_warnings(far_field, problem.target)
    if array.coupling in WIRE_MODELS:
        return warnings + wire_warnings(problem.design)
    aperture = 0.0
    if array.coupling == "imported" and array.solver_data is not None:
        if (embedded := array.solver_data.embedded) is not None:
            # Distant neighbours scatter little, so their fine ripple needs half the samples.
            aperture = aperture_of(array.layout.positions_m / problem.beam.wavelength_m) / 2
            warnings += _unit_warnings(embedded)
        else:
            warnings.append(
                "Only an S-matrix was imported, so each element is taken to radiate its lone "
                "pattern in proportion to its port's current. That holds for small wire antennas "
                "with ports at their terminals; for others, import embedded patterns."
            )
    if far_field.table is not None:
        warnings += _frequency_warnings(far_field.table.table, problem.beam.frequency_hz)
        warnings += table_warnings(far_field.table, problem.region, aperture)
    return warnings


def elements_touch(design: Design) -> bool:
    """Whether any two elements touch, switched on or not. Those without a geometry never do."""
    array = design.array
    return isinstance(array.element, Dipole) and len(dipoles_of(array).touching_pairs()) > 0


def facing_of(far_field: FarField) -> FloatArray | None:
    """The way that the elements face, or None if they radiate about equally to opposite sides."""
    power = far_field.element_power(_ALL_ROUND)
    mean = power @ _ALL_ROUND / max(power.sum(), 1e-300)
    length = np.linalg.norm(mean)
    return mean / length if length > _ONE_SIDED else None


def _facing_warnings(far_field: FarField, target: FloatArray) -> list[str]:
    if far_field.table is not None and far_field.table.is_cut:
        return []
    power = far_field.element_power(np.vstack([target, _ALL_ROUND]))
    share = max(power[0] / max(power.max(), 1e-300), 1e-30)
    weaker = f"{-10 * np.log10(share):.1f} dB weaker towards the target than at its peak"
    remedy = "Turn its axis, or move the beam."
    if (facing := facing_of(far_field)) is not None and facing @ target < _EDGE_ON:
        azimuth, elevation = np.round(angles_deg(np.round(facing, 1)))
        return [
            f"The element faces away from the beam, towards about theta {90 - elevation:z.0f}°, "
            f"phi {azimuth:z.0f}°, and is {weaker}. {remedy}"
        ]
    return [f"The element is {weaker}. {remedy}"] if share < _WEAK_SHARE else []


def _frequency_warnings(table: PatternTable, frequency_hz: float) -> list[str]:
    own_hz = table.frequency_hz
    if own_hz is None or abs(own_hz - frequency_hz) <= FREQUENCY_TOLERANCE * frequency_hz:
        return []
    return [
        f"{name_of(table)} is for {format_frequency(own_hz)}, and is used unchanged at "
        f"{format_frequency(frequency_hz)}. Import the element's pattern for this frequency."
    ]


def _unit_warnings(table: PatternTable) -> list[str]:
    patterns = embedded_patterns_of(table)
    if patterns.realised or patterns.total_efficiency is None:
        return []
    return [
        f"{name_of(table)} would have each port radiate {patterns.total_efficiency:.3g} W, "
        "so it is not for one watt incident. "
        "The gain given is the directivity, without mismatch or loss."
    ]


def wire_warnings(design: Design) -> list[str]:
    element, warnings = design.element, []
    dipoles = dipoles_of(design.array).in_units_of(design.wavelength_m)
    if not ELEMENT_KINDS[element.kind].like_a_dipole:
        warnings.append(
            f"This coupling model is of wire dipoles, {dipoles.length:g} λ long, so the element "
            f"'{element.kind}' is not used."
        )
    if element.radius_wavelengths > min(_THICK_RADIUS, element.length_wavelengths / 50):
        warnings.append(
            f"A radius of {dipoles.radius:g} λ is thick for a thin-wire model. The shape of the "
            "feed gap and tips now matters, so check deep sidelobes in a 3D solver."
        )
    gap = _CLOSE_RADII * dipoles.radius
    if design.coupling == "dipole":
        gap = max(gap, _CLOSE_WAVELENGTHS)
    close = dipoles.pairs_within(gap, gap / 2)
    if len(close):
        warnings.append(
            f"The dipoles of nodes {name_pairs(design.layout, close)} come within {gap:g} λ of "
            "each other, which is too close for this coupling model to be accurate."
        )
    if design.coupling == "dipole" and induced_emf.modes_for(dipoles) == 1:
        warnings.append(
            f"Above {induced_emf.MAX_DETAILED_NODES} nodes the built-in model keeps one current "
            "shape for each dipole, so sidelobes below about -30 dB are only estimates."
        )
    return warnings
