"""The classic windows, for evenly spaced nodes on a line."""

import warnings
from collections.abc import Callable
from math import ceil
from typing import Literal

import numpy as np

from beamstudio.model.value import FloatArray

WindowName = Literal[
    "chebyshev", "taylor", "kaiser", "gaussian",
    "hamming", "hann", "blackman", "cosine-squared", "triangular",
]  # fmt: skip

WITH_A_LEVEL = ("chebyshev", "taylor", "kaiser", "gaussian")

_LONGEST_TUNED = 128


def window_of(name: WindowName, size: int, sidelobe_db: float, nbar: int | None) -> FloatArray:
    """Amplitudes, (size,), with a largest of 1. The windows and their formulas are SciPy's.

    Those in `WITH_A_LEVEL` are designed for `sidelobe_db`, which is negative. Taylor's default is
    nbar = ceil(2 A^2 + 1/2), with A = arccosh(10^(-sidelobe_db / 20)) / pi.
    """
    from scipy.signal import windows

    if size < 3:
        return np.ones(size)
    if name == "chebyshev":
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "This window is not suitable for spectral analysis")
            window = windows.chebwin(size, -sidelobe_db)
    elif name == "taylor":
        if nbar is None:
            # The least number that leaves the sidelobes falling away from the beam.
            nbar = ceil(2 * (np.arccosh(10 ** (-sidelobe_db / 20)) / np.pi) ** 2 + 0.5)
        window = windows.taylor(size, min(nbar, (size + 1) // 2), -sidelobe_db, norm=False)
    elif name == "kaiser":
        window = _tuned(lambda n, steep: windows.kaiser(n, 25 * steep), size, sidelobe_db)
    elif name == "gaussian":
        window = _tuned(lambda n, steep: windows.gaussian(n, n / (14 * steep)), size, sidelobe_db)
    elif name == "cosine-squared":
        window = windows.cosine(size) ** 2
    else:
        window = windows.get_window("triang" if name == "triangular" else name, size, fftbins=False)
    window = window / np.abs(window).max()
    return np.where(np.abs(window) < 1e-12, 0, window)


def _tuned(family: Callable[[int, float], FloatArray], size: int, sidelobe_db: float) -> FloatArray:
    """The gentlest of a family, by steepness from 0 to 1, whose sidelobes are low enough."""
    tuned_size = min(size, _LONGEST_TUNED)
    gentle, steep = 0.0, 1.0
    for _ in range(16):
        middle = (gentle + steep) / 2
        field = np.abs(np.fft.rfft(family(tuned_size, middle), 8192))
        sidelobes = field[1:][np.diff(field) > 0]
        if sidelobes.max(initial=0) > field[0] * 10 ** (sidelobe_db / 20):
            gentle = middle
        else:
            steep = middle
    return family(size, steep)
