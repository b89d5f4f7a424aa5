"""A shaped beam within a ripple.

A lower limit on a magnitude is not convex. Fixing the field's phase makes it so, and taking each
solution's phases for the next can only improve the result, which is thus a local optimum.
"""

from dataclasses import replace

import numpy as np

from beamstudio.methods.shared.convex.constraints import (
    Constraint,
    LobesOf,
    NormBounds,
    Relaxation,
    half_ripple,
    within_reach,
)
from beamstudio.methods.shared.convex.weight_space import WeightSpace
from beamstudio.model.errors import InputError
from beamstudio.model.specification import Shape
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.limits import check_matrix
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.zones import between_offsets, local_maxima, spread_over

_PROJECTIONS = 200
_MOST_RIPPLE_DB = 20


class Ripple(Constraint):
    """(1 - h) d(u) <= |F(u)| <= (1 + h) d(u) across the shaped beam.

    d is the wanted field, 1 at the target, and h is `half_ripple`. The lower limit is imposed on
    Re(F(u) exp(-j p(u))), where p is the phase of the pattern last given to `follow`.
    """

    sampled = True

    def __init__(self, problem: Problem, space: WeightSpace, shape: Shape) -> None:
        if not shape.start_deg <= 0 <= shape.stop_deg:
            raise InputError("The shaped beam must cover the target: its offsets must include 0.")
        self.name = shape.name
        self._problem, self._space, self._shape = problem, space, shape
        self._half = half_ripple(shape)
        self._probes = between_offsets(problem, shape.start_deg, shape.stop_deg).probes
        self._directions = np.vstack([problem.target, spread_over(self._probes, 8, 400)])
        self._guide = self._first_guess()

    def follow(self, weights: ComplexArray) -> None:
        """Take the phases of these weights' pattern."""
        self._guide = weights

    def norm_bounds(self) -> list[NormBounds]:
        wanted = self._wanted(self._directions)
        rows = self._problem.manifold.response(self._directions)
        rows = rows * np.exp(-1j * np.angle(rows @ self._guide))[:, None]
        matrix, offset = self._space.real_map(rows[:, None])
        in_phase = np.ascontiguousarray(matrix[:, :1]), offset[:, :1] - wanted[:, None]
        return [
            NormBounds(*in_phase, self._half * wanted),
            NormBounds(matrix, offset, self._half * wanted, wanted),
        ]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        level = np.sqrt(self._problem.manifold.power(weights, self._probes))
        values = np.abs(level / self._wanted(self._probes) - 1) / self._half
        high = local_maxima(values)
        high = high[np.argsort(-values[high])[:100]]
        self._directions = np.vstack(
            [self._directions, self._probes[high[values[high] > 0.998 * allowed]]]
        )
        return float(values.max())

    def relaxed(self, value: float) -> Relaxation:
        half = min(value * self._half, 1 - 1e-9)
        ripple_db = within_reach(20 * np.log10((1 + half) / (1 - half)))
        words = f"{ripple_db:.1f} dB of ripple"
        if ripple_db > _MOST_RIPPLE_DB:
            return Relaxation(words)
        shape = replace(self._shape, ripple_db=ripple_db)
        return Relaxation(
            words, f"Allow {words}", replace(self._problem.beam.specification, shape=shape)
        )

    def _wanted(self, directions: FloatArray) -> FloatArray:
        shape = self._shape
        offsets = np.clip(
            np.degrees(self._problem.region.offsets(directions)), shape.start_deg, shape.stop_deg
        )
        return shape.amplitude(offsets) / shape.amplitude(np.zeros(1))

    def _first_guess(self) -> ComplexArray:
        """Alternate between the wanted magnitudes and the nearest pattern that can be made."""
        problem = self._problem
        grid = problem.grid(2).directions
        check_matrix(len(grid), problem.ports, problem.region, "fewer nodes")
        offsets = np.degrees(problem.region.offsets(grid))
        inside = self._shape.amplitude(offsets) > 0
        fitted = np.vstack(
            [problem.target, grid[inside], grid[~inside & ~problem.main_lobe.contains(grid)]]
        )
        wanted = self._wanted(fitted[: 1 + inside.sum()])
        rows = problem.manifold.response(fitted)
        gram = rows.conj().T @ rows
        gram += 0.01 * np.trace(gram).real / len(gram) * np.eye(len(gram))
        shaped = rows[: len(wanted)]
        nearest = np.linalg.solve(gram, shaped.conj().T)
        centre = problem.positions.mean(axis=0)
        phases = 2 * np.pi * fitted[: len(wanted)] @ centre
        for _ in range(_PROJECTIONS):
            weights = nearest @ (wanted * np.exp(1j * phases))
            phases = np.angle(shaped @ weights)
        return weights
