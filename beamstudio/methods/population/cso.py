"""Chicken swarm optimisation (Meng, Liu, Gao and Zhang 2014)."""

from beamstudio.methods.population.shared.chicken_swarm import (
    CsoSettings,
    forage,
)
from beamstudio.methods.population.shared.harness import optimiser
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import Group


@optimiser(
    "cso",
    "Chicken swarm",
    Group.SWARM,
    "The plain chicken swarm, as a baseline for its three variants.",
    "Meng, Liu, Gao and Zhang 2014",
)
def cso(search: Search, settings: CsoSettings) -> None:
    """The best birds are roosters, the worst are chicks, and the rest are hens:

        rooster:  x <- x (1 + s n)                              (eq. 8)
        hen:      x <- x + S1 r (x_1 - x) + S2 r (x_2 - x)      (eq. 9)
        chick:    x <- x + FL (x_m - x)                         (eq. 10)

    x is a bird's amplitudes; x_1, x_2 and x_m are those of its rooster, another adult and its
    mother. n is standard normal, and r and FL are uniform. `chicken_swarm` defines s, S1 and S2.

    Meng, Liu, Gao and Zhang 2014, "A new bio-inspired algorithm: chicken swarm optimization", as
    numbered by Liang et al. 2019, "JSSA". Departure: the whole flock moves at once, not bird by
    bird.
    """
    forage(search, settings)
