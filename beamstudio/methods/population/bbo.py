"""Biogeography-based optimisation (Simon 2008), with the constants of Liang et al. 2019."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group

_ELITE = 2


@dataclass(frozen=True)
class BboSettings(SearchSettings):
    modification: float = parameter(1.0, "Chance that a habitat is open to migration.")
    immigration: float = parameter(1.0, "Immigration rate of the worst habitat.", 1, 0.001)
    emigration: float = parameter(1.0, "Emigration rate of the best habitat.", 1, 0.001)
    mutation_rate: float = parameter(0.01, "Mutation rate of the least likely habitats.")


@optimiser(
    "bbo",
    "Biogeography",
    Group.SWARM,
    "Good candidates lend amplitudes to poor ones. Steady, even with many nodes.",
    "Simon 2008; Liang et al. 2019",
)
def bbo(search: Search, settings: BboSettings) -> None:
    rng, (size, genes) = search.rng, search.shape
    species = np.arange(size - 1, -1, -1)  # of the habitats in order, best first
    immigration = settings.immigration * (1 - species / size)
    emigration = settings.emigration * species / size
    # In the steady state, P(s + 1) / P(s) is immigration(s) / emigration(s + 1).
    likelihood = np.append(0, np.cumsum(np.log(immigration[:0:-1] / emigration[-2::-1])))[::-1]
    mutation = settings.mutation_rate * (1 - np.exp(likelihood - likelihood.max()))

    habitats = search.scatter()
    for _ in search.generations():
        habitats = habitats[search.ranking(habitats)]
        is_open = rng.random((size, 1)) < settings.modification
        arriving = is_open & (rng.random(search.shape) < immigration[:, None])
        sources = rng.choice(size, search.shape, p=emigration / emigration.sum())
        moved = np.where(arriving, habitats.genes[sources, np.arange(genes)], habitats.genes)
        mutated = rng.random(search.shape) < mutation[:, None]
        moved[mutated] = rng.random(np.count_nonzero(mutated))
        settled = search.evaluate(moved)
        habitats = habitats[:_ELITE] + settled[search.ranking(settled)[:-_ELITE]]
