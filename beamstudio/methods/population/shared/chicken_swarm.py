"""Chicken swarm optimisation (Meng et al. 2014), with the two additions of Liang et al. 2019."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import (
    optimiser,
    others,
    parameter,
    pull,
    stall_setting,
    vary_worst,
)
from beamstudio.methods.population.shared.members import Members
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group
from beamstudio.model.errors import InputError
from beamstudio.model.value import FloatArray

_LIANG = "Liang et al. 2019"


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


@dataclass(frozen=True)
class VpcsoSettings(VcsoSettings, PcsoSettings):
    pass


class _PeckingOrder:
    """Who is a rooster, a hen or a chick, and whom each follows."""

    def __init__(self, search: Search, flock: Members, settings: CsoSettings) -> None:
        size, rng = len(flock), search.rng
        roosters = int(np.clip(round(settings.roosters * size), 1, size - 1))
        adults = min(roosters + max(round(settings.hens * size), 1), size)
        order = search.ranking(flock)
        self.adults, self.chicks = order[:adults], order[adults:]
        self.roosters, self.hens = order[:roosters], order[roosters:adults]
        self.mate_places = rng.permutation(len(self.hens)) % roosters
        mothers = rng.permutation(self.hens)[: max(round(settings.mothers * size), 1)]
        self.mothers = rng.choice(mothers, len(self.chicks))


def _moves(
    search: Search, flock: Members, order: _PeckingOrder, settings: CsoSettings
) -> FloatArray:
    """Liang et al.'s eqs. 8 to 10, with Meng et al.'s spread and second exponent."""
    rng, genes, cost = search.rng, flock.genes, flock.cost
    moved = np.empty_like(genes)

    roosters = order.roosters
    rivals = roosters[others(rng, np.arange(len(roosters)), len(roosters))]
    spread = np.exp(np.minimum(cost[rivals] / cost[roosters] - 1, 0))[:, None]
    moved[roosters] = genes[roosters] * (1 + spread * rng.normal(size=genes[roosters].shape))

    hens, mates = order.hens, roosters[order.mate_places]
    robbed = order.adults[others(rng, order.mate_places, len(order.adults))]
    to_mate = np.exp(1 - cost[mates] / cost[hens])[:, None]
    to_robbed = np.exp(np.minimum(cost[robbed] - cost[hens], 50))[:, None]
    moved[hens] = genes[hens] + pull(search, to_mate, genes[mates] - genes[hens])
    moved[hens] += pull(search, to_robbed, genes[robbed] - genes[hens])

    chicks = order.chicks
    follow = rng.uniform(settings.min_follow, settings.max_follow, (len(chicks), 1))
    moved[chicks] = genes[chicks] + follow * (genes[order.mothers] - genes[chicks])
    return moved


def _forage(search: Search, settings: CsoSettings) -> None:
    """Algorithm 1 of Liang et al. A bird moves from the best place that it has found."""
    flock = search.scatter()
    for generation in search.generations():
        if generation % settings.regroup == 0:
            order = _PeckingOrder(search, flock, settings)
        trials = search.evaluate(_moves(search, flock, order, settings))
        failed = ~search.keep_better(flock, trials)
        if isinstance(settings, PcsoSettings) and failed.any():
            held, tried = flock[failed], trials.genes[failed]
            learned = pull(search, settings.own_pull, held.genes - tried)  # eq. 11
            learned += pull(search, settings.best_pull, search.best.genes - tried)
            search.keep_better(held, search.evaluate(tried + learned))
            flock[failed] = held
        if isinstance(settings, VcsoSettings):
            vary_worst(search, flock, settings.stall)


@optimiser(
    "cso",
    "Chicken swarm",
    Group.SWARM,
    "The plain chicken swarm, as a baseline for its three variants.",
    "Meng, Liu, Gao and Zhang 2014",
)
def cso(search: Search, settings: CsoSettings) -> None:
    _forage(search, settings)


@optimiser(
    "vcso",
    "Chicken swarm with variation",
    Group.SWARM,
    "Redraws the worst bird when the search stalls; shows what that step alone is worth.",
    _LIANG,
)
def vcso(search: Search, settings: VcsoSettings) -> None:
    _forage(search, settings)


@optimiser(
    "pcso",
    "Chicken swarm with learning",
    Group.SWARM,
    "Pulls failed moves towards the best bird; shows what that step alone is worth.",
    _LIANG,
)
def pcso(search: Search, settings: PcsoSettings) -> None:
    _forage(search, settings)


@optimiser(
    "vpcso",
    "Variation particle chicken swarm",
    Group.SWARM,
    "The chicken swarm with both variation and learning: the optimiser of JSSA.",
    _LIANG,
)
def vpcso(search: Search, settings: VpcsoSettings) -> None:
    _forage(search, settings)
