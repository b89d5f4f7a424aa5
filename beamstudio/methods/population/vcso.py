"""The chicken swarm with the variation step of Liang et al. 2019."""

from beamstudio.methods.population.shared.chicken_swarm import (
    VcsoSettings,
    forage,
)
from beamstudio.methods.population.shared.harness import optimiser
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import Group


@optimiser(
    "vcso",
    "Chicken swarm with variation",
    Group.SWARM,
    "Redraws the worst bird when the search stalls; shows what that step alone is worth.",
    "Liang et al. 2019",
)
def vcso(search: Search, settings: VcsoSettings) -> None:
    """`cso`, and after `stall` generations without a new best, the worst bird is drawn afresh:

        x = L + (U - L) r

    x is its amplitudes, from L = 0 to U = 1, and r is uniform from 0 to 1 for each. Liang et al.
    2019, "JSSA", eq. 13. The paper gives no value for `stall`.
    """
    forage(search, settings)
