"""Civilised swarm optimisation with the variation step of Liang et al. 2019."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.operators import (
    distances,
    pull,
    stall_setting,
    vary_worst,
)
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group
from beamstudio.model.value import FloatArray, IndexArray


@dataclass(frozen=True)
class CisovSettings(SearchSettings):
    societies: int = parameter(4, "Number of societies, each round one leader.", 2000, 1)
    first_inertia: float = parameter(0.9, "Share of its velocity that a member keeps at first.")
    last_inertia: float = parameter(0.4, "That share in the last generation.")
    chief_own_pull: float = parameter(2.0, "Pull of the best leader to its own best.", 10)
    leader_own_pull: float = parameter(0.5, "Pull of another leader to its own best.", 10)
    leader_pull: float = parameter(1.5, "Pull of another leader to the best leader.", 10)
    member_own_pull: float = parameter(0.25, "Pull of a member to its own best.", 10)
    member_pull: float = parameter(0.75, "Pull of a member to the nearest leader.", 10)
    stall: int = stall_setting()


@optimiser(
    "cisov",
    "Civilised swarm with variation",
    Group.SWARM,
    "A particle swarm split into societies that follow their own leaders.",
    "Selvakumar and Thanushkodi 2009; Liang et al. 2019",
)
def cisov(search: Search, settings: CisovSettings) -> None:
    """A particle swarm in which the best few lead, and the others follow the nearest leader:

        v <- w v + c1 r (p - x) + c2 r (l - x),  then  x <- x + v

    x is a member's amplitudes, v their velocity, p its own best place and l the place of its
    leader. Leaders follow the best leader. r is uniform from 0 to 1 for each amplitude. c1 and c2
    depend on the member's role, and w falls linearly over the run. In a stall the worst member is
    drawn afresh.

    Selvakumar and Thanushkodi 2009, "Optimization using civilized swarm". Liang et al. 2019,
    "JSSA", give the constants (table 1) and the variation (eq. 13), but not the rule: this is its
    usual form.
    """
    rng = search.rng
    swarm = search.random_members()
    own_best, velocity = swarm.copy(), np.zeros(search.shape)
    inertia = np.linspace(settings.first_inertia, settings.last_inertia, settings.generations)
    for generation in search.generations():
        genes = swarm.genes
        leaders = search.ranking(swarm)[: settings.societies]
        followed = _followed(genes, leaders)
        own_pull, leader_pull = _pulls(len(swarm), leaders, settings)
        velocity *= inertia[generation]
        velocity += pull(rng, own_pull, own_best.genes - genes)
        velocity += pull(rng, leader_pull, genes[followed] - genes)
        swarm = search.evaluate(genes + velocity)
        search.keep_better(own_best, swarm)
        redrawn = vary_worst(search, swarm, settings.stall)
        own_best[redrawn] = swarm[redrawn]
        velocity[redrawn] = 0


def _followed(genes: FloatArray, leaders: IndexArray) -> IndexArray:
    """Members follow the nearest leader, and leaders follow the best one, who is the first."""
    followed = leaders[distances(genes, genes[leaders]).argmin(axis=1)]
    followed[leaders] = leaders[0]
    return followed


def _pulls(
    size: int, leaders: IndexArray, settings: CisovSettings
) -> tuple[FloatArray, FloatArray]:
    """The factors c1 and c2 of every member, each (size, 1)."""
    own_pull = np.full((size, 1), settings.member_own_pull, float)
    own_pull[leaders] = settings.leader_own_pull
    own_pull[leaders[0]] = settings.chief_own_pull
    leader_pull = np.full((size, 1), settings.member_pull, float)
    leader_pull[leaders] = settings.leader_pull
    return own_pull, leader_pull
