"""What a model of coupled dipoles works out."""

from dataclasses import dataclass

import numpy as np

from beamstudio.coupling.dipoles import Dipoles
from beamstudio.model.element_kinds.dipole import wire_pattern
from beamstudio.model.element_patterns import AxialPattern
from beamstudio.model.imported import GAIN_PER_SQUARE_VOLT
from beamstudio.model.quantities import FREE_SPACE_OHMS
from beamstudio.model.value import ComplexArray, FloatArray, read_only


@dataclass(frozen=True, eq=False)
class CoupledWires:
    """Sources that radiate as the wires do, and the S-matrix for the sources' impedance.

    `positions` are in wavelengths. `currents`, (sources, ports), multiply `element` to give a field
    whose squared magnitude is the realised gain.
    """

    positions: FloatArray
    element: AxialPattern
    currents: ComplexArray
    s_matrix: ComplexArray

    @property
    def nbytes(self) -> int:
        return self.currents.nbytes + self.s_matrix.nbytes


def coupled_wires(
    dipoles: Dipoles,
    places: FloatArray,
    source_length: float,
    moments: ComplexArray,
    feed_amperes: ComplexArray,
) -> CoupledWires:
    """Every wire as sinusoidal sources, `source_length` long, at `places` along it.

    Lengths are in wavelengths. `moments` m, (wires, places, ports), and `feed_amperes` I,
    (wires, ports), are along `dipoles.axis`, for 1 V at each port in turn behind R ohms. Then
    r E = j eta m / 2 in volts (Balanis 2016, Antenna Theory), and S = 1 - 2 R I.
    A source of V volts peak offers V^2 / (8 R) watts, so one watt is sqrt(8 R) volts.
    """
    positions = dipoles.centres[:, None] + places[:, None] * dipoles.axis
    ohms, signs = dipoles.source_ohm, dipoles.polarities
    per_moment = 0.5j * FREE_SPACE_OHMS * np.sqrt(8 * ohms * GAIN_PER_SQUARE_VOLT)
    s_matrix = np.eye(len(dipoles)) - 2 * ohms * signs[:, None] * feed_amperes * signs
    return CoupledWires(
        positions.reshape(-1, 3),
        wire_pattern(dipoles.axis, source_length),
        moments.reshape(-1, len(dipoles)) * (per_moment * signs),
        read_only(s_matrix),
    )
