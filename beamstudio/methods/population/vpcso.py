"""The variation particle chicken swarm of Liang et al. 2019."""

from dataclasses import dataclass

from beamstudio.methods.population.shared.chicken_swarm import (
    PcsoSettings,
    VcsoSettings,
    forage,
)
from beamstudio.methods.population.shared.harness import optimiser
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import Group


@dataclass(frozen=True)
class VpcsoSettings(VcsoSettings, PcsoSettings):
    pass


@optimiser(
    "vpcso",
    "Variation particle chicken swarm",
    Group.SWARM,
    "The chicken swarm with both variation and learning: the optimiser of JSSA.",
    "Liang et al. 2019",
)
def vpcso(search: Search, settings: VpcsoSettings) -> None:
    """`cso` with the learning step of `pcso`, and then the variation step of `vcso`:

        a failed move:                 x <- x + c1 r (p - x) + c2 r (g - x)    (eqs. 11 and 12)
        the worst bird, in a stall:    x = r                                   (eq. 13)

    x is a bird's amplitudes, p its own best and g the flock's best. r is uniform from 0 to 1 for
    each amplitude. c1 is `own_pull` and c2 is `best_pull`. Liang et al. 2019, "JSSA", algorithm 1.
    """
    forage(search, settings)
