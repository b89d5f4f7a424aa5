"""Jayaprakasam, Rahim and Leow 2013: a genetic algorithm, and its Pareto elite variant."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, others, parameter
from beamstudio.methods.population.shared.members import Members, pareto_front
from beamstudio.methods.population.shared.pareto import CROWD, pick_setting
from beamstudio.methods.population.shared.search import Search, SearchSettings, population_setting
from beamstudio.methods.registry import Group
from beamstudio.model.settings import setting
from beamstudio.model.value import FloatArray, IndexArray

_SOURCE = "Jayaprakasam, Rahim and Leow 2013"


@dataclass(frozen=True)
class GaSettings(SearchSettings):
    population: int = population_setting(100)
    selection_rate: float = parameter(0.5, "Share of a generation that become parents.", 1, 0.01)
    mutation_rate: float = parameter(0.01, "Chance that a child's amplitude is drawn afresh.")
    start: Literal["uniform", "random"] = setting(
        "uniform", "The first generation's amplitudes: all 1, or random.", advanced=True
    )


@dataclass(frozen=True)
class PesgaSettings(GaSettings):
    threshold_db: float = setting(
        3.0,
        "The second objective counts the sidelobes within this much of the highest.",
        unit="dB",
        minimum=0.01,
        maximum=60,
        advanced=True,
    )
    pick: int = pick_setting()


@optimiser(
    "ga",
    "Genetic algorithm",
    Group.GENETIC,
    "The usual baseline of the literature: amplitudes only, on any layout.",
    _SOURCE,
)
def ga(search: Search, settings: GaSettings) -> None:
    _evolve(search, settings, lambda members: pareto_front(members)[:1])


@optimiser(
    "pesga",
    "Pareto elite GA",
    Group.GENETIC,
    "Also keeps the patterns with the fewest high sidelobes. Meant for small random arrays.",
    _SOURCE,
)
def pesga(search: Search, settings: PesgaSettings) -> None:
    search.within_db = settings.threshold_db
    search.keep_front(_evolve(search, settings, pareto_front), CROWD, 1, settings.pick)


def _evolve(
    search: Search, settings: GaSettings, elite_of: Callable[[Members], IndexArray]
) -> Members:
    size = settings.population
    parent_count = max(2, round(settings.selection_rate * size))
    random_start = settings.start == "random"
    members = search.scatter() if random_start else search.evaluate(np.ones(search.shape))
    for _ in search.generations():
        elite = members[elite_of(members)[: size // 2]]
        parents = members.genes[search.ranking(members)[:parent_count]]
        children = _cross(search.rng, parents, size - len(elite))
        mutations = search.rng.binomial(children.size, settings.mutation_rate)
        places = search.rng.choice(children.size, mutations, replace=False, shuffle=False)
        children.flat[places] = search.rng.random(mutations)
        members = elite + search.evaluate(children)
    return members


def _cross(rng: np.random.Generator, parents: FloatArray, count: int) -> FloatArray:
    """Each pair of parents swaps the genes beyond one point, which gives two children."""
    genes = parents.shape[1]
    first = rng.integers(len(parents), size=(count + 1) // 2)
    mothers, fathers = parents[first], parents[others(rng, first, len(parents))]
    before = np.arange(genes) < rng.integers(1, max(genes, 2), (len(first), 1))
    pairs = [np.where(before, mothers, fathers), np.where(before, fathers, mothers)]
    return np.concatenate(pairs)[:count]
