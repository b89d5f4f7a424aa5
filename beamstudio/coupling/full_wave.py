"""Embedded patterns and the S-matrix from the currents that nec2c finds for each port.

NEC-2 solves the electric-field integral equation of thin wires by the method of moments (Burke and
Poggio 1981, Numerical Electromagnetics Code, part I). The far field is then integrated here, from
the moments m = integral of I(s) ds in ampere wavelengths, so that it has no angular grid.
"""

import math

import numpy as np

from beamstudio.coupling.coupled_wires import CoupledWires, coupled_wires
from beamstudio.coupling.dipoles import Dipoles
from beamstudio.coupling.nec_deck import port_deck, segments_for
from beamstudio.coupling.nec_run import run_nec
from beamstudio.coupling.reaction import WAVENUMBER
from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, ProgressCallback, silent
from beamstudio.model.value import FloatArray

MAX_SEGMENTS = 5000
_BYTES_PER_SEGMENT_LINE = 98
_POINTS_PER_SEGMENT = 6


def check_size(dipoles: Dipoles) -> None:
    each = segments_for(dipoles.length, dipoles.radius)
    if each * len(dipoles) > MAX_SEGMENTS:
        raise InputError(
            f"NEC is run on up to {MAX_SEGMENTS:,} segments, which is {MAX_SEGMENTS // each} "
            f"dipoles of this length, and the layout has {len(dipoles):,} nodes. Use the built-in "
            "'dipole' model, or export the NEC deck and run it yourself."
        )


def solve_full_wave(dipoles: Dipoles, progress: ProgressCallback = silent) -> CoupledWires:
    """The dipoles are measured in wavelengths."""
    count, each = len(dipoles), segments_for(dipoles.length, dipoles.radius)
    segments = count * each

    def waiting(printed: int) -> None:
        # NEC prints the geometry, is silent while it factors, and then prints each port's currents.
        ports = min(max(printed / (segments * _BYTES_PER_SEGMENT_LINE) - 2, 0), count)
        if ports:
            progress(Progress(0.8 + 0.2 * ports / count, f"nec2c: port {ports:.0f} of {count}"))
        else:
            progress(Progress(0.0, f"nec2c: solving {segments:,} segments"))

    waiting(0)
    solutions = run_nec(port_deck(dipoles), waiting)
    if [len(solution.segment_amperes) for solution in solutions] != [segments] * count:
        raise InputError(
            f"nec2c did not print {segments:,} currents for each of {count} ports. "
            "Check that the disk is not full."
        )
    amperes = np.array([solution.segment_amperes for solution in solutions]).T
    amperes = amperes.reshape(count, each, count)
    places, shares = _equivalent_sources(dipoles.length, dipoles.radius, each)
    return coupled_wires(dipoles, places, 0.0, shares @ amperes, amperes[:, each // 2])


def _equivalent_sources(
    length: float, radius: float, segments: int
) -> tuple[FloatArray, FloatArray]:
    """Places for short dipoles that radiate as the wire does, and their moments for each segment.

    A plane wave along the wire is, to five digits, the polynomial through its values at the places.
    """
    from numpy.polynomial.legendre import leggauss, legvander

    nodes = leggauss(3 + math.ceil(6.5 * length))[0]
    within, weights = leggauss(_POINTS_PER_SEGMENT)
    half = length / segments / 2
    points = ((2 * np.arange(segments) + 1 - segments)[:, None] + within).ravel() / segments
    degree = len(nodes) - 1
    lagrange = np.linalg.solve(legvander(nodes, degree).T, legvander(points, degree).T)
    currents = _currents_between(segments, half, radius, half * within)
    return nodes * length / 2, (lagrange * np.tile(half * weights, segments)) @ currents


def _currents_between(segments: int, half: float, radius: float, within: FloatArray) -> FloatArray:
    """NEC's current at offsets `within` every segment, as a matrix on the currents at the centres.

    At a distance s from a segment's centre it is I + B sin ks + C (cos ks - 1) (Burke and Poggio
    1981, part I, section III.1). B and C follow from two conditions: current and charge are
    continuous between segments, and the current at a tip charges the end cap.
    """
    own, none = np.eye(segments), np.zeros((segments, segments))

    def current(offset: float) -> FloatArray:
        phase = WAVENUMBER * offset
        return np.hstack([own, own * np.sin(phase), own * (np.cos(phase) - 1)])

    def slope(offset: float) -> FloatArray:
        phase = WAVENUMBER * offset
        return WAVENUMBER * np.hstack([none, own * np.cos(phase), -own * np.sin(phase)])

    conditions = np.vstack(
        [
            current(half)[:-1] - current(-half)[1:],
            slope(half)[:-1] - slope(-half)[1:],
            current(-half)[0] - radius / 2 * slope(-half)[0],
            current(half)[-1] + radius / 2 * slope(half)[-1],
        ]
    )
    terms = np.vstack([own, -np.linalg.solve(conditions[:, segments:], conditions[:, :segments])])
    return np.stack([current(offset) @ terms for offset in within], axis=1).reshape(-1, segments)
