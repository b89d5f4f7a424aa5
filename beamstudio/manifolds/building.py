"""The manifold that a design's element and coupling call for."""

import numpy as np

from beamstudio.coupling import full_wave, induced_emf
from beamstudio.coupling.coupled_array import CoupledArray, Recent, geometry_key
from beamstudio.coupling.dipoles import check_no_overlap, dipoles_of, name_pairs
from beamstudio.manifolds.manifold import Manifold
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.manifolds.tabulated import EmbeddedManifold, SharedPatternManifold
from beamstudio.model.design import WIRE_MODELS, Design
from beamstudio.model.elements.axial import AxialPattern, cosine_pattern, dipole_pattern
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import aperture_of, form_of, normalised
from beamstudio.model.progress import ProgressCallback, silent
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.coverage import current_solver_data, field_for, field_of, table_warnings
from beamstudio.pattern.region import choose_region

_THICK_RADIUS = 0.005
_CLOSE_RADII = 8
_CLOSE_WAVELENGTHS = 0.02
_GRAZING = np.sin(np.radians(5))

_solved = {model: Recent[CoupledArray]() for model in WIRE_MODELS}


def manifold_of(design: Design, progress: ProgressCallback = silent) -> Manifold:
    """One port for every node, switched on or not."""
    distance = target_distance(design)
    if design.coupling in WIRE_MODELS:
        return _wires(design, progress).manifold(distance)
    positions = design.layout.positions_m / design.wavelength_m
    currents = None
    if design.coupling == "imported":
        embedded = current_solver_data(design).embedded
        if embedded is not None:
            _check_ports(design, len(embedded.e_theta), "embedded patterns")
            array = PointSources(positions, distance=distance)
            return EmbeddedManifold(array, field_for(design, embedded))
        currents = _feed_currents(design)
    array = PointSources(positions, _element_pattern(design), currents, distance)
    if design.element.kind != "imported":
        return array
    if design.element_pattern is None:
        raise InputError("The element is 'imported', but has no pattern. Import one first.")
    return SharedPatternManifold(array, field_for(design, design.element_pattern))


def s_matrix_of(design: Design, progress: ProgressCallback = silent) -> ComplexArray | None:
    """The S-matrix of all nodes for the source impedance, where the coupling model has one."""
    if design.coupling in WIRE_MODELS:
        return _wires(design, progress).s_matrix
    if design.coupling == "none" or (matrix := current_solver_data(design).s_matrix) is None:
        return None
    _check_ports(design, len(matrix), "ports in their S-matrix")
    return matrix


def validity_warnings(design: Design) -> list[str]:
    """Reasons to doubt the design's model of its elements and their coupling."""
    if design.coupling in WIRE_MODELS:
        return _wire_warnings(design)
    warnings, table, aperture = [], None, 0.0
    if design.element.kind == "imported":
        table = design.element_pattern
    if design.coupling == "imported":
        if (embedded := current_solver_data(design).embedded) is not None:
            # Distant neighbours scatter little, so their fine ripple needs half the samples.
            table = embedded
            aperture = aperture_of(design.layout.positions_m / design.wavelength_m) / 2
        else:
            warnings.append(
                "Only an S-matrix was imported, so each element is taken to radiate its lone "
                "pattern in proportion to its port's current. That holds for small wire antennas "
                "with ports at their terminals; for others, import embedded patterns."
            )
    if table is not None:
        warnings += table_warnings(field_of(table), choose_region(design)[0], aperture)
    return warnings


def _wires(design: Design, progress: ProgressCallback) -> CoupledArray:
    dipoles = dipoles_of(design).in_units_of(design.wavelength_m)

    def solve() -> CoupledArray:
        built_in = design.coupling == "dipole"
        (induced_emf if built_in else full_wave).check_size(dipoles)
        check_no_overlap(design)
        solver = induced_emf.solve_induced_emf if built_in else full_wave.solve_full_wave
        return solver(dipoles, progress)

    return _solved[design.coupling].get(geometry_key(dipoles), solve)


def _feed_currents(design: Design) -> ComplexArray:
    """A port's current is its incident wave less its reflected one."""
    matrix = s_matrix_of(design)
    if matrix is None:
        raise InputError(
            "Imported coupling needs one pattern for each port, or an S-matrix. The whole array's "
            "pattern holds for one set of weights only, and can be compared under Verify."
        )
    return np.eye(len(matrix)) - matrix


def _check_ports(design: Design, count: int, what: str) -> None:
    if count != len(design.layout):
        raise InputError(
            f"The imported results have {count} {what}, and there are {len(design.layout)} nodes."
        )


def _element_pattern(design: Design) -> AxialPattern | None:
    element = design.element
    if element.kind == "cosine":
        return cosine_pattern(_boresight(design), element.exponent)
    if element.kind in ("dipole", "short-dipole"):
        length = element.length_wavelengths if element.kind == "dipole" else 0.0
        return dipole_pattern(element.dipole_axis(design.target), length)
    return None


def _boresight(design: Design) -> FloatArray:
    """By default broadside to a flat or straight array, on the beam's side; else on the beam."""
    if design.element.axis != "auto":
        return np.eye(3)["xyz".index(design.element.axis)]
    target, form = design.target.direction, form_of(design.layout.positions_m / design.wavelength_m)
    facing = target
    if form.axis is not None:
        facing = target - form.axis * (form.axis @ target)
    elif form.normal is not None:
        facing = form.normal * (form.normal @ target)
    return normalised(facing) if np.linalg.norm(facing) > _GRAZING else target


def _wire_warnings(design: Design) -> list[str]:
    element, warnings = design.element, []
    dipoles = dipoles_of(design).in_units_of(design.wavelength_m)
    if element.kind not in ("isotropic", "dipole"):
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
    if len(close := dipoles.pairs_within(gap, gap / 2)):
        warnings.append(
            f"The dipoles of nodes {name_pairs(design, close)} come within {gap:g} λ of each "
            "other, which is too close for this coupling model to be accurate."
        )
    if design.coupling == "dipole" and induced_emf.modes_for(dipoles) == 1:
        warnings.append(
            f"Above {induced_emf.MAX_DETAILED_NODES} nodes the built-in model keeps one current "
            "shape for each dipole, so sidelobes below about -30 dB are only estimates."
        )
    return warnings


def target_distance(design: Design) -> float | None:
    """The target's range in wavelengths, or None in the far field."""
    if design.target.range_m is None:
        return None
    reach_m = np.linalg.norm(design.layout.positions_m, axis=1).max()
    if design.target.range_m <= 1.001 * reach_m:
        raise InputError(
            f"The target's range, {design.target.range_m:g} m, is measured from the origin and "
            f"must lie beyond the farthest node, at {reach_m:g} m."
        )
    return design.target.range_m / design.wavelength_m
