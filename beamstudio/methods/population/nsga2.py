"""Deb, Pratap, Agarwal and Meyarivan 2002: NSGA-II, on sidelobe level against directivity."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.members import Members, pareto_front
from beamstudio.methods.population.shared.pareto import DIRECTIVITY, pick_setting
from beamstudio.methods.population.shared.search import Search, SearchSettings, population_setting
from beamstudio.methods.registry import Group
from beamstudio.model.geometry import fibonacci_sphere
from beamstudio.model.progress import chunks
from beamstudio.model.settings import setting
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray

_FIRST_PHASE_SPREAD = 0.05
_SPHERE_SAMPLES = (4000, 60_000)


@dataclass(frozen=True)
class Nsga2Settings(SearchSettings):
    population: int = population_setting(100)
    control: Literal["complex", "amplitude"] = setting(
        "complex", "Search amplitudes and phases, or amplitudes alone."
    )
    pick: int = pick_setting()
    crossover_rate: float = parameter(0.9, "Chance that two parents are crossed.")
    crossover_index: float = parameter(20, "Larger keeps children nearer their parents.", 1000)
    mutation_index: float = parameter(20, "Larger makes mutations smaller.", 1000)


@optimiser(
    "nsga2",
    "NSGA-II",
    Group.GENETIC,
    "Amplitudes and phases; gives a front of sidelobe level against directivity to pick from.",
    "Deb, Pratap, Agarwal and Meyarivan 2002",
    max_nodes=1000,
)
def nsga2(search: Search, settings: Nsga2Settings) -> None:
    """Minimise the sidelobe level and maximise the directivity, both in dB.

    Parents a and b win binary tournaments. Their children are

        x = (a + b) / 2 ± beta (a - b) / 2 + delta

    where the genes are amplitudes and phases scaled from 0 to 1, beta is the spread of `_cross`,
    and delta the step of `_mutate`. Of parents and children, the best by `crowded_order` survive.

    Deb, Pratap, Agarwal and Meyarivan 2002, "A fast and elitist multiobjective genetic algorithm".
    Departures: genes are clipped to their range, and the first generation holds the uniform beam.
    """
    rng, size = search.rng, settings.population
    search.second_cost = _directivity_loss(search)
    genes = rng.random(search.shape)
    genes[0] = 1
    if settings.control == "complex":
        # Wholly random phases make no beam, so they start near the steering phases.
        phases = rng.normal(0.5, _FIRST_PHASE_SPREAD, search.shape)
        phases[0] = 0.5
        genes = np.hstack([genes, phases])
    members = search.evaluate(genes)
    members = members[crowded_order(members, size)]
    for _ in search.generations():
        mothers, fathers = _tournaments(rng, members.genes)
        children = _cross(rng, mothers, fathers, settings)[:size]
        members += search.evaluate(_mutate(rng, children, settings.mutation_index))
        members = members[crowded_order(members, size)]
    search.keep_front(members, DIRECTIVITY, sign=-1, pick=settings.pick)


def crowded_order(members: Members, count: int) -> IndexArray:
    """The best `count`: front by front, and within each by falling crowding distance.

    That distance is the sum, over both costs, of |next - previous| / |last - first| along the
    front. It is infinite at the two ends.
    """
    left = np.arange(len(members))
    scores = Members(members.genes[:, :0], members.scores)
    points = np.column_stack([np.log(members.cost), members.second_cost])
    order: list[int] = []
    while len(order) < count:
        places = pareto_front(scores[left])
        front, left = left[places], np.delete(left, places)
        along = points[front]
        crowding_distance = np.full(len(front), np.inf)
        extent = np.maximum(np.abs(along[-1] - along[0]), 1e-300)
        crowding_distance[1:-1] = (np.abs(along[2:] - along[:-2]) / extent).sum(axis=1)
        order.extend(front[np.argsort(-crowding_distance, kind="stable")])
    return np.array(order[:count])


def _tournaments(rng: np.random.Generator, genes: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Mothers and fathers, each the better of two random members. `genes` is best first."""
    size = len(genes)
    entrants = rng.integers(size, size=(2, 2, (size + 1) // 2))
    mothers, fathers = entrants.min(axis=0)
    return genes[mothers], genes[fathers]


def _cross(
    rng: np.random.Generator, mothers: FloatArray, fathers: FloatArray, settings: Nsga2Settings
) -> FloatArray:
    """Simulated binary crossover of half the genes: (a + b) / 2 ± beta (a - b) / 2, with

        beta = (2 u)^(1 / (n + 1)) if u < 1/2, and else (2 (1 - u))^(-1 / (n + 1))

    u is uniform from 0 to 1, and n is `crossover_index`. Which child gets which sign is random. Deb
    and Agrawal 1995, "Simulated binary crossover for continuous search space".
    """
    chance = rng.random(mothers.shape)
    spread = np.where(chance < 0.5, 2 * chance, 0.5 / (1 - chance))
    spread **= 1 / (settings.crossover_index + 1)
    spread *= rng.choice([-1, 1], mothers.shape)
    mated = rng.random((len(mothers), 1)) < settings.crossover_rate
    crossed = mated & (rng.random(mothers.shape) < 0.5)
    spread = np.where(crossed, spread, 1)
    middle, half = (mothers + fathers) / 2, spread * (mothers - fathers) / 2
    return np.vstack([middle + half, middle - half])


def _mutate(rng: np.random.Generator, genes: FloatArray, index: float) -> FloatArray:
    """Polynomial mutation, of one gene of each child on average:

    x <- x + sign(c) (1 - |c|^(1 / (index + 1))),  with c uniform from -1 to 1
    """
    chosen = rng.random(genes.shape) < 1 / genes.shape[1]
    chance = rng.uniform(-1, 1, np.count_nonzero(chosen))
    genes[chosen] += np.sign(chance) * (1 - np.abs(chance) ** (1 / (index + 1)))
    return genes


def _directivity_loss(search: Search) -> Callable[[FloatArray | ComplexArray], FloatArray]:
    """A function that gives minus the directivity towards the target, in dBi.

    The directivity is |F(target)|^2 / mean |F|^2, with the mean over the whole sphere.
    """
    manifold, steering = search.pattern.manifold, search.pattern.steering
    # Past the limit the lobes are not resolved, but there are so many that their mean still is.
    count = int(np.clip(100 * manifold.aperture**2, *_SPHERE_SAMPLES))
    directions = fibonacci_sphere(count)
    mean_power = np.zeros((manifold.ports, manifold.ports), complex)
    for rows in chunks(count, manifold.ports, 200_000):
        response = manifold.components(directions[rows]).reshape(-1, manifold.ports) * steering
        mean_power += response.T @ response.conj() / count
    at_target = manifold.components(search.problem.target[None])[:, 0] * steering

    def loss(drives: FloatArray | ComplexArray) -> FloatArray:
        radiated = ((drives @ mean_power) * drives.conj()).sum(axis=1).real
        peak = (np.abs(drives @ at_target.T) ** 2).sum(axis=1)
        return 10 * np.log10(np.maximum(radiated, 1e-30) / np.maximum(peak, 1e-40))

    return loss
