"""Sums of plane waves, F(u) = sum_k c_k exp(+2 pi j u.p_k), with positions p in wavelengths."""

from collections.abc import Callable
from typing import Any

import numpy as np

from beamstudio.model.progress import chunks
from beamstudio.model.value import ComplexArray, FloatArray

MAX_KEPT_TERMS = 16_000_000
_TRANSFORM_ACCURACY = 1e-10
_ROUGH_ACCURACY = 1e-4
_TRANSFORM_DIRECTIONS = 200_000
_MAX_TRANSFORM_CELLS = 6_000_000
_KERNEL_WIDTH = 12

# Nanoseconds on one core, measured.
_NS_DIRECT_TERM = 9.0
_NS_KEPT_TERM = 0.8
_NS_TRANSFORM_SETUP = 1_000_000.0
_NS_TRANSFORM_CELL = 25.0
_NS_TRANSFORM_POINT = (250.0, 400.0, 1500.0)


def phasors(cycles: FloatArray) -> ComplexArray:
    """exp(2 pi j cycles), through the half-angle tangent, which is several times quicker."""
    tangent = np.tan(np.pi * cycles)
    scale = tangent * tangent
    scale += 1
    np.divide(2, scale, out=scale)
    result = np.empty(cycles.shape, complex)
    np.subtract(scale, 1, out=result.real)
    np.multiply(scale, tangent, out=result.imag)
    return result


def direct_sum(
    positions: FloatArray, currents: ComplexArray, directions: FloatArray
) -> ComplexArray:
    field = np.empty(len(directions), complex)
    for rows in chunks(len(directions), len(positions)):
        field[rows] = phasors(directions[rows] @ positions.T) @ currents
    return field


class PlaneWaves:
    """The sum for fixed positions, directly or by a type-3 NUFFT, whichever is cheaper."""

    def __init__(self, positions: FloatArray) -> None:
        self._positions = positions
        self._centre = positions.mean(axis=0)
        centred = positions - self._centre
        axes = np.linalg.eigh(centred.T @ centred)[1]
        spans = np.ptp(centred @ axes, axis=0)
        # The transform costs far less without the dimensions in which the array has no extent.
        self._axes = axes[:, spans > 1e-11]
        self._spans = spans[spans > 1e-11]
        self._reduced = np.ascontiguousarray((2 * np.pi * centred @ self._axes).T)

    def sum(self, currents: ComplexArray, directions: FloatArray) -> ComplexArray:
        field = np.empty(len(directions), complex)
        for rows in chunks(len(directions), 1, _TRANSFORM_DIRECTIONS):
            part = directions[rows]
            if self._transform_is_cheaper(part, _NS_DIRECT_TERM):
                field[rows] = self.transform(part)(currents)
            else:
                field[rows] = direct_sum(self._positions, currents, part)
        return field

    def sampler(
        self, directions: FloatArray, rough: bool
    ) -> Callable[[ComplexArray], ComplexArray]:
        """The sum as a function of the currents, prepared for many calls."""
        fits = len(directions) * len(self._positions) <= MAX_KEPT_TERMS
        ns_per_term = (_NS_KEPT_TERM if fits else _NS_DIRECT_TERM) * (4 if rough else 1)
        if self._transform_is_cheaper(directions, ns_per_term):
            return self.transform(directions, _ROUGH_ACCURACY if rough else _TRANSFORM_ACCURACY)
        if not fits:
            return lambda currents: self.sum(currents, directions)
        matrix = phasors(directions @ self._positions.T)
        return lambda currents: matrix @ currents

    def transform(
        self, directions: FloatArray, accuracy: float = _TRANSFORM_ACCURACY
    ) -> Callable[[ComplexArray], ComplexArray]:
        import finufft

        plan: Any = finufft.Plan(3, len(self._spans), eps=accuracy, isign=1, nthreads=1)
        targets = np.ascontiguousarray((directions @ self._axes).T)
        plan.setpts(
            **dict(zip("xyz", self._reduced, strict=False)),
            **dict(zip("stu", targets, strict=False)),
        )
        shift = phasors(directions @ self._centre)
        return lambda currents: shift * plan.execute(np.array(currents, complex))

    def seconds_each(self, reach: float) -> float:
        """The time for one of many directions that lie within `reach` of each other."""
        direct = len(self._positions) * _NS_DIRECT_TERM
        transform = self._transform_ns(_TRANSFORM_DIRECTIONS, reach) / _TRANSFORM_DIRECTIONS
        return 1e-9 * min(direct, transform)

    def _transform_is_cheaper(self, directions: FloatArray, ns_per_term: float) -> bool:
        direct = len(directions) * len(self._positions) * ns_per_term
        if direct < _NS_TRANSFORM_SETUP:
            return False
        reach = np.ptp(self._axes.T @ directions.T, axis=1)
        return self._transform_ns(len(directions), reach) < direct

    def _transform_ns(self, directions: int, reach: FloatArray | float) -> float:
        """Infinite where the transform has no dimension, or would not fit."""
        cells = np.prod(2 * np.maximum(2 * self._spans * reach + _KERNEL_WIDTH, 2 * _KERNEL_WIDTH))
        if cells >= _MAX_TRANSFORM_CELLS or not len(self._spans):
            return np.inf
        spreading = (directions + len(self._positions)) * _NS_TRANSFORM_POINT[len(self._spans) - 1]
        return float(_NS_TRANSFORM_SETUP + cells * _NS_TRANSFORM_CELL + spreading)
