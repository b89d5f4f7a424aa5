"""Cuckoo search (Yang and Deb 2009)."""

from dataclasses import dataclass

from beamstudio.methods.population.shared.harness import levy_flights, optimiser, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group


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
    rng = search.rng
    nests = search.scatter()
    for _ in search.generations():
        flights = (
            settings.step * levy_flights(rng, search.shape) * (nests.genes - search.best.genes)
        )
        search.keep_better(nests, search.evaluate(nests.genes + flights))
        walks = rng.permutation(nests.genes) - rng.permutation(nests.genes)
        walks *= rng.random((len(nests), 1)) * (rng.random(search.shape) < settings.discovery)
        search.keep_better(nests, search.evaluate(nests.genes + walks))
