"""The constraint that a main lobe falls steadily, so that no lobe or ledge can hide in it."""

import numpy as np

from beamstudio.methods.shared.convex.constraints import (
    SLIGHT_LOBE,
    Constraint,
    LobesOf,
    NormBounds,
)
from beamstudio.methods.shared.convex.weight_space import WeightSpace
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.rays import Rays, falling_ratio

_STEPS_ON_A_CUT, _STEPS_ON_THE_SPHERE, _MOST_STEPS = 40, 14, 160
_FOOT_DB, _STEEPNESS = (5.0, 9.0), (0.5, 0.8)
"""Steepness by height above the sidelobe level. A gentler flank would keep a shoulder."""
_FIRST_RAYS = 20
_MOST_ADDED = 150
_TOP, _VERY_TOP = 0.9, 0.999
_BROKEN = 1.01
_NO_FIELD = 1e-12


class SteadyFall(Constraint):
    """|F(u')| <= q Re(p* . F(u)) for each step from u to u' along a ray of the main lobe.

    q < 1 is the `falling_ratio`, and p the unit vector of the field of the last `follow`. Since
    Re(p* . F) <= |F|, this is a convex condition that makes |F| fall.
    Only a working set of steps is imposed.
    """

    name = "a main lobe that falls steadily"

    def __init__(self, rays: Rays, space: WeightSpace) -> None:
        self._rays, self._space, self._top = rays, space, _TOP
        self._set_steps(_STEPS_ON_A_CUT if rays.count == 2 else _STEPS_ON_THE_SPHERE)

    def follow(
        self, weights: ComplexArray, radii: FloatArray, level: float, stretch: float
    ) -> None:
        """Take the shape and phases of these weights' pattern, made `stretch` times as wide.

        Below `level`, the lobe need not fall.
        """
        self._stretch = stretch
        response = self._rays.problem.target_response
        self._guide = weights * (response @ self._space.origin) / (response @ weights)
        self._radii, self._level, self._lobe = radii, level, self._rays.lobe(radii)
        self._lay_out()

    def norm_bounds(self) -> list[NormBounds]:
        imposed = self._working & self._on_flank
        if not imposed.any():
            return []
        components = self._rays.problem.manifold.components
        inner = components(self._directions[:, :-1][imposed]).swapaxes(0, 1)
        field = inner @ self._guide
        if self._stretch != 1:
            nearer = components(self._guide_directions[:, :-1][imposed]).swapaxes(0, 1)
            # Between the two directions, the phase turns as that of the weights' centre does.
            turn = np.einsum("dpk,dpk,k->d", inner, nearer.conj(), np.abs(self._guide) ** 2)
            field = nearer @ self._guide * np.exp(1j * np.angle(turn))[:, None]
        sizes = np.maximum(np.linalg.norm(field, axis=1), 1e-300)
        along = field.conj() / sizes[:, None] * self._ratios[imposed][:, None]
        heads, base = self._space.real_map(along[:, None] @ inner)
        outer = self._space.real_map(components(self._directions[:, 1:][imposed]).swapaxes(0, 1))
        return [NormBounds(*outer, 0.0, base[:, 0], np.ascontiguousarray(heads[:, 0]))]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        """Between the imposed steps, half the steepness will do."""
        amplitudes = np.sqrt(self._rays.problem.manifold.power(weights, self._directions))
        ratios = amplitudes[:, 1:] / np.maximum(amplitudes[:, :-1], 1e-300)
        matters = self._on_flank & (amplitudes[:, 1:] > self._level)
        shortfall = np.where(
            matters & ~self._working, np.log(np.maximum(ratios, 1e-300) / self._ratios), 0
        )
        slack = -np.log(self._ratios)
        worst = np.argsort(-shortfall / slack, axis=None)[:_MOST_ADDED]
        self._working.flat[worst[(shortfall > slack / 10).flat[worst]]] = True
        if (shortfall > slack / 2).any():
            return _BROKEN
        found = lobes()
        hidden = self._lobe.contains(found.side_directions) & (
            found.side_powers > SLIGHT_LOBE * self._level**2
        )
        if not hidden.any():
            return 0.0
        # The exact peaks have the last word: the lobe lies on the top, or between the samples.
        if found.side_powers[hidden].max() > (_TOP / 2) ** 2 and self._top < _VERY_TOP:
            self._top = _VERY_TOP
        elif not (shortfall > slack / 10).any():
            self._set_steps(min(2 * self._working.shape[1], _MOST_STEPS))
        self._lay_out()
        return _BROKEN

    def _set_steps(self, steps: int) -> None:
        self._working: BoolArray = np.zeros((self._rays.count, steps), bool)
        self._working[:: max(self._rays.count // _FIRST_RAYS, 1)] = True

    def _lay_out(self) -> None:
        lengths = np.minimum(self._radii, self._rays.reach)
        distances = lengths[:, None] * np.linspace(0, 1, self._working.shape[1] + 1)
        self._directions = self._rays.directions(distances)
        self._guide_directions = self._rays.directions(distances / self._stretch)
        amplitudes = np.sqrt(self._rays.problem.manifold.power(self._guide, self._guide_directions))
        self._on_flank = (
            np.minimum.accumulate(amplitudes[:, :-1], axis=1) < self._top * amplitudes[0, 0]
        )
        # Behind an element there may be no field, and so no phase to follow.
        self._on_flank &= amplitudes[:, :-1] > _NO_FIELD * amplitudes[0, 0]
        above_db = level_db(amplitudes[:, :-1] ** 2, max(self._level, 1e-9) ** 2)
        steepness = np.interp(above_db, _FOOT_DB, _STEEPNESS)
        self._ratios = np.minimum(falling_ratio(distances, amplitudes, steepness), 1 - 1e-6)
