"""Plain steering, the baseline of every comparison."""

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.common_settings import NoSettings
from beamstudio.model.progress import ProgressCallback
from beamstudio.pattern.problem import Problem


@method(
    "uniform",
    "Uniform",
    Group.PLAIN,
    "Equal amplitudes and steering phases: the best taper efficiency, and the beam to beat.",
    live_nodes=100_000,
)
def uniform(
    problem: Problem, settings: NoSettings, rng: np.random.Generator, progress: ProgressCallback
) -> Outcome:
    """Equal amplitudes, with the phases that make all fields add at the target:

        w_k = exp(-j (2 pi r_k . u0 + p_k))

    r_k is the position of node k in wavelengths, u0 the unit vector to the target, and p_k the
    element's own phase, such as pi for a reversed feed. A target at a finite range uses the exact
    distances instead. Liang et al. 2019, "JSSA", eqs. 1 and 2, whose phases have the opposite sign
    convention.
    """
    return Outcome(problem.steering)
