"""Invasive weed optimisation (Mehrabian and Lucas 2006)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group


@dataclass(frozen=True)
class IwoSettings(SearchSettings):
    seeds: int = parameter(5, "Seeds of the best plant; the worst has none.", 20, 1)
    first_spread: float = parameter(0.1, "Standard deviation of the seeds at first.")
    last_spread: float = parameter(0.001, "That deviation in the last generation.")
    modulation: float = parameter(3.0, "Power with which the deviation shrinks.", 20)


@optimiser(
    "iwo",
    "Invasive weeds",
    Group.SWARM,
    "Scatters seeds ever closer round the best candidates. Usually the strongest swarm.",
    "Mehrabian and Lucas 2006",
)
def iwo(search: Search, settings: IwoSettings) -> None:
    plants = search.scatter()
    for generation in search.generations():
        left = (1 - generation / settings.generations) ** settings.modulation
        spread = settings.last_spread + left * (settings.first_spread - settings.last_spread)
        fitness = 1 - (plants.cost - plants.cost.min()) / max(np.ptp(plants.cost), 1e-300)
        parents = np.repeat(plants.genes, (settings.seeds * fitness).astype(int), axis=0)
        plants += search.evaluate(search.rng.normal(parents, spread))
        plants = plants[search.ranking(plants)[: settings.population]]
