"""Invasive weed optimisation (Mehrabian and Lucas 2006)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group
from beamstudio.model.value import FloatArray, IndexArray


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
    """Better plants sow more seeds, and the best of plants and seeds survive:

        number of seeds = floor(seeds (f_worst - f) / (f_worst - f_best))
        seed = x + s n,  with  s = s_last + (1 - t)^modulation (s_first - s_last)

    x is a plant's amplitudes and f its cost. n is standard normal for each amplitude, and t goes
    from 0 to 1 over the run. Mehrabian and Lucas 2006, "A novel numerical optimization algorithm
    inspired from weed colonization". Departure: the first population already has its full size.
    """
    plants = search.random_members()
    for generation in search.generations():
        spread = _spread(generation / settings.generations, settings)
        parents = np.repeat(plants.genes, _seed_counts(plants.cost, settings.seeds), axis=0)
        plants += search.evaluate(search.rng.normal(parents, spread))
        plants = plants[search.ranking(plants)[: settings.population]]


def _spread(time: float, settings: IwoSettings) -> float:
    left = (1 - time) ** settings.modulation
    return settings.last_spread + left * (settings.first_spread - settings.last_spread)


def _seed_counts(cost: FloatArray, most: int) -> IndexArray:
    fitness = 1 - (cost - cost.min()) / max(np.ptp(cost), 1e-300)
    return (most * fitness).astype(int)
