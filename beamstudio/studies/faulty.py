"""Many copies of an array, each with its own hardware errors, evaluated together."""

from dataclasses import dataclass

import numpy as np

from beamstudio.manifolds.manifold import Manifold, power_of
from beamstudio.manifolds.plane_waves import phasors
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.progress import checkpoint, chunks
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray

# Past these sizes one transform for each copy is quicker than a product with a shared matrix.
_MOST_SHARED_PORTS = 1500
_MOST_SHIFTED_TERMS = 3_000_000


@dataclass(frozen=True, eq=False)
class FaultyArrays:
    """`weights` are (copies, ports), and `shifts` (copies, ports, 3) in wavelengths, or None.

    A shifted node takes its embedded pattern with it; the coupling stays as it was designed.
    """

    manifold: Manifold
    weights: ComplexArray
    shifts: FloatArray | None = None

    def __len__(self) -> int:
        return len(self.weights)

    def power_at(self, copies: IndexArray, directions: FloatArray) -> FloatArray:
        """The power of each listed copy in a direction of its own."""
        power = np.empty(len(copies))
        for rows in chunks(len(copies), self.manifold.ports, 200_000):
            weights = self.weights[copies[rows]]
            if self.shifts is not None:
                lead = (self.shifts[copies[rows]] @ directions[rows, :, None])[..., 0]
                weights = weights * phasors(lead)
            response = self.manifold.components(directions[rows])
            power[rows] = power_of(np.einsum("pdk,dk->pd", response, weights))
        return power

    def scan(self, directions: FloatArray) -> FloatArray:
        """The power of every copy in every direction, (copies, directions)."""
        manifold = self.manifold
        power = np.empty((len(self), len(directions)))
        large = len(directions) * manifold.ports > _MOST_SHIFTED_TERMS and (
            self.shifts is not None or manifold.ports > _MOST_SHARED_PORTS
        )
        if large and isinstance(manifold, PointSources) and manifold.currents is None:
            for copy, weights in enumerate(self.weights):
                moved = manifold.positions + (0 if self.shifts is None else self.shifts[copy])
                sources = PointSources(moved, manifold.element, None, manifold.distance)
                power[copy] = sources.power(weights, directions)
            return power
        for rows in chunks(len(directions), manifold.ports, 60_000):
            response = manifold.components(directions[rows])
            if self.shifts is None:
                power[:, rows] = power_of(self.weights @ response.transpose(0, 2, 1))
            else:
                power[:, rows] = _scan_shifted(
                    response, self.weights, self.shifts, directions[rows]
                )
        return power


def _scan_shifted(
    response: ComplexArray, weights: ComplexArray, shifts: FloatArray, directions: FloatArray
) -> FloatArray:
    """In single precision, whose sines are several times quicker and far finer than any shift."""
    single = response.astype(np.complex64)
    turns = (2 * np.pi * directions).astype(np.float32)
    rotation = np.empty(single.shape[1:], np.complex64)
    field = np.empty((len(single), len(weights), len(directions)), np.complex64)
    for copy, shift in enumerate(shifts.astype(np.float32)):
        checkpoint()
        lead = turns @ shift.T
        rotation.real, rotation.imag = np.cos(lead), np.sin(lead)
        field[:, copy] = (single * rotation) @ weights[copy].astype(np.complex64)
    return power_of(field.astype(complex))


def draw_arrays(
    manifold: Manifold,
    weights: ComplexArray,
    errors: HardwareErrors,
    wavelength_m: float,
    copies: int,
    seed: int,
) -> FaultyArrays:
    """Copies with the weights w b 10^(A/20) exp(j P), and nodes shifted by D.

    A (dB), P and the three parts of D are normal with zero mean, and b is 0 for a dead node and 1
    otherwise. All are independent from node to node. Each kind of error has its own random stream,
    so adding one kind does not change the draws of the others.
    """
    phase, amplitude, position, failure = np.random.default_rng(seed).spawn(4)
    shape = (copies, len(weights))
    drawn = weights * phasors(phase.normal(0, errors.phase_deg / 360, shape))
    if errors.amplitude_db:
        drawn *= 10 ** (amplitude.normal(0, errors.amplitude_db, shape) / 20)
    if errors.failure_rate:
        drawn *= failure.random(shape) >= errors.failure_rate
    if not errors.position_m:
        return FaultyArrays(manifold, drawn)
    shifts = position.normal(0, errors.position_m / wavelength_m, (*shape, 3))
    return FaultyArrays(manifold, drawn, shifts)
