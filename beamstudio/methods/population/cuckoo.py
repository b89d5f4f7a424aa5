"""Cuckoo search (Yang and Deb 2009)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.operators import levy_flights
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group
from beamstudio.model.value import FloatArray


@dataclass(frozen=True)
class CuckooSettings(SearchSettings):
    discovery: float = parameter(0.25, "Chance that an amplitude is found out and laid again.")
    step: float = parameter(0.01, "Scale of the Lévy flights.", 10)


@optimiser(
    "cuckoo",
    "Cuckoo search",
    Group.SWARM,
    "Lévy flights and abandoned nests. Slow to converge, so give it many generations.",
    "Yang and Deb 2009",
)
def cuckoo(search: Search, settings: CuckooSettings) -> None:
    """Two steps in each generation, each kept only if it is better:

        flight:  x <- x + step L (x - g)
        walk:    x <- x + r (x_j - x_k),  for each amplitude with the chance `discovery`

    x is a nest's amplitudes, g the best so far, and j and k are random nests. L is a Lévy flight
    for each amplitude, and r is uniform from 0 to 1.

    Yang and Deb 2009, "Cuckoo search via Lévy flights". Their code walks with the chance 1 -
    `discovery`, and multiplies each flight by a normal deviate.
    """
    rng = search.rng
    nests = search.random_members()
    for _ in search.generations():
        from_best = nests.genes - search.best.genes
        flights = settings.step * levy_flights(rng, search.shape) * from_best
        search.keep_better(nests, search.evaluate(nests.genes + flights))
        walks = _walks(rng, nests.genes, settings.discovery)
        search.keep_better(nests, search.evaluate(nests.genes + walks))


def _walks(rng: np.random.Generator, genes: FloatArray, discovery: float) -> FloatArray:
    """r (x_j - x_k) for the amplitudes that are discovered, and 0 for the others."""
    differences = rng.permutation(genes) - rng.permutation(genes)
    share = rng.random((len(genes), 1))
    discovered = rng.random(genes.shape) < discovery
    return np.where(discovered, share * differences, 0)
