"""The built-in coupling model: induced EMF between parallel dipoles.

The textbook method gives each dipole one sinusoidal current (Carter 1932, Circuit relations in
radiating systems and applications to antenna problems). Its mutual impedances are good, but its
self impedance is wrong by ten ohms for an ordinary wire, which moves deep sidelobes by several dB.
So here each wire carries a few sinusoidal modes, as in the method of moments. The response of one
wire to a field or a source is solved once on a fine mesh, and then reduced to those modes.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from beamstudio.coupling.coupled_wires import CoupledWires, coupled_wires
from beamstudio.coupling.dipoles import Dipoles
from beamstudio.coupling.reaction import (
    WAVENUMBER,
    mode_currents,
    mutual_impedances,
    tube_impedances,
)
from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, ProgressCallback, chunks, silent
from beamstudio.model.value import ComplexArray, FloatArray

MAX_UNKNOWNS = 4096
MAX_DETAILED_NODES = 600
_FINE_SEGMENTS_PER_WAVELENGTH = 48
_WIDEST_FEED_GAP = 0.047
_LONGEST_STEP = 0.15
_FAR_FIELD_WEIGHT = 300
_BLOCK = 128


@dataclass(frozen=True, eq=False)
class _LoneWire:
    """One dipole with its source impedance, as its neighbours see it.

    With mode currents q and a source of V volts, ``impedances @ q = drive * V`` plus the EMF that
    the neighbours induce, and the feed current is ``drive @ q + shunt * V``.
    """

    impedances: ComplexArray
    drive: ComplexArray
    shunt: complex


def modes_for(dipoles: Dipoles) -> int:
    """Modes on each wire. One is enough for a large array, unless the wires are long."""
    if len(dipoles) > MAX_DETAILED_NODES and dipoles.length <= 0.6:
        return 1
    modes = max(3, math.ceil(dipoles.length / _LONGEST_STEP) - 1)
    # An odd count puts the peak of one mode at the feed.
    return modes if modes % 2 else modes + 1


def check_size(dipoles: Dipoles) -> None:
    nodes, most = len(dipoles), MAX_UNKNOWNS // modes_for(dipoles)
    if nodes > most:
        raise InputError(
            f"The built-in coupling model takes up to {most:,} dipoles of this length, and the "
            f"layout has {nodes:,} nodes. Those that are switched off count, as they still scatter."
        )


def solve_induced_emf(dipoles: Dipoles, progress: ProgressCallback = silent) -> CoupledWires:
    """Solve Z q = v for 1 V at each port in turn. The dipoles are measured in wavelengths.

    q are the mode currents in amperes, and v the volts that the source applies to the modes. Z, in
    ohms, has the lone wire with its source impedance in each diagonal block, and
    `mutual_impedances` in the others.
    """
    count, modes = len(dipoles), modes_for(dipoles)
    wire = _lone_wire(dipoles.length, dipoles.radius, dipoles.source_ohm, modes)
    matrix = _impedance_matrix(dipoles, wire.impedances)
    admittances = _inverted(matrix.reshape(count * modes, -1), progress)
    currents = admittances.reshape(count, modes, count, modes) @ wire.drive
    step = dipoles.length / (modes + 1)
    return coupled_wires(
        dipoles,
        places=step * (np.arange(modes) - modes // 2),
        source_length=2 * step,
        moments=currents * (WAVENUMBER * step**2 / np.sin(WAVENUMBER * step)),
        feed_amperes=wire.drive @ currents + wire.shunt * np.eye(count),
    )


@lru_cache(maxsize=16)
def _lone_wire(length: float, radius: float, source_ohm: float, modes: int) -> _LoneWire:
    segments = 2 * math.ceil(_FINE_SEGMENTS_PER_WAVELENGTH * max(length, 0.5) / 2)
    # Charge gathers at the tips, so the joints do too.
    fine = -length / 2 * np.cos(np.linspace(0, np.pi, segments + 1))
    coarse = np.linspace(-length / 2, length / 2, modes + 2)
    along = (np.arange(1000) + 0.5) / 1000 - 0.5
    feed = mode_currents(fine, along * min(length / 11, _WIDEST_FEED_GAP)).mean(axis=1)
    probes = np.vstack([_equivalent_coarse_currents(coarse, fine, along * length), feed])
    loaded = tube_impedances(fine, radius) + source_ohm * np.outer(feed, feed)
    admittances = probes @ np.linalg.solve(loaded, probes.T)
    impedances = np.linalg.inv(admittances[:-1, :-1])
    drive = impedances @ admittances[:-1, -1]
    return _LoneWire(impedances, drive, admittances[-1, -1] - drive @ admittances[:-1, -1])


def _equivalent_coarse_currents(
    coarse: FloatArray, fine: FloatArray, places: FloatArray
) -> FloatArray:
    """For each fine mode, the coarse currents most like it: (coarse modes, fine modes).

    A least-squares fit of the far field and, with a small weight, of the current itself, which
    keeps the near field right.
    """
    cosines = np.linspace(-1, 1, 41)[:, None]
    # Over cosines of both signs, this one real wave holds the sine and the cosine transform.
    waves = np.sqrt(1 - cosines**2) * np.cos(WAVENUMBER * cosines * places + np.pi / 4)
    waves *= _FAR_FIELD_WEIGHT / np.sqrt(waves.size)
    currents = (mode_currents(joints, places).T for joints in (coarse, fine))
    offered, wanted = (np.vstack([current, waves @ current]) for current in currents)
    return np.linalg.lstsq(offered, wanted)[0]


def _impedance_matrix(dipoles: Dipoles, own: ComplexArray) -> ComplexArray:
    """Ohms between every two modes, (wires, modes, wires, modes)."""
    from scipy.special import j0

    count, modes = len(dipoles), len(own)
    # A tube radiates and receives a little less than a filament does.
    spread = j0(WAVENUMBER * dipoles.radius) ** 2
    matrix = np.empty((count, modes, count, modes), complex)
    wires = np.arange(count)
    for rows in chunks(count, count * (2 * modes + 3), 100_000):
        first, second = np.nonzero(wires[rows, None] > wires)
        first += rows.start
        matrix[wires[rows], :, wires[rows]] = own
        apart = dipoles.centres[first] - dipoles.centres[second]
        along = apart @ dipoles.axis
        across = np.linalg.norm(apart - along[:, None] * dipoles.axis, axis=1)
        # A wire on the same line meets the field at its surface.
        blocks = mutual_impedances(np.maximum(across, dipoles.radius), along, dipoles.length, modes)
        blocks *= spread
        matrix[first, :, second] = blocks
        matrix[second, :, first] = blocks.swapaxes(1, 2)
    return matrix


def _inverted(matrix: ComplexArray, progress: ProgressCallback) -> ComplexArray:
    """Gauss-Jordan in place, by blocks so that it can be cancelled.

    Every leading block is a lossy network of its own, so none is singular and none need be swapped.
    """
    size = len(matrix)
    for start in range(0, size, _BLOCK):
        if start:
            progress(Progress(start / size, "Solving for the coupled currents"))
        block = slice(start, start + _BLOCK)
        pivot = np.linalg.inv(matrix[block, block])
        column = matrix[:, block].copy()
        matrix[:, block] = 0
        row = pivot @ matrix[block]
        row[:, block] = pivot
        for rows in chunks(size, size, 500_000):
            matrix[rows] -= column[rows] @ row
        matrix[block] = row
    return matrix
