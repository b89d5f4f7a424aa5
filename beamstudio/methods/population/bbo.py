"""Biogeography-based optimisation (Simon 2008), with the constants of Liang et al. 2019."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group
from beamstudio.model.value import FloatArray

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
    """Poor habitats copy amplitudes from good ones, and unlikely habitats mutate:

        immigration = I (1 - s / N),  emigration = E s / N,  mutation = m (1 - P(s) / max P)

    s is a habitat's number of species: N - 1 for the best of N, down to 0 for the worst. P(s) is
    the probability of that number. Each amplitude is replaced with the chance `immigration`, from a
    habitat chosen in proportion to its `emigration`. The two best habitats survive unchanged.

    Simon 2008, "Biogeography-based optimization", with I and E from Liang et al. 2019, "JSSA",
    table 1. Departures from Simon's code: P is the steady state, and the better half may mutate
    too.
    """
    rng = search.rng
    size, genes = search.shape
    immigration, emigration, mutation = _rates(size, settings)
    habitats = search.random_members()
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


def _rates(size: int, settings: BboSettings) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The rates of immigration, emigration and mutation of the habitats, best first."""
    species = np.arange(size)
    immigration = settings.immigration * (1 - species / size)
    emigration = settings.emigration * species / size
    # In the steady state, P(s + 1) / P(s) is immigration(s) / emigration(s + 1).
    log_probability = np.append(0, np.cumsum(np.log(immigration[:-1] / emigration[1:])))
    mutation = settings.mutation_rate * (1 - np.exp(log_probability - log_probability.max()))
    return immigration[::-1], emigration[::-1], mutation[::-1]
