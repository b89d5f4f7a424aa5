"""Making an algorithm a method, and the steps that several algorithms share."""

from collections.abc import Callable
from dataclasses import dataclass
from math import gamma, pi, sin
from typing import Any, TypeVar, get_type_hints

import numpy as np

from beamstudio.methods.population.shared.members import Members
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.model.progress import ProgressCallback, chunks
from beamstudio.model.settings import setting
from beamstudio.model.value import FloatArray, IndexArray
from beamstudio.pattern.problem import Problem

Algorithm = Callable[[Search, Any], None]
AlgorithmT = TypeVar("AlgorithmT", bound=Algorithm)

_LEVY_INDEX = 1.5


@dataclass(frozen=True)
class Optimiser:
    run: Algorithm
    settings_type: type[SearchSettings]


OPTIMISERS: dict[str, Optimiser] = {}
"""Filled as the registry imports this package's modules."""


def optimiser(
    name: str, title: str, group: Group, advice: str, source: str, max_nodes: int = 5000
) -> Callable[[AlgorithmT], AlgorithmT]:
    """Register a function of a `Search` and annotated `settings`, as a method and for ``jssa``."""

    def register(algorithm: AlgorithmT) -> AlgorithmT:
        def solve(
            problem: Problem, settings: Any, rng: np.random.Generator, progress: ProgressCallback
        ) -> Outcome:
            search = Search(problem, settings, rng, progress)
            algorithm(search, settings)
            return search.outcome()

        settings_type = solve.__annotations__["settings"] = get_type_hints(algorithm)["settings"]
        OPTIMISERS[name] = Optimiser(algorithm, settings_type)
        label = "Sampled sidelobe level (dB)"
        method(name, title, group, advice, source=source, max_nodes=max_nodes, history_label=label)(
            solve
        )
        return algorithm

    return register


def parameter(default: float, help: str, maximum: float = 1.0, minimum: float = 0.0) -> Any:
    """One of an algorithm's own constants, which few users change."""
    return setting(default, help, minimum=minimum, maximum=maximum, advanced=True)


def stall_setting() -> Any:
    return parameter(5, "Generations without a new best before the worst is redrawn.", 10_000, 1)


def vary_worst(search: Search, members: Members, stall: int) -> IndexArray:
    """Liang et al. 2019, eq. 13: redraw the worst member if the search has stalled; say which."""
    if search.stalled_for < stall:
        return np.zeros(0, int)
    worst = search.ranking(members)[-1:]
    members[worst] = search.scatter(1)
    search.stalled_for = 0
    return worst


def pull(search: Search, strength: FloatArray | float, way: FloatArray) -> FloatArray:
    """A step along `way`, each gene by its own random share of `strength`."""
    return strength * search.rng.random(way.shape) * way


def others(rng: np.random.Generator, taken: IndexArray, count: int) -> IndexArray:
    """For each index in `taken`, a different one below `count`, if there is one."""
    return (taken + rng.integers(1, max(count, 2), len(taken))) % count


def distances(first: FloatArray, second: FloatArray) -> FloatArray:
    """Between every row of one and every row of the other."""
    from scipy.spatial.distance import cdist

    parts = chunks(len(first), second.size, 50_000_000)
    return np.vstack([cdist(first[rows], second) for rows in parts])


def levy_flights(rng: np.random.Generator, shape: tuple[int, ...]) -> FloatArray:
    """Heavy-tailed steps by Mantegna's method."""
    index = _LEVY_INDEX
    spread = gamma(1 + index) * sin(pi * index / 2)
    spread /= gamma((1 + index) / 2) * index * 2 ** ((index - 1) / 2)
    divisor = np.maximum(np.abs(rng.normal(size=shape)), 1e-12) ** (1 / index)
    return rng.normal(0, spread ** (1 / index), shape) / divisor
