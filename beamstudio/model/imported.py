"""Results that came back from an EM solver."""

from dataclasses import dataclass

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.layout import Layout
from beamstudio.model.quantities import FREE_SPACE_OHMS, format_frequency
from beamstudio.model.value import ComplexArray, FloatArray, Value, same

GAIN_PER_SQUARE_VOLT = 2 * np.pi / FREE_SPACE_OHMS
"""Realised gain is 4 pi |r E|^2 / (2 eta) for a peak field r E in volts and one watt incident."""
FREQUENCY_TOLERANCE = 1e-3
"""The share by which a file's frequency may differ from the design's."""


@dataclass(frozen=True, eq=False)
class PatternTable(Value):
    """Far fields on a grid, of shape (patterns, thetas, phis).

    Theta rises within 0..180 from +z and phi within 0..360 (360 left out) from +x. A single cut
    has one theta, or one phi and its opposite. A file of levels alone is not `phased`, and its
    magnitudes stand in `e_theta`. `gain_factor` times a port's |E|^2 is its realised gain; it is
    None if the file's unit does not tell. `frequency_hz` is the file's, or else the one for which
    it was read.
    """

    theta_deg: FloatArray
    phi_deg: FloatArray
    e_theta: ComplexArray
    e_phi: ComplexArray
    source: str = ""
    phased: bool = True
    gain_factor: float | None = None
    frequency_hz: float | None = None

    def __post_init__(self) -> None:
        self._freeze("theta_deg", float)
        self._freeze("phi_deg", float)
        self._freeze("e_theta", complex)
        self._freeze("e_phi", complex)


@dataclass(frozen=True, eq=False)
class SolverData(Value):
    """Imported results, with the positions and frequency for which they hold.

    `embedded` has one pattern for each node, its phase referred to that node. `total` is the
    whole array's pattern for the weights that the solver was given. Those are `total_weights`, if
    they are known. `port_names` are the solver's, one for each node.
    """

    positions_m: FloatArray
    frequency_hz: float
    embedded: PatternTable | None = None
    total: PatternTable | None = None
    s_matrix: ComplexArray | None = None
    total_weights: ComplexArray | None = None
    port_names: tuple[str, ...] = ()
    orientations_deg: FloatArray | None = None

    def __post_init__(self) -> None:
        self._freeze("positions_m", float)
        self._freeze("s_matrix", complex)
        self._freeze("total_weights", complex)
        self._freeze("orientations_deg", float)


def same_drive(first: ComplexArray, second: ComplexArray) -> bool:
    """Whether two sets of weights differ only by a common factor, to the digits that NEC prints."""
    if first.shape != second.shape or not second.any():
        return False
    rest = first - second * np.vdot(second, first) / np.vdot(second, second)
    return bool(np.linalg.norm(rest) <= 1e-3 * np.linalg.norm(first))


def change_since(data: SolverData, layout: Layout, frequency_hz: float) -> str:
    """What has changed since the results were imported; nothing if they still hold."""
    if len(data.positions_m) != len(layout):
        return f"they are for {len(data.positions_m)} nodes, and there are now {len(layout)}"
    moved = np.flatnonzero((data.positions_m != layout.positions_m).any(axis=1))
    if len(moved):
        return f"node {layout.name(moved)} moved after they were imported"
    if not same(data.orientations_deg, layout.orientations_deg):
        return "nodes were turned after they were imported"
    if not np.isclose(data.frequency_hz, frequency_hz, rtol=1e-9):
        then, now = (format_frequency(hertz, 10) for hertz in (data.frequency_hz, frequency_hz))
        return f"they are for {then}, and the frequency is now {now}"
    return ""


def current_results(data: SolverData | None, layout: Layout, frequency_hz: float) -> SolverData:
    """The imported results, or a refusal if there are none for the array as it is now."""
    if data is None:
        raise InputError("No solver results have been imported. Import them first.")
    if change := change_since(data, layout, frequency_hz):
        raise InputError(
            f"The imported solver results are stale: {change}. Undo that change, solve and import "
            "again, or choose another coupling model."
        )
    return data
