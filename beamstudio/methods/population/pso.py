"""Particle swarm optimisation, with the constants of Liang et al. 2019, table 1."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter, pull
from beamstudio.methods.population.shared.search import Search, SearchSettings
from beamstudio.methods.registry import Group


@dataclass(frozen=True)
class PsoSettings(SearchSettings):
    inertia: float = parameter(1.0, "Share of its velocity that a particle keeps.", 2)
    own_pull: float = parameter(2.0, "Pull towards a particle's own best.", 10)
    best_pull: float = parameter(2.5, "Pull towards the swarm's best.", 10)
    max_speed: float = parameter(0.1, "Most that an amplitude moves in one step.", 1, 0.001)


@optimiser(
    "pso",
    "Particle swarm",
    Group.SWARM,
    "The best-known swarm. With an inertia of 1 it never settles; 0.7 often does better.",
    "Kennedy and Eberhart 1995; Liang et al. 2019",
)
def pso(search: Search, settings: PsoSettings) -> None:
    swarm = search.scatter()
    own_best, velocity = swarm.copy(), np.zeros(search.shape)
    for _ in search.generations():
        velocity *= settings.inertia
        velocity += pull(search, settings.own_pull, own_best.genes - swarm.genes)
        velocity += pull(search, settings.best_pull, search.best.genes - swarm.genes)
        velocity = velocity.clip(-settings.max_speed, settings.max_speed)
        swarm = search.evaluate(swarm.genes + velocity)
        search.keep_better(own_best, swarm)
