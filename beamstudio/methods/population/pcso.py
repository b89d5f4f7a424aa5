"""The chicken swarm with the learning step of Liang et al. 2019."""

from beamstudio.methods.population.shared.chicken_swarm import (
    PcsoSettings,
    forage,
)
from beamstudio.methods.population.shared.harness import optimiser
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import Group


@optimiser(
    "pcso",
    "Chicken swarm with learning",
    Group.SWARM,
    "Pulls failed moves towards the best bird; shows what that step alone is worth.",
    "Liang et al. 2019",
)
def pcso(search: Search, settings: PcsoSettings) -> None:
    """`cso`, and a move that fails is tried once more, from where it ended:

        x <- x + c1 r (p - x) + c2 r (g - x)

    x is the failed move's amplitudes, p the bird's own best and g the flock's best. r is uniform
    from 0 to 1 for each amplitude. c1 is `own_pull` and c2 is `best_pull`. Liang et al. 2019,
    "JSSA", eqs. 11 and 12. Departure: the second try too is kept only if it is better.
    """
    forage(search, settings)
