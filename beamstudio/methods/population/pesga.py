"""The Pareto elite selection genetic algorithm of Jayaprakasam, Rahim and Leow 2013."""

from dataclasses import dataclass

from beamstudio.methods.population.shared.genetic import SOURCE, GaSettings, evolve
from beamstudio.methods.population.shared.harness import optimiser
from beamstudio.methods.population.shared.members import pareto_front
from beamstudio.methods.population.shared.pareto import CROWD, pick_setting
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import Group
from beamstudio.model.settings import setting


@dataclass(frozen=True)
class PesgaSettings(GaSettings):
    threshold_db: float = setting(
        3.0,
        "The second objective counts the sidelobes within this much of the highest.",
        unit="dB",
        minimum=0.01,
        maximum=60,
        advanced=True,
    )
    pick: int = pick_setting()


@optimiser(
    "pesga",
    "Pareto elite GA",
    Group.GENETIC,
    "Also keeps the patterns with the fewest high sidelobes. Meant for small random arrays.",
    SOURCE,
)
def pesga(search: Search, settings: PesgaSettings) -> None:
    """As `ga`, but the whole Pareto front (eq. 8) of two costs survives each generation:

        f1 = the peak sidelobe level, in dB                (eq. 6)
        f2 = the number of sidelobes above f1 - T          (eq. 7)

    T is `threshold_db`. Parents are still chosen by f1 alone. Jayaprakasam, Rahim and Leow 2013, "A
    Pareto elite selection genetic algorithm".

    Departures: of members with equal f1 only one is elite, or the uniform first generation would
    never change. At most half of the population is elite.
    """
    search.within_db = settings.threshold_db
    members = evolve(search, settings, pareto_front)
    search.keep_front(members, CROWD, sign=1, pick=settings.pick)
