"""The flower pollination algorithm (Yang 2012)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.operators import levy_flights, other_indices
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
    """Each flower takes a global step with the chance `switch`, and otherwise a local one:

        global:  x <- x + step L (g - x)
        local:   x <- x + r (x_j - x_k)

    x is its amplitudes, g the best so far, and j and k are two random flowers. L is a Lévy flight
    for each amplitude, and r is uniform from 0 to 1. A step is kept only if it is better.

    Yang 2012, "Flower pollination algorithm for global optimization". Yang's demonstration code
    takes the local step with a chance of 0.8, and has a `step` of 0.01.
    """
    rng, size = search.rng, settings.population
    flowers = search.random_members()
    for _ in search.generations():
        genes = flowers.genes
        global_steps = settings.step * levy_flights(rng, search.shape) * (search.best.genes - genes)
        first = rng.integers(size, size=size)
        share = rng.random((size, 1))
        second = other_indices(rng, first, size)
        local_steps = share * (genes[first] - genes[second])
        steps = np.where(rng.random((size, 1)) < settings.switch, global_steps, local_steps)
        search.keep_better(flowers, search.evaluate(genes + steps))
