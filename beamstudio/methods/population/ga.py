"""The genetic algorithm of Jayaprakasam, Rahim and Leow 2013."""

from beamstudio.methods.population.shared.genetic import SOURCE, GaSettings, evolve
from beamstudio.methods.population.shared.harness import optimiser
from beamstudio.methods.population.shared.members import Members, pareto_front
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import Group
from beamstudio.model.value import IndexArray


@optimiser(
    "ga",
    "Genetic algorithm",
    Group.GENETIC,
    "The usual baseline of the literature: amplitudes only, on any layout.",
    SOURCE,
)
def ga(search: Search, settings: GaSettings) -> None:
    """Minimise the peak sidelobe level (eq. 6) by selection, crossover and mutation:

        children = (a_1 .. a_c, b_c+1 .. b_K) and (b_1 .. b_c, a_c+1 .. a_K)

    a and b are the K amplitudes of two parents, drawn from the best `selection_rate` of a
    generation, and c is a random point. Each amplitude is then drawn afresh, from 0 to 1, with the
    chance `mutation_rate`. Jayaprakasam, Rahim and Leow 2013, "A Pareto elite selection genetic
    algorithm", section 3. The paper names no elite for its plain GA; here the best member survives.
    """
    evolve(search, settings, _best_alone)


def _best_alone(members: Members) -> IndexArray:
    return pareto_front(members)[:1]
