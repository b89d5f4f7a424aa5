"""Limits on the weights and the pattern. Any one can be the objective, and the rest must hold.

A rule's *usage* is 1 where it is just met, and scales like a field or a weight.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from beamstudio.cones import Cones
from beamstudio.methods.shared.convex.weight_space import Space, split
from beamstudio.model.specification import Shape
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import sample_count
from beamstudio.pattern.lobes import Lobes
from beamstudio.pattern.measure import field_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut
from beamstudio.pattern.zones import Zone, spread_over

_NEAR = 0.9

LobesOf = Callable[[], Lobes]
"""The lobes of the weights under test, found only if some rule asks."""


@dataclass(frozen=True, eq=False)
class Limits:
    """|matrix x + offset| <= base + allowance * usage, for each row."""

    matrix: FloatArray
    offset: FloatArray
    allowance: FloatArray | float
    base: FloatArray | float = 0.0

    def cones(self, usage: float | None) -> Cones:
        """At a fixed usage, or with the usage as the objective."""
        each = np.ones(len(self.offset))
        slope, fixed = (1.0, 0.0) if usage is None else (0.0, usage)
        return Cones(
            self.matrix,
            self.offset,
            each * self.allowance * slope,
            each * (self.base + self.allowance * fixed),
        )


class Rule(ABC):
    """`name` words the demand. A `sampled` rule holds only in the directions gathered so far."""

    name: str
    sampled = False

    @abstractmethod
    def limits(self) -> list[Limits]: ...

    @abstractmethod
    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        """The exact usage. A sampled rule also takes in the directions that exceed `allowed`."""

    @abstractmethod
    def best(self, usage: float) -> str:
        """A usage in the user's terms."""


def _floor_within_reach(level_db: float) -> str:
    """Rounded down, so that asking for it succeeds."""
    return f"{np.floor(100 * level_db + 1e-3) / 100:z.2f} dB"


class EfficiencyFloor(Rule):
    """With F(target) = 1, the efficiency is 1 / (|a| |w|)^2."""

    def __init__(self, problem: Problem, space: Space, floor_db: float) -> None:
        self.name = f"an efficiency of {floor_db:.3g} dB"
        self._floor_db = floor_db
        self._largest = largest_norm(problem, floor_db)
        matrix, offset = split(space.basis[None], space.origin[None])
        self._limits = Limits(matrix, offset, self._largest)

    def limits(self) -> list[Limits]:
        return [self._limits]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        return float(np.linalg.norm(weights) / self._largest)

    def best(self, usage: float) -> str:
        return _floor_within_reach(self.level_db(usage))

    def level_db(self, usage: float) -> float:
        return self._floor_db - field_db(usage)


def largest_norm(problem: Problem, floor_db: float) -> float:
    # At exactly 0 dB only one point is left, and an interior-point method needs an inside.
    return float(10 ** (-min(floor_db, -1e-7) / 20) / np.linalg.norm(problem.target_response))


class PowerLimit(Rule):
    """No node above full drive, for a floor on `main_lobe_db`."""

    def __init__(self, problem: Problem, space: Space, floor_db: float) -> None:
        self.name = f"a main lobe of {floor_db:g} dB"
        self._floor_db = floor_db
        self._largest = 10 ** (-min(floor_db, -1e-7) / 20) / np.abs(problem.target_response).sum()
        self._limits = Limits(*split(space.basis[:, None], space.origin[:, None]), self._largest)

    def limits(self) -> list[Limits]:
        return [self._limits]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        return float(np.abs(weights).max() / self._largest)

    def best(self, usage: float) -> str:
        return _floor_within_reach(self._floor_db - field_db(usage))


def positive_amplitudes(problem: Problem, space: Space, largest: float) -> Cones:
    """0 <= amplitude <= largest, as a distance from the middle."""
    matrix = (problem.steering.conj()[:, None] * space.basis).real
    offset = (problem.steering.conj() * space.origin).real - largest / 2
    return Limits(matrix[:, None], offset[:, None], largest / 2).cones(1.0)


