"""The chicken swarm, with the learning and variation steps that its variants add.

Equation numbers are those of Liang et al. 2019, "JSSA". In each, x is a bird's amplitudes and f its
cost, which is positive. r is uniform from 0 to 1, and drawn for each amplitude.
"""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import parameter
from beamstudio.methods.population.shared.members import Members
from beamstudio.methods.population.shared.operators import (
    other_indices,
    pull,
    stall_setting,
    vary_worst,
)
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.model.errors import InputError
from beamstudio.model.value import FloatArray

_LARGEST_EXPONENT = 50


@dataclass(frozen=True)
class CsoSettings(SearchSettings):
    roosters: float = parameter(0.2, "Share of the flock, the best, that are roosters.")
    hens: float = parameter(0.6, "Share that are hens; the rest are chicks.")
    mothers: float = parameter(0.1, "Share of the flock that are hens with chicks.")
    regroup: int = parameter(10, "Generations between new pecking orders.", 10_000, 1)
    min_follow: float = parameter(0.5, "Least share of the way that a chick goes to its mother.", 2)
    max_follow: float = parameter(0.9, "Most share of that way.", 2)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.roosters + self.hens > 1 + 1e-9:
            raise InputError("roosters and hens: the two shares add up to more than 1.")
        if self.min_follow > self.max_follow:
            raise InputError("min_follow: it is above max_follow.")


@dataclass(frozen=True)
class VcsoSettings(CsoSettings):
    stall: int = stall_setting()


@dataclass(frozen=True)
class PcsoSettings(CsoSettings):
    own_pull: float = parameter(0.8, "Pull of a failed move back to the bird's own best.", 10)
    best_pull: float = parameter(3.0, "Pull of a failed move to the flock's best.", 10)


class _PeckingOrder:
    """Who is a rooster, a hen or a chick, and whom each follows."""

    def __init__(self, search: Search, flock: Members, settings: CsoSettings) -> None:
        size, rng = len(flock), search.rng
        roosters = int(np.clip(round(settings.roosters * size), 1, size - 1))
        adults = min(roosters + max(round(settings.hens * size), 1), size)
        order = search.ranking(flock)
        self.adults, self.chicks = order[:adults], order[adults:]
        self.roosters, self.hens = order[:roosters], order[roosters:adults]
        self.rooster_of_hen = rng.permutation(len(self.hens)) % roosters
        mothers = rng.permutation(self.hens)[: max(round(settings.mothers * size), 1)]
        self.mothers = rng.choice(mothers, len(self.chicks))


def _move_roosters(rng: np.random.Generator, flock: Members, order: _PeckingOrder) -> FloatArray:
    """Roosters search around themselves (eq. 8):

        x <- x (1 + s n),  with s = 1 if f <= f_k, and else s = exp((f_k - f) / f)

    n is standard normal, and k is another rooster, chosen at random. Liang et al. do not define
    the spread s; this one is from Meng et al. 2014.
    """
    roosters = order.roosters
    rivals = roosters[other_indices(rng, np.arange(len(roosters)), len(roosters))]
    spread = np.exp(np.minimum(flock.cost[rivals] / flock.cost[roosters] - 1, 0))[:, None]
    genes = flock.genes[roosters]
    return genes * (1 + spread * rng.normal(size=genes.shape))


def _move_hens(rng: np.random.Generator, flock: Members, order: _PeckingOrder) -> FloatArray:
    """Hens follow their rooster, 1, and another adult, 2, chosen at random (eq. 9):

        x <- x + exp((f - f_1) / f) r (x_1 - x) + exp(f_2 - f) r (x_2 - x)

    Liang et al. print the second factor as exp(f_2 - f_1), and let chicks be chosen too. This form
    is that of Meng et al. 2014.
    """
    genes, cost, hens = flock.genes, flock.cost, order.hens
    roosters = order.roosters[order.rooster_of_hen]
    others = order.adults[other_indices(rng, order.rooster_of_hen, len(order.adults))]
    to_rooster = np.exp(1 - cost[roosters] / cost[hens])[:, None]
    to_other = np.exp(np.minimum(cost[others] - cost[hens], _LARGEST_EXPONENT))[:, None]
    moved = genes[hens] + pull(rng, to_rooster, genes[roosters] - genes[hens])
    return moved + pull(rng, to_other, genes[others] - genes[hens])


def _move_chicks(
    rng: np.random.Generator, flock: Members, order: _PeckingOrder, settings: CsoSettings
) -> FloatArray:
    """Chicks follow their mother, m (eq. 10):

        x <- x + FL (x_m - x)

    FL is uniform from `min_follow` to `max_follow`, and drawn for each chick.
    """
    genes, chicks = flock.genes, order.chicks
    follow = rng.uniform(settings.min_follow, settings.max_follow, (len(chicks), 1))
    return genes[chicks] + follow * (genes[order.mothers] - genes[chicks])


def _learn(
    rng: np.random.Generator,
    tried: FloatArray,
    own_best: FloatArray,
    flock_best: FloatArray,
    settings: PcsoSettings,
) -> FloatArray:
    """Pull a failed move x towards the bird's own best p and the flock's best g (eqs. 11, 12):

        x <- x + c1 r (p - x) + c2 r (g - x)

    c1 is `own_pull` and c2 is `best_pull`.
    """
    step = pull(rng, settings.own_pull, own_best - tried)
    step += pull(rng, settings.best_pull, flock_best - tried)
    return tried + step


def forage(search: Search, settings: CsoSettings) -> None:
    """Algorithm 1 of Liang et al. The type of `settings` adds learning, variation or both.

    A bird keeps a move only if it is better, so `flock` holds each bird's best place so far.
    """
    rng = search.rng
    flock = search.random_members()
    for generation in search.generations():
        if generation % settings.regroup == 0:
            order = _PeckingOrder(search, flock, settings)
        moved = np.empty_like(flock.genes)
        moved[order.roosters] = _move_roosters(rng, flock, order)
        moved[order.hens] = _move_hens(rng, flock, order)
        moved[order.chicks] = _move_chicks(rng, flock, order, settings)
        trials = search.evaluate(moved)
        failed = ~search.keep_better(flock, trials)
        if isinstance(settings, PcsoSettings) and failed.any():
            held = flock[failed]
            learned = _learn(rng, trials.genes[failed], held.genes, search.best.genes, settings)
            search.keep_better(held, search.evaluate(learned))
            flock[failed] = held
        if isinstance(settings, VcsoSettings):
            vary_worst(search, flock, settings.stall)
