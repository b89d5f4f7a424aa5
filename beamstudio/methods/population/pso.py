"""Particle swarm optimisation, with the constants of Liang et al. 2019, table 1."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.population.shared.harness import optimiser, parameter
from beamstudio.methods.population.shared.operators import pull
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
    """Each particle is pulled towards its own best place p and the swarm's best g:

        v <- w v + c1 r (p - x) + c2 r (g - x),  then  x <- x + v

    x is its amplitudes and v their velocity, which starts at 0. r is uniform from 0 to 1 for each
    amplitude. w is `inertia`, c1 `own_pull` and c2 `best_pull`.

    Kennedy and Eberhart 1995, "Particle swarm optimization", with the constants of Liang et al.
    2019, "JSSA", table 1. Their w = 1 needs a limit on v, which they do not give: `max_speed`.
    """
    rng = search.rng
    swarm = search.random_members()
    own_best, velocity = swarm.copy(), np.zeros(search.shape)
    for _ in search.generations():
        velocity *= settings.inertia
        velocity += pull(rng, settings.own_pull, own_best.genes - swarm.genes)
        velocity += pull(rng, settings.best_pull, search.best.genes - swarm.genes)
        velocity = velocity.clip(-settings.max_speed, settings.max_speed)
        swarm = search.evaluate(swarm.genes + velocity)
        search.keep_better(own_best, swarm)
