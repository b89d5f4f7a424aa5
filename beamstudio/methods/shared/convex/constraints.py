"""Constraints on the weights and the pattern. Any one can be the objective; the rest must hold.

A constraint's *normalised value*, here `value`, is its quantity divided by its limit. So it is 1
where the constraint is just met, and it scales like a field or a weight, not like a power.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from beamstudio.cones import Cones
from beamstudio.methods.shared.convex.weight_space import WeightSpace, real_parts
from beamstudio.model.errors import CannotBeMet
from beamstudio.model.specification import Demands, MaskSegment, Null, Shape
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import sample_count
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.main_lobe import MainLobe
from beamstudio.pattern.measure import field_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut
from beamstudio.pattern.zones import Zone, spread_over

_NEAR = 0.9
SLIGHT_LOBE = 5.0
"""A lobe within the main lobe, up to this power above the level, is simply held down."""
_BORDER_SAMPLES = 48
_HIGHEST_LEVEL_DB = -1.0

LobesOf = Callable[[], Lobes]
"""The lobes of the weights under test, found only if some constraint asks."""


@dataclass(frozen=True, eq=False)
class NormBounds:
    """|matrix x + offset| <= heads x + base + allowance * value, for each row.

    `matrix` is (rows, size, unknowns) and `offset` (rows, size); x is as in `WeightSpace`.
    """

    matrix: FloatArray
    offset: FloatArray
    allowance: FloatArray | float
    base: FloatArray | float = 0.0
    heads: FloatArray | None = None

    def cones(self, value: float | None) -> Cones:
        """At a fixed normalised value; or, for None, with that value as the objective."""
        each = np.ones(len(self.offset))
        slope, fixed = (1.0, 0.0) if value is None else (0.0, value)
        return Cones(
            self.matrix,
            self.offset,
            each * self.allowance * slope,
            each * (self.base + self.allowance * fixed),
            self.heads,
        )


class Constraint(ABC):
    """`name` describes it in messages.

    A `sampled` constraint is imposed only in the directions gathered so far, its working set.
    """

    name: str
    sampled = False

    @abstractmethod
    def norm_bounds(self) -> list[NormBounds]: ...

    @abstractmethod
    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        """The exact normalised value of `weights`, whose coordinates are `x`.

        A sampled constraint also adds to its working set the directions near or above `allowed`.
        """

    def relaxed(self, value: float) -> "Relaxation":
        """The nearest form of the constraint that allows a normalised value."""
        return Relaxation(f"{value:.3g}")


@dataclass(frozen=True)
class Relaxation:
    """`best` is what can be had, in words; the rest is as in `CannotBeMet`."""

    best: str
    offer: str = ""
    demands: Demands | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def refusal(self, message: str, kind: type[CannotBeMet] = CannotBeMet) -> CannotBeMet:
        return kind(
            f"{message} The best that can be had is {self.best}.",
            self.offer,
            self.demands,
            self.settings,
        )


def within_reach(level_db: float) -> float:
    """A highest level, rounded up so that asking for it succeeds."""
    return float(np.ceil(10 * level_db + 0.5) / 10)


def relaxed_level(specification: Demands, asked_db: float, best_db: float) -> Relaxation:
    """The sidelobe level is changed where it was asked for: in the design, or in a setting."""
    level_db = within_reach(best_db)
    words = f"{level_db:z.1f} dB"
    if level_db > _HIGHEST_LEVEL_DB:
        return Relaxation(words)
    demands = None
    if specification.sidelobe_db == asked_db:
        demands = replace(specification, sidelobe_db=level_db)
    return Relaxation(words, f"Ask for {words}", demands, {"sidelobe_db": level_db})


def _relaxed_floor(setting: str, level_db: float) -> Relaxation:
    """Rounded down, so that asking for it succeeds."""
    floor_db = float(np.floor(100 * level_db + 1e-3) / 100)
    words = f"{floor_db:z.2f} dB"
    return Relaxation(words, f"Lower the floor to {words}", settings={setting: floor_db})


class EfficiencyFloor(Constraint):
    """A floor on the taper efficiency, |a.w|^2 / (|a|^2 |w|^2).

    a is the ports' field at the target. With a.w = 1 the floor is the bound |w| <= `largest_norm`.
    `spread_db` lowers it by what a shaped beam loses on purpose.
    """

    def __init__(
        self, problem: Problem, space: WeightSpace, floor_db: float, spread_db: float
    ) -> None:
        self.name = f"a taper efficiency of {floor_db:.3g} dB"
        self._floor_db, self._spread_db = floor_db - spread_db, spread_db
        self._largest = largest_norm(problem, self._floor_db)
        matrix, offset = real_parts(space.basis[None], space.origin[None])
        self._norm_bounds = NormBounds(matrix, offset, self._largest)

    def norm_bounds(self) -> list[NormBounds]:
        return [self._norm_bounds]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        return float(np.linalg.norm(weights) / self._largest)

    def relaxed(self, value: float) -> Relaxation:
        return _relaxed_floor("min_efficiency_db", self.level_db(value) + self._spread_db)

    def level_db(self, value: float) -> float:
        return self._floor_db - field_db(value)


def largest_norm(problem: Problem, floor_db: float) -> float:
    """|w| = 10^(-floor_db / 20) / |a|, at which the taper efficiency is `floor_db` if a.w = 1."""
    # At exactly 0 dB only one point is left, and an interior-point method needs an inside.
    return float(10 ** (-min(floor_db, -1e-7) / 20) / np.linalg.norm(problem.target_response))


class PowerLimit(Constraint):
    """A floor on `main_lobe_db`, which is |a.w| / (max |w_k| sum |a_k|) in dB.

    With a.w = 1 it is the bound |w_k| <= 10^(-floor_db / 20) / sum |a_k| for every port k.
    """

    def __init__(
        self, problem: Problem, space: WeightSpace, floor_db: float, spread_db: float
    ) -> None:
        self.name = f"a main lobe of {floor_db:g} dB"
        self._floor_db, self._spread_db = floor_db - spread_db, spread_db
        self._largest = (
            10 ** (-min(self._floor_db, -1e-7) / 20) / np.abs(problem.target_response).sum()
        )
        self._norm_bounds = NormBounds(
            *real_parts(space.basis[:, None], space.origin[:, None]), self._largest
        )

    def norm_bounds(self) -> list[NormBounds]:
        return [self._norm_bounds]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        return float(np.abs(weights).max() / self._largest)

    def relaxed(self, value: float) -> Relaxation:
        return _relaxed_floor(
            "min_main_lobe_db", self._floor_db - field_db(value) + self._spread_db
        )


def positive_amplitudes(problem: Problem, space: WeightSpace, largest: float) -> Cones:
    """0 <= amplitude <= largest, as a distance from the middle."""
    matrix = (problem.steering.conj()[:, None] * space.basis).real
    offset = (problem.steering.conj() * space.origin).real - largest / 2
    return NormBounds(matrix[:, None], offset[:, None], largest / 2).cones(1.0)


def half_ripple(shape: Shape) -> float:
    """The h for which a shaped beam's field lies between 1 - h and 1 + h.

    It solves ripple_db = 20 log10((1 + h) / (1 - h)).
    """
    return float(np.tanh(shape.ripple_db * np.log(10) / 40))


class LevelConstraint(Constraint):
    """|F(u)| <= 10^(level_db / 20) over some directions u. The working set follows the peaks."""

    sampled = True

    def __init__(
        self, problem: Problem, space: WeightSpace, level_db: float, first: FloatArray
    ) -> None:
        self._problem, self._space, self._level_db = problem, space, level_db
        shape = problem.design.demands.shape
        self._level = 10 ** (level_db / 20)
        if shape is not None:
            # Levels are relative to the target, which may lie at the bottom of the ripple.
            self._level *= 1 - half_ripple(shape)
        self._directions = first
        self._matrix, self._offset = self._rows(first)

    @abstractmethod
    def _peaks(self, weights: ComplexArray, lobes: LobesOf) -> tuple[FloatArray, FloatArray]:
        """Directions and powers among which is the highest."""

    def norm_bounds(self) -> list[NormBounds]:
        return [NormBounds(self._matrix, self._offset, self._level)] if len(self._offset) else []

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        directions, powers = self._peaks(weights, lobes)
        values = np.sqrt(powers) / self._level
        capacity = _working_set_size(self._space)
        worst = np.argsort(-values)[: capacity // 2]
        added = directions[worst[values[worst] > _NEAR * allowed]]
        kept: IndexArray | slice = slice(None)
        if len(self._offset) + len(added) > capacity:
            present = np.linalg.norm(self._matrix @ x + self._offset, axis=1)
            binding = int((present > 0.99 * allowed * self._level).sum())
            kept = np.argsort(-present)[: max(capacity - len(added), binding)]
        self._exchange(kept, added)
        return float(values.max(initial=0))

    def _exchange(self, kept: IndexArray | slice, added: FloatArray) -> None:
        matrix, offset = self._rows(added)
        self._directions = np.vstack([self._directions[kept], added])
        self._matrix = np.concatenate([self._matrix[kept], matrix])
        self._offset = np.concatenate([self._offset[kept], offset])

    def level_db(self, value: float) -> float:
        return self._level_db + field_db(value)

    def _rows(self, directions: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self._space.real_map(self._problem.manifold.components(directions).swapaxes(0, 1))


def _working_set_size(space: WeightSpace) -> int:
    """At most one direction for each unknown is active; the others speed up convergence."""
    return 4 * space.basis.shape[1] + 600


def _first_outside(problem: Problem, capacity: int) -> FloatArray:
    """An even grid if one fits the working set, or else the uniform beam's highest sidelobes."""
    directions, powers = problem.outside_peaks(problem.steering)
    finest = 5 if isinstance(problem.region, Cut) else 2.5
    for per_lobe in (finest, finest / 1.5):
        if sample_count(problem.region, problem.step(per_lobe)) <= 1.5 * capacity:
            return np.vstack([problem.outside_samples(per_lobe), directions[-2:]])
    return np.vstack(
        [directions[np.argsort(-powers)[:capacity]], problem.main_lobe.edge(_BORDER_SAMPLES)]
    )


