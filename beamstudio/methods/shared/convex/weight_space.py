"""The weights that meet the equality constraints, as ``origin + basis @ x`` for real x."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.progress import chunks
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.problem import Problem

_TERMS_AT_ONCE = 200_000_000


@dataclass(frozen=True, eq=False)
class WeightSpace:
    """w = origin + basis @ x. `origin` is (ports,), `basis` (ports, unknowns), and x is real."""

    origin: ComplexArray
    basis: ComplexArray

    def weights(self, x: FloatArray) -> ComplexArray:
        return self.origin + self.basis @ x

    def real_map(self, rows: ComplexArray) -> tuple[FloatArray, FloatArray]:
        """Complex rows (count, size, ports) as a real map of x: its matrix and its offset."""
        count, size, ports = rows.shape
        flat = rows.reshape(-1, ports)
        mapped = np.empty((len(flat), self.basis.shape[1]), complex)
        for some in chunks(len(flat), self.basis.size, _TERMS_AT_ONCE):
            np.matmul(flat[some], self.basis, out=mapped[some])
        return real_parts(
            mapped.reshape(count, size, self.basis.shape[1]),
            (flat @ self.origin).reshape(count, size),
        )

    def whitened(self, rows: ComplexArray, largest_norm: float) -> "WeightSpace":
        """The same weights, in a basis whose patterns are orthonormal.

        Without it, superdirective weights are lost in rounding. `rows` is the ports' field,
        (samples, ports).
        """
        if not self.basis.size:
            return self
        from scipy.linalg.lapack import dtpqrt

        unknowns = self.basis.shape[1]
        triangle = np.zeros((unknowns, unknowns), order="F")
        for fields in self._fields(rows, largest_norm):
            parts = np.vstack([fields.real, fields.imag])
            triangle = dtpqrt(0, min(32, unknowns), triangle, parts, overwrite_a=True)[0]
        return WeightSpace(self.origin, self.basis @ np.linalg.inv(triangle))

    def _fields(self, rows: ComplexArray, largest_norm: float) -> Iterator[ComplexArray]:
        """The basis's patterns, then the basis itself, a few rows at a time."""
        for some in chunks(len(rows), self.basis.size, _TERMS_AT_ONCE // 2):
            yield rows[some] @ self.basis / np.sqrt(len(rows))
        for some in chunks(len(self.basis), self.basis.size, _TERMS_AT_ONCE // 2):
            yield self.basis[some] / largest_norm


def real_parts(matrix: ComplexArray, offset: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Real parts, then imaginary parts, along the second axis."""
    real_matrix = np.concatenate([matrix.real, matrix.imag], axis=1)
    real_offset = np.concatenate([offset.real, offset.imag], axis=1)
    return real_matrix, real_offset


def arrive_in_phase(problem: Problem) -> bool:
    """Whether steered ports agree in phase at the target, which coupled ones do not."""
    arriving = problem.target_response * problem.steering
    return bool(abs(arriving.sum()) > (1 - 1e-10) * np.abs(arriving).sum())


def allowed_weights(
    problem: Problem,
    amplitude_only: bool,
    pin_target: bool,
    hold_pointing: bool,
    phase: float = 0.0,
    pin_phase: bool = True,
    pin_cross_polar: bool = False,
) -> WeightSpace:
    """The weights that meet the equality constraints at the target.

    With `pin_target`, F(target) = exp(j phase), and the origin is the least such |w|. Without
    `pin_phase`, only Re(F(target) exp(-j phase)) = 1 is required. `hold_pointing` also makes the
    slope of |F| zero at the target. `pin_cross_polar` makes the cross-polar field zero there.
    `phase` is in radians.
    """
    steering = problem.steering

    def weights_of(parts: FloatArray) -> ComplexArray:
        """The rows of `parts` are in phase with the steering, then any in quadrature."""
        inphase, quadrature = parts[: problem.ports], parts[problem.ports :]
        return steering[:, None] * (inphase if amplitude_only else inphase + 1j * quadrature)

    if not pin_target:
        unknowns = problem.ports * (1 if amplitude_only else 2)
        return WeightSpace(np.zeros(problem.ports, complex), weights_of(np.eye(unknowns)))
    # The real part of each row's product with the weights is 1 for the first, and 0 for the rest.
    quadrature = -1j * problem.target_response if pin_phase else np.zeros(problem.ports)
    held = [problem.target_response, quadrature]
    if hold_pointing:
        held.extend(problem.target_slopes / (2 * np.pi * max(problem.manifold.aperture, 1)))
    if pin_cross_polar:
        cross_polar = problem.manifold.components(problem.target[None])[1, 0]
        held.extend([cross_polar, -1j * cross_polar])
    steered = np.array(held) * steering * np.exp(-1j * phase)
    rows = steered.real if amplitude_only else np.hstack([steered.real, -steered.imag])
    left, sizes, right = np.linalg.svd(rows)
    # Steering alone, or a beam along the array, can meet a constraint whatever the weights are.
    rank = int((sizes > 1e-7 * sizes[0]).sum())
    if np.linalg.norm(left[0, rank:]) > 1e-4:
        raise InputError(
            "These nodes cannot put the beam's peak on the target. Set hold_pointing to false."
        )
    nearest = (left[0, :rank] / sizes[:rank]) @ right[:rank]
    return WeightSpace(weights_of(nearest[:, None])[:, 0], weights_of(right[rank:].T))
