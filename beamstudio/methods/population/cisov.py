"""Civilised swarm optimisation with the variation step of Liang et al. 2019."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import (
    distances,
    optimiser,
    parameter,
    pull,
    stall_setting,
    vary_worst,
)
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group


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
    swarm = search.scatter()
    own_best, velocity = swarm.copy(), np.zeros(search.shape)
    inertia = np.linspace(settings.first_inertia, settings.last_inertia, settings.generations)
    for generation in search.generations():
        genes = swarm.genes
        leaders = search.ranking(swarm)[: settings.societies]
        followed = leaders[distances(genes, genes[leaders]).argmin(axis=1)]
        followed[leaders] = leaders[0]
        pulls = np.tile([settings.member_own_pull, settings.member_pull], (len(swarm), 1))
        pulls[leaders] = settings.leader_own_pull, settings.leader_pull
        pulls[leaders[0]] = settings.chief_own_pull, 0
        velocity *= inertia[generation]
        velocity += pull(search, pulls[:, :1], own_best.genes - genes)
        velocity += pull(search, pulls[:, 1:], genes[followed] - genes)
        swarm = search.evaluate(genes + velocity)
        search.keep_better(own_best, swarm)
        redrawn = vary_worst(search, swarm, settings.stall)
        own_best[redrawn], velocity[redrawn] = swarm[redrawn], 0