class OutsideLevel(LevelConstraint):
    """The level outside the main lobe."""

    _follows = False

    def __init__(self, problem: Problem, space: WeightSpace, level_db: float = 0.0) -> None:
        self.name = f"an outside level of {level_db:g} dB"
        super().__init__(
            problem, space, level_db, _first_outside(problem, _working_set_size(space))
        )

    def follow(self, lobe: MainLobe) -> None:
        """Leave another part of the region to the main lobe. Slight lobes in it count too."""
        self._follows = True
        self._problem = self._problem.with_main_lobe(lobe)
        self._exchange(np.flatnonzero(~lobe.contains(self._directions)), lobe.edge(_BORDER_SAMPLES))

    def relaxed(self, value: float) -> Relaxation:
        return relaxed_level(self._problem.beam.specification, self._level_db, self.level_db(value))

    def value_at_origin(self) -> float:
        """The normalised value, over the working set, of the weights of best taper efficiency."""
        return float(np.linalg.norm(self._offset, axis=1).max(initial=0) / self._level)

    def _peaks(self, weights: ComplexArray, lobes: LobesOf) -> tuple[FloatArray, FloatArray]:
        found = lobes()
        directions, powers = self._problem.outside_peaks(weights, found)
        if (shape := self._problem.beam.specification.shape) is not None:
            # A lobe on a shaped beam's skirts is a sidelobe too.
            offsets = np.degrees(self._problem.region.offsets(found.side_directions))
            counts = (offsets < shape.start_deg) | (offsets > shape.stop_deg)
        elif self._follows:
            counts = found.side_powers < 2 * SLIGHT_LOBE * powers.max(initial=0)
        else:
            return directions, powers
        inner = counts & self._problem.main_lobe.contains(found.side_directions)
        return np.vstack([directions, found.side_directions[inner]]), np.append(
            powers, found.side_powers[inner]
        )


class ZoneLevel(LevelConstraint):
    """A null, a null sector or a segment of the mask."""

    def __init__(
        self,
        problem: Problem,
        space: WeightSpace,
        part: MaskSegment | Null,
        zone: Zone,
        level_db: float,
    ) -> None:
        self.name, self._part, self._zone = part.name, part, zone
        super().__init__(
            problem, space, level_db, spread_over(zone.probes, 16, _working_set_size(space) // 4)
        )

    def relaxed(self, value: float) -> Relaxation:
        level_db, part = within_reach(self.level_db(value)), self._part
        words, before = f"{level_db:z.1f} dB", self._problem.beam.specification
        if level_db > 0:
            return Relaxation(words)
        demands = replace(
            before,
            nulls=tuple(replace(n, depth_db=level_db) if n is part else n for n in before.nulls),
            mask=tuple(replace(m, level_db=level_db) if m is part else m for m in before.mask),
        )
        return Relaxation(words, f"Ask for {words} there", demands)

    def _peaks(self, weights: ComplexArray, lobes: LobesOf) -> tuple[FloatArray, FloatArray]:
        return self._zone.peaks(self._problem, weights, lobes)