def half_ripple(shape: Shape) -> float:
    """A shaped beam's field lies within this much of 1."""
    return float(np.tanh(shape.ripple_db * np.log(10) / 40))


class Ceiling(Rule):
    """A highest level over some directions, held at a working set that follows the peaks."""

    sampled = True

    def __init__(self, problem: Problem, space: Space, level_db: float, first: FloatArray) -> None:
        self._problem, self._space, self._level_db = problem, space, level_db
        shape = problem.design.demands.shape
        # Levels count from the target, where a shaped beam may lie at the bottom of its ripple.
        self._level = 10 ** (level_db / 20) * (1 if shape is None else 1 - half_ripple(shape))
        self._matrix, self._offset = self._rows(first)

    @abstractmethod
    def _peaks(self, weights: ComplexArray, lobes: LobesOf) -> tuple[FloatArray, FloatArray]:
        """Directions and powers among which is the highest."""

    def limits(self) -> list[Limits]:
        return [Limits(self._matrix, self._offset, self._level)] if len(self._offset) else []

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        directions, powers = self._peaks(weights, lobes)
        usages = np.sqrt(powers) / self._level
        room = _working_room(self._space)
        worst = np.argsort(-usages)[: room // 2]
        matrix, offset = self._rows(directions[worst[usages[worst] > _NEAR * allowed]])
        kept: IndexArray | slice = slice(None)
        if len(self._offset) + len(offset) > room:
            present = np.linalg.norm(self._matrix @ x + self._offset, axis=1)
            binding = int((present > 0.99 * allowed * self._level).sum())
            kept = np.argsort(-present)[: max(room - len(offset), binding)]
        self._matrix = np.concatenate([self._matrix[kept], matrix])
        self._offset = np.concatenate([self._offset[kept], offset])
        return float(usages.max(initial=0))

    def best(self, usage: float) -> str:
        return f"{self._level_db + field_db(usage):z.2f} dB"

    def _rows(self, directions: FloatArray) -> tuple[FloatArray, FloatArray]:
        return self._space.realise(self._problem.manifold.components(directions).swapaxes(0, 1))


def _working_room(space: Space) -> int:
    """Directions to keep: at most one for each unknown binds, and the rest steady the search."""
    return 4 * space.basis.shape[1] + 600


def _first_outside(problem: Problem, room: int) -> FloatArray:
    """An even grid if one fits the working set, or else the uniform beam's highest sidelobes."""
    directions, powers = problem.outside_peaks(problem.steering)
    finest = 5 if isinstance(problem.region, Cut) else 2.5
    for per_lobe in (finest, finest / 1.5):
        if sample_count(problem.region, problem.step(per_lobe)) <= 1.5 * room:
            return np.vstack([problem.outside_samples(per_lobe), directions[-2:]])
    return np.vstack([directions[np.argsort(-powers)[:room]], problem.main_lobe.edge(48)])


class OutsideLevel(Ceiling):
    def __init__(self, problem: Problem, space: Space, level_db: float = 0.0) -> None:
        self.name = f"an outside level of {level_db:g} dB"
        super().__init__(problem, space, level_db, _first_outside(problem, _working_room(space)))

    def usage_at_origin(self) -> float:
        """Of the most efficient weights, over the working set."""
        return float(np.linalg.norm(self._offset, axis=1).max(initial=0) / self._level)

    def _peaks(self, weights: ComplexArray, lobes: LobesOf) -> tuple[FloatArray, FloatArray]:
        return self._problem.outside_peaks(weights, lobes())


class ZoneLevel(Ceiling):
    """A null, a null sector or a segment of the mask."""

    def __init__(
        self, problem: Problem, space: Space, name: str, zone: Zone, level_db: float
    ) -> None:
        self.name, self._zone = name, zone
        super().__init__(
            problem, space, level_db, spread_over(zone.probes, 16, _working_room(space) // 4)
        )

    def _peaks(self, weights: ComplexArray, lobes: LobesOf) -> tuple[FloatArray, FloatArray]:
        return self._zone.peaks(self._problem, weights, lobes)
