"""The whale optimisation algorithm (Mirjalili and Lewis 2016)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group


@dataclass(frozen=True)
class WoaSettings(SearchSettings):
    spiral: float = parameter(1.0, "Growth of the logarithmic spiral round the best whale.", 10)


@optimiser(
    "woa",
    "Whale optimisation",
    Group.SWARM,
    "Candidates circle and spiral in on the best. A rival of sequential damping on lines.",
    "Mirjalili and Lewis 2016",
)
def woa(search: Search, settings: WoaSettings) -> None:
    rng, size = search.rng, settings.population
    whales = search.scatter()
    for generation in search.generations():
        genes, best = whales.genes, search.best.genes
        time = generation / settings.generations
        reach = 2 * (1 - time) * rng.uniform(-1, 1, (size, 1))
        # As in the authors' code, the spiral tightens, and each gene seeks a whale of its own.
        turn = rng.uniform(-1 - time, 1, (size, 1))
        strangers = np.take_along_axis(genes, rng.integers(size, size=search.shape), axis=0)
        prey = np.where(np.abs(reach) < 1, best, strangers)
        encircling = prey - reach * np.abs(rng.uniform(0, 2, (size, 1)) * prey - genes)
        spiral = np.exp(settings.spiral * turn) * np.cos(2 * np.pi * turn)
        spiralling = best + np.abs(best - genes) * spiral
        whales = search.evaluate(np.where(rng.random((size, 1)) < 0.5, encircling, spiralling))
