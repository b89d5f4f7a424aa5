"""Telling reversed and rotated feeds from the ripple that coupling puts on embedded patterns."""

import numpy as np

from beamstudio.model.value import ComplexArray

_ITERATIONS = 8
_RIPPLE_DEG = {1: 60.0, 2: 40.0, 4: 20.0}
"""For feeds with so many phase states: how far coupling may move a port from its state."""


def feed_phasors(patterns: ComplexArray) -> ComplexArray | None:
    """Each port's feed as one of 1, -1, j and -j; None if the ports fit no such states.

    `patterns` is (samples, ports). A port's phase is that of its share in the pattern that they all
    have in common, which is their first singular vector. The commonest state counts as 1.
    """
    common = patterns[:, np.argmax(np.linalg.norm(patterns, axis=0))]
    for _ in range(_ITERATIONS):
        shares = common.conj() @ patterns
        common = patterns @ shares.conj() / max(float(np.linalg.norm(shares)), 1e-300)
    phases = np.angle(shares)
    for states, ripple_deg in _RIPPLE_DEG.items():
        step = 2 * np.pi / states
        centred = phases - np.angle(np.exp(1j * states * phases).sum()) / states
        nearest = np.round(centred / step).astype(int)
        if np.degrees(np.abs(centred - step * nearest)).max() <= ripple_deg:
            state = nearest % states
            quarter_turns = (state - np.bincount(state).argmax()) * (4 // states)
            return np.array([1, 1j, -1, -1j])[quarter_turns % 4]
    return None
