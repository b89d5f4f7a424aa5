"""Making an algorithm a method."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, get_type_hints

import numpy as np

from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.settings import setting
from beamstudio.pattern.problem import Problem

Algorithm = Callable[[Search, Any], None]
AlgorithmT = TypeVar("AlgorithmT", bound=Algorithm)

_HISTORY_LABEL = "Sampled sidelobe level (dB)"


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

        settings_type = get_type_hints(algorithm)["settings"]
        solve.__annotations__["settings"] = settings_type
        OPTIMISERS[name] = Optimiser(algorithm, settings_type)
        solve.__doc__, solve.__module__ = algorithm.__doc__, algorithm.__module__
        register_method = method(
            name,
            title,
            group,
            advice,
            source=source,
            max_nodes=max_nodes,
            history_label=_HISTORY_LABEL,
        )
        register_method(solve)
        return algorithm

    return register


def parameter(default: float, help: str, maximum: float = 1.0, minimum: float = 0.0) -> Any:
    """One of an algorithm's own constants, which few users change."""
    return setting(default, help, minimum=minimum, maximum=maximum, advanced=True)
