"""The genetic algorithm of Jayaprakasam, Rahim and Leow 2013, for any choice of the elite."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from beamstudio.methods.population.shared.harness import parameter
from beamstudio.methods.population.shared.members import Members
from beamstudio.methods.population.shared.operators import other_indices
from beamstudio.methods.population.shared.search import Search, SearchSettings, population_setting
from beamstudio.model.settings import setting
from beamstudio.model.value import FloatArray, IndexArray

SOURCE = "Jayaprakasam, Rahim and Leow 2013"


@dataclass(frozen=True)
class GaSettings(SearchSettings):
    population: int = population_setting(100)
    selection_rate: float = parameter(0.5, "Share of a generation that become parents.", 1, 0.01)
    mutation_rate: float = parameter(0.01, "Chance that a child's amplitude is drawn afresh.")
    start: Literal["uniform", "random"] = setting(
        "uniform", "The first generation's amplitudes: all 1, or random.", advanced=True
    )


def evolve(
    search: Search, settings: GaSettings, elite_of: Callable[[Members], IndexArray]
) -> Members:
    """Steps 1 to 7 of the paper's section 3. Returns the last generation.

    `elite_of` gives the rows that survive unchanged; at most half of the population does.
    """
    size = settings.population
    parent_count = max(2, round(settings.selection_rate * size))
    if settings.start == "random":
        members = search.random_members()
    else:
        members = search.evaluate(np.ones(search.shape))
    for _ in search.generations():
        elite = members[elite_of(members)[: size // 2]]
        parents = members.genes[search.ranking(members)[:parent_count]]
        children = _cross(search.rng, parents, size - len(elite))
        _mutate(search.rng, children, settings.mutation_rate)
        members = elite + search.evaluate(children)
    return members


def _cross(rng: np.random.Generator, parents: FloatArray, count: int) -> FloatArray:
    """Each pair of parents swaps the genes beyond one point, which gives two children."""
    genes = parents.shape[1]
    first = rng.integers(len(parents), size=(count + 1) // 2)
    mothers, fathers = parents[first], parents[other_indices(rng, first, len(parents))]
    before = np.arange(genes) < rng.integers(1, max(genes, 2), (len(first), 1))
    pairs = [np.where(before, mothers, fathers), np.where(before, fathers, mothers)]
    return np.concatenate(pairs)[:count]


def _mutate(rng: np.random.Generator, children: FloatArray, rate: float) -> None:
    """Draw each gene afresh, from 0 to 1, with the chance `rate`."""
    count = rng.binomial(children.size, rate)
    places = rng.choice(children.size, count, replace=False, shuffle=False)
    children.flat[places] = rng.random(count)
