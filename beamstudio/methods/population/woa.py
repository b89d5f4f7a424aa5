"""The whale optimisation algorithm (Mirjalili and Lewis 2016)."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group
from beamstudio.model.value import FloatArray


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
    """Each whale encircles or spirals, with equal chances:

        encircle:  x <- y - A |C y - x|
        spiral:    x <- g + |g - x| exp(b l) cos(2 pi l)

    x is its amplitudes and g the best so far; y is g if |A| < 1, and else a random whale. With t
    going from 0 to 1 over the run, A is uniform within ±2 (1 - t), C from 0 to 2, and l from -1 - t
    to 1. b is `spiral`.

    Mirjalili and Lewis 2016, "The whale optimization algorithm". The range of l, and a different
    random whale for each amplitude, follow their code. Departure: all whales move at once.
    """
    rng, size = search.rng, settings.population
    whales = search.random_members()
    for generation in search.generations():
        genes, best = whales.genes, search.best.genes
        time = generation / settings.generations
        reach = 2 * (1 - time) * rng.uniform(-1, 1, (size, 1))
        turn = rng.uniform(-1 - time, 1, (size, 1))
        encircling = _encircle(rng, genes, best, reach)
        spiralling = _spiral(genes, best, turn, settings.spiral)
        whales = search.evaluate(np.where(rng.random((size, 1)) < 0.5, encircling, spiralling))


def _encircle(
    rng: np.random.Generator, genes: FloatArray, best: FloatArray, reach: FloatArray
) -> FloatArray:
    """y - A |C y - x|, where A is `reach` and y is the best whale or a random one."""
    size = len(genes)
    random_whales = np.take_along_axis(genes, rng.integers(size, size=genes.shape), axis=0)
    prey = np.where(np.abs(reach) < 1, best, random_whales)
    return prey - reach * np.abs(rng.uniform(0, 2, (size, 1)) * prey - genes)


def _spiral(genes: FloatArray, best: FloatArray, turn: FloatArray, growth: float) -> FloatArray:
    """g + |g - x| exp(b l) cos(2 pi l), where l is `turn` and b is `growth`."""
    along_spiral = np.exp(growth * turn) * np.cos(2 * np.pi * turn)
    return best + np.abs(best - genes) * along_spiral
