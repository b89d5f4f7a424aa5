"""A run's pattern in directions of the caller's choice."""

import numpy as np
from numpy.typing import ArrayLike

from beamstudio.model.run import Run
from beamstudio.model.target import unit_vectors
from beamstudio.model.value import FloatArray
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem


def pattern_db(run: Run, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
    """The level in dB relative to the target direction, 10 log10(|E(u)|^2 / |E(target)|^2).

    E is the run's field, with its element, its coupling and both polarisations. The direction is
    u = (cos el cos az, cos el sin az, sin el): azimuth turns from +x towards +y, and elevation
    rises from the xy plane. The two angles broadcast together. No level is lower than -300 dB.
    """
    problem = Problem(run.design)
    weights = run.weights[problem.rows]
    power = problem.manifold.power(weights, unit_vectors(azimuth_deg, elevation_deg))
    return level_db(np.asarray(power), problem.power_on_target(weights))
