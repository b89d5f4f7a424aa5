"""The flower pollination algorithm (Yang 2012)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import levy_flights, optimiser, others, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group


@dataclass(frozen=True)
class FpaSettings(SearchSettings):
    switch: float = parameter(0.8, "Chance of global rather than local pollination.")
    step: float = parameter(0.1, "Scale of the Lévy flights towards the best flower.", 10)


@optimiser(
    "fpa",
    "Flower pollination",
    Group.SWARM,
    "Lévy flights about the best candidate. A rival of sequential damping on lines.",
    "Yang 2012",
)
def fpa(search: Search, settings: FpaSettings) -> None:
    rng, size = search.rng, settings.population
    flowers = search.scatter()
    for _ in search.generations():
        genes = flowers.genes
        carried = settings.step * levy_flights(rng, search.shape) * (search.best.genes - genes)
        first = rng.integers(size, size=size)
        local = rng.random((size, 1)) * (genes[first] - genes[others(rng, first, size)])
        steps = np.where(rng.random((size, 1)) < settings.switch, carried, local)
        search.keep_better(flowers, search.evaluate(genes + steps))
