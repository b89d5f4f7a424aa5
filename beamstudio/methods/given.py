"""The weights that came with the layout."""

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.common_settings import NoSettings
from beamstudio.methods.shared.layout_weights import layout_weights
from beamstudio.model.progress import ProgressCallback
from beamstudio.pattern.problem import Problem


@method(
    "given",
    "Given weights",
    Group.PLAIN,
    "Measures the weights that came with the layout, or that you typed into the node table.",
    live_nodes=100_000,
)
def given(
    problem: Problem, settings: NoSettings, rng: np.random.Generator, progress: ProgressCallback
) -> Outcome:
    """The layout's own weights, with steering phases added if they have none:

        w_k = g_k  for complex weights, and  w_k = g_k s_k  for amplitudes alone.

    g_k is the layout's weight of node k, at any scale, and s_k its steering weight. The second form
    is that of Jayaprakasam, Rahim and Leow 2013, "A Pareto elite selection genetic algorithm", eq.
    2.
    """
    weights = layout_weights(problem)
    if problem.design.layout.phased:
        return Outcome(weights)
    note = "The layout gives amplitudes alone, so steering phases were added."
    return Outcome(weights, notes=(note,))
