"""Weights as phase shifters and attenuators of fixed steps can set them."""

import numpy as np

from beamstudio.model.value import ComplexArray


def quantised(
    weights: ComplexArray, phase_bits: int | None, attenuator_step_db: float | None
) -> ComplexArray:
    """Each weight at the nearest phase state and attenuator step. None leaves that part as it is.

    The phases are multiples of 2 pi / 2^phase_bits. The amplitudes are whole steps, in dB, below
    the largest.
    """
    amplitudes, phases = np.abs(weights), np.angle(weights)
    if phase_bits is None and attenuator_step_db is None:
        return weights
    if phase_bits is not None:
        step = 2 * np.pi / 2**phase_bits
        phases = step * np.round(phases / step)
    if attenuator_step_db is not None:
        on, largest = amplitudes > 0, amplitudes.max()
        steps = np.round(20 * np.log10(amplitudes[on] / largest) / attenuator_step_db)
        amplitudes[on] = largest * 10 ** (steps * attenuator_step_db / 20)
    return amplitudes * np.exp(1j * phases)
