"""The induced-EMF impedance between sinusoidal currents on parallel wires.

Z_21 = -integral of E_1(z) I_2(z) dz, in ohms, where E_1 is the field of the current I_1 along wire
2 and both currents peak at 1 A (Carter 1932, Circuit relations in radiating systems and
applications to antenna problems). The time factor is exp(+j omega t).

Lengths are in wavelengths, so k = 2 pi. A wire is divided at `joints`. Each inner joint is the peak
of one mode: a current that falls as a sine to zero at the joints on either side. A mode has the
field of three point sources, so the impedance between two modes is a weighted sum of nine values of
`potential`.
"""

import numpy as np

from beamstudio.model.value import ComplexArray, FloatArray

WAVENUMBER = 2 * np.pi
_OHMS = 15.0  # the impedance of free space, taken as 120 pi, over 8 pi
_RING_POINTS = 16


def potential(across: FloatArray, along: FloatArray) -> ComplexArray:
    """The ohms that two joints contribute, d `across` and z `along` the wires from each other.

    It is 15 (exp(+jkz) G(k (r + z)) + exp(-jkz) G(k (r - z))), with r^2 = d^2 + z^2 and G = Ci - j
    Si, the cosine and sine integrals. d must be above 0.
    """
    from scipy.special import sici

    along = np.abs(along)
    long_way = np.hypot(across, along) + along
    turn = np.exp(1j * WAVENUMBER * along)
    long_sine, long_cosine = sici(WAVENUMBER * long_way)
    # r - z is written as d^2 / (r + z), which loses no digits on a thin wire.
    short_sine, short_cosine = sici(WAVENUMBER * across**2 / long_way)
    return _OHMS * (turn * (long_cosine - 1j * long_sine) + (short_cosine - 1j * short_sine) / turn)


def slope_jumps(joints: FloatArray) -> FloatArray:
    """The jump in each mode's slope at each joint, over the wavenumber: (modes, joints)."""
    phases = WAVENUMBER * np.diff(joints)
    modes = np.arange(len(joints) - 2)
    jumps = np.zeros((len(modes), len(joints)))
    jumps[modes, modes] = 1 / np.sin(phases[:-1])
    jumps[modes, modes + 1] = -1 / np.tan(phases[:-1]) - 1 / np.tan(phases[1:])
    jumps[modes, modes + 2] = 1 / np.sin(phases[1:])
    return jumps


def mode_currents(joints: FloatArray, places: FloatArray) -> FloatArray:
    """Each mode's current at places along the wire: (modes, places)."""
    return slope_jumps(joints) @ np.sin(WAVENUMBER * np.abs(places - joints[:, None])) / 2


def mutual_impedances(
    across: FloatArray, along: FloatArray, length: float, modes: int = 1
) -> ComplexArray:
    """Ohms between evenly spaced modes of pairs of like wires: (pairs, modes, modes).

    The first wire of a pair is `along` ahead of the second. With one mode this is the classical
    mutual impedance of two dipoles, referred to their feeds.
    """
    step = length / (modes + 1)
    values = potential(across[:, None], along[:, None] + step * np.arange(-modes - 1, modes + 2))
    bend, scale = 2 * np.cos(WAVENUMBER * step), 1 / np.sin(WAVENUMBER * step)
    for _ in range(2):
        values = scale * (values[:, 2:] - bend * values[:, 1:-1] + values[:, :-2])
    return values[:, np.subtract.outer(np.arange(modes), np.arange(modes)) + modes - 1]


def tube_impedances(joints: FloatArray, radius: float) -> ComplexArray:
    """Ohms between the modes of one wire, whose current is spread round its surface."""
    nodes, shares = np.polynomial.legendre.leggauss(_RING_POINTS)
    # Cubing the angle gathers the points where the chord vanishes and the potential is singular.
    root = (nodes + 1) / 2
    chords = 2 * radius * np.sin(np.pi / 2 * root**3)
    values = potential(chords, np.subtract.outer(joints, joints)[..., None])
    return slope_jumps(joints) @ (values @ (1.5 * shares * root**2)) @ slope_jumps(joints).T
