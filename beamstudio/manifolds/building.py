"""From an array and a frequency to its far field."""

import numpy as np

from beamstudio.coupling import full_wave, induced_emf
from beamstudio.coupling.coupled_wires import CoupledWires
from beamstudio.coupling.dipoles import check_no_overlap, dipoles_of
from beamstudio.manifolds.far_field import FarField
from beamstudio.manifolds.per_port import PerPortField
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.manifolds.port_patterns import EmbeddedPatterns, TurnedElements
from beamstudio.manifolds.shared_element import SharedElementField
from beamstudio.model.array import WIRE_MODELS, Array
from beamstudio.model.element_patterns import TablePattern
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable, current_results
from beamstudio.model.progress import ProgressCallback, silent
from beamstudio.model.quantities import SPEED_OF_LIGHT
from beamstudio.model.recent_values import RecentValues
from beamstudio.model.value import ComplexArray

_solved = {model: RecentValues[CoupledWires]() for model in WIRE_MODELS}
_embedded = RecentValues[EmbeddedPatterns]()


def far_field_of(
    array: Array,
    frequency_hz: float,
    distance: float | None = None,
    progress: ProgressCallback = silent,
) -> FarField:
    """With a `distance` from the origin, in wavelengths, the path lengths are exact."""
    if array.coupling in WIRE_MODELS:
        wires = _solve_wires(array, frequency_hz, progress)
        if distance is not None and distance <= np.linalg.norm(wires.positions, axis=1).max():
            raise InputError("The target's range lies among the dipoles. Make it longer.")
        sources = PointSources(wires.positions, wires.element, wires.currents, distance)
        return SharedElementField(sources, realised=True, polarities=dipoles_of(array).polarities)
    if array.coupling == "none":
        return _of_lone_elements(array, frequency_hz, distance, None)
    embedded = current_results(array.solver_data, array.layout, frequency_hz).embedded
    if embedded is not None:
        _check_ports(array, len(embedded.e_theta), "embedded patterns")
        return PerPortField(_nodes(array, frequency_hz, distance), embedded_patterns_of(embedded))
    if (s_matrix := s_matrix_of(array, frequency_hz)) is None:
        raise InputError(
            "Imported coupling needs one pattern for each port, or an S-matrix. The whole array's "
            "pattern holds for one set of weights only, and can be compared under Verify."
        )
    return _of_lone_elements(array, frequency_hz, distance, s_matrix)


def s_matrix_of(
    array: Array, frequency_hz: float, progress: ProgressCallback = silent
) -> ComplexArray | None:
    """The S-matrix of all nodes for the source impedance, where the coupling model has one."""
    if array.coupling in WIRE_MODELS:
        return _solve_wires(array, frequency_hz, progress).s_matrix
    if array.coupling == "none":
        return None
    matrix = current_results(array.solver_data, array.layout, frequency_hz).s_matrix
    if matrix is not None:
        _check_ports(array, len(matrix), "ports in their S-matrix")
    return matrix


def embedded_patterns_of(table: PatternTable) -> EmbeddedPatterns:
    # They hold their table, so its id cannot pass to another while they are remembered.
    return _embedded.get(id(table), lambda: EmbeddedPatterns(table))


def _of_lone_elements(
    array: Array, frequency_hz: float, distance: float | None, s_matrix: ComplexArray | None
) -> FarField:
    """Each element radiates its lone pattern, in proportion to its port's current.

    For incident waves w, the currents are in proportion to (1 - S) w: incident minus reflected.
    """
    wavelength_m, rotations = SPEED_OF_LIGHT / frequency_hz, array.rotations
    alike = len(rotations) == 1
    pattern = array.element.pattern(rotations[0] if alike else np.eye(3), wavelength_m)
    if alike or pattern is None:
        currents = None if s_matrix is None else np.eye(len(s_matrix)) - s_matrix
        positions = array.layout.positions_m / wavelength_m
        return SharedElementField(
            PointSources(positions, pattern, currents, distance), mismatch=s_matrix
        )
    if s_matrix is not None:
        raise InputError(
            "An S-matrix alone cannot give the field of elements that are turned one by one. "
            "Import their embedded patterns."
        )
    if isinstance(pattern, TablePattern) and pattern.table.is_cut:
        raise InputError(
            "The element's pattern is a single cut, so the elements cannot be turned one by one. "
            "Import a pattern over the sphere."
        )
    return PerPortField(_nodes(array, frequency_hz, distance), TurnedElements(pattern, rotations))


def _nodes(array: Array, frequency_hz: float, distance: float | None) -> PointSources:
    wavelength_m = SPEED_OF_LIGHT / frequency_hz
    return PointSources(array.layout.positions_m / wavelength_m, distance=distance)


def _solve_wires(array: Array, frequency_hz: float, progress: ProgressCallback) -> CoupledWires:
    wavelength_m = SPEED_OF_LIGHT / frequency_hz
    dipoles = dipoles_of(array).in_units_of(wavelength_m)

    def solve() -> CoupledWires:
        built_in = array.coupling == "dipole"
        (induced_emf if built_in else full_wave).check_size(dipoles)
        check_no_overlap(array, wavelength_m)
        solver = induced_emf.solve_induced_emf if built_in else full_wave.solve_full_wave
        return solver(dipoles, progress)

    return _solved[array.coupling].get(dipoles.key, solve)


def _check_ports(array: Array, count: int, what: str) -> None:
    if count != len(array.layout):
        raise InputError(
            f"The imported results have {count} {what}, and there are {len(array.layout)} nodes."
        )
