"""Run an optimiser on a simple cost, and keep its random numbers and every member that it scores.

A test then works through the published equations with the same random numbers.
"""

from collections import deque

import numpy as np

from beamstudio import Design, generate_layout
from beamstudio.methods.population.shared.harness import OPTIMISERS
from beamstudio.methods.population.shared.search import Objective, Search
from beamstudio.methods.registry import all_methods
from beamstudio.model.progress import silent
from beamstudio.pattern.problem import Problem

GENES = 3


def cost(x):
    """A bowl whose lowest point is inside the range."""
    return 0.2 + (x[0] - 0.3) ** 2 + 2 * (x[1] - 0.6) ** 2 + 3 * (x[2] - 0.5) ** 2


class Bowl(Objective):
    def cost(self, levels, amplitudes):
        return np.array([cost(x) for x in amplitudes])


class RecordingGenerator:
    """Logs each draw as (kind, the parameters of its distribution, value).

    Uniform and normal draws are logged before they are shifted and scaled, so that a test has to
    state the range itself.
    """

    def __init__(self, seed):
        self._rng = np.random.default_rng(seed)
        self.log = deque()

    def _logged(self, kind, value, *parameters):
        self.log.append((kind, parameters, np.copy(value)))
        return value

    def random(self, size):
        return self._logged("uniform", self._rng.random(size))

    def uniform(self, low, high, size):
        return low + (high - low) * self.random(size)

    def normal(self, loc=0.0, scale=1.0, size=None):
        shape = np.shape(loc) if size is None else size
        return loc + scale * self._logged("normal", self._rng.normal(size=shape))

    def integers(self, low, high=None, size=None):
        limits = (0, low) if high is None else (low, high)
        return self._logged("integers", self._rng.integers(*limits, size), *limits)

    def binomial(self, trials, chance):
        return self._logged("binomial", self._rng.binomial(trials, chance), trials, chance)

    def permutation(self, items):
        items = np.arange(items) if np.isscalar(items) else items
        return items[self._logged("permutation", self._rng.permutation(len(items)))]

    def choice(self, items, size, replace=True, p=None, shuffle=True):
        items = np.arange(items) if np.isscalar(items) else np.asarray(items)
        rows = self._rng.choice(len(items), size, replace, p, shuffle=shuffle)
        return items[self._logged("choice", rows, *(() if p is None else p))]


class RecordedSearch(Search):
    """A finished search. `draw` and `scored` hand back its record in order."""

    def __init__(self, name, seed=0, second_cost=None, **values):
        all_methods()
        settings = OPTIMISERS[name].settings_type(**values)
        problem = Problem(Design(generate_layout("line", {"count": GENES})))
        super().__init__(problem, settings, RecordingGenerator(seed), silent, objective=Bowl())
        self.second_cost = second_cost
        self._batches = deque()
        self.seen = []
        OPTIMISERS[name].run(self, settings)

    def evaluate(self, genes):
        members = super().evaluate(genes)
        self._batches.append(members.copy())
        return members

    def draw(self, kind="uniform", *parameters):
        """The next random numbers, which must come from this distribution."""
        drawn_kind, drawn_parameters, value = self.rng.log.popleft()
        assert drawn_kind == kind
        np.testing.assert_allclose(drawn_parameters, parameters)
        return value

    def draw_others(self, taken, count):
        """For each of `taken`, another index below `count`."""
        return (np.asarray(taken) + self.draw("integers", 1, count)) % count

    def scored(self, expected):
        """Assert that the next members scored were these, clipped to their range."""
        self.last_batch = self._batches.popleft()
        expected = np.clip(expected, 0, 1)
        np.testing.assert_allclose(self.last_batch.genes, expected, atol=1e-9)
        self.seen.extend(expected.copy())
        return expected

    def best_seen(self):
        return min(self.seen, key=cost)

    def all_checked(self):
        return not self._batches and not self.rng.log
