"""The sidelobes and the specification's levels as one matrix, for local searches."""

import numpy as np

from beamstudio.manifolds.manifold import power_of
from beamstudio.model.value import ComplexArray, FloatArray
from beamstudio.pattern.grid import sample_count
from beamstudio.pattern.limits import check_matrix
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut
from beamstudio.pattern.zones import specified_zones, spread_over


def level_samples(problem: Problem) -> int:
    """About how many samples `SampledLevels` takes. Too many are refused."""
    samples = sample_count(problem.region, problem.step(_per_lobe(problem)))
    check_matrix(2 * samples, problem.ports, problem.region, "fewer nodes")
    return samples


def _per_lobe(problem: Problem) -> int:
    return 12 if isinstance(problem.region, Cut) else 4


class SampledLevels:
    """Samples outside the main lobe, then those of each null and mask segment.

    `rows` is (polarisations, samples, ports), and the first `outside` samples are outside the main
    lobe. `allowed_powers` holds the limit for each of the others, relative to the target.
    """

    def __init__(self, problem: Problem) -> None:
        outside = problem.outside_samples(_per_lobe(problem))
        zones = [
            (spread_over(zone.probes, 6, 400), level) for _, zone, level in specified_zones(problem)
        ]
        directions = np.vstack([outside, *(probes for probes, _ in zones)])
        self.rows = problem.manifold.components(directions)
        self.outside = len(outside)
        self.allowed_powers = np.concatenate(
            [np.zeros(0), *(np.full(len(at), 10 ** (db / 10)) for at, db in zones)]
        )
        self._target = problem.target_response

    def powers(self, weights: ComplexArray) -> FloatArray:
        """|F(u)|^2 / |F(target)|^2 in every sample."""
        return power_of(self.rows @ weights) / max(
            abs(complex(self._target @ weights)) ** 2, 1e-300
        )

    def emphasis(self, weights: ComplexArray, allowed_powers: FloatArray) -> FloatArray:
        """Factors that make a sample at its allowed power count as much as the worst sidelobe."""
        worst = self.powers(weights)[: self.outside].max(initial=1e-6)
        return np.concatenate([np.ones(self.outside), worst / allowed_powers])
