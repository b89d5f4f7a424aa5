"""Update steps that several algorithms share."""

from math import gamma, pi, sin
from typing import Any

import numpy as np

from beamstudio.methods.population.shared.harness import parameter
from beamstudio.methods.population.shared.members import Members
from beamstudio.methods.population.shared.search import Search
from beamstudio.model.progress import chunks
from beamstudio.model.value import FloatArray, IndexArray

_LEVY_INDEX = 1.5


def stall_setting() -> Any:
    return parameter(5, "Generations without a new best before the worst is redrawn.", 10_000, 1)


def vary_worst(search: Search, members: Members, stall: int) -> IndexArray:
    """After `stall` generations without a new best, redraw the worst member; return its row.

        x = L + (U - L) r

    The amplitudes' limits are L = 0 and U = 1, and r is uniform from 0 to 1 for each gene. Liang et
    al. 2019, "JSSA", eq. 13.
    """
    if search.stalled_for < stall:
        return np.zeros(0, int)
    worst = search.ranking(members)[-1:]
    members[worst] = search.random_members(1)
    search.stalled_for = 0
    return worst


def pull(
    rng: np.random.Generator, factor: FloatArray | float, difference: FloatArray
) -> FloatArray:
    """factor * r * difference, with r uniform from 0 to 1 and drawn for each gene."""
    return factor * rng.random(difference.shape) * difference


def other_indices(rng: np.random.Generator, taken: IndexArray, count: int) -> IndexArray:
    """For each index in `taken`, a different one below `count`, if there is one."""
    return (taken + rng.integers(1, max(count, 2), len(taken))) % count


def distances(first: FloatArray, second: FloatArray) -> FloatArray:
    """Euclidean distances, (rows of first, rows of second)."""
    from scipy.spatial.distance import cdist

    parts = chunks(len(first), second.size, 50_000_000)
    return np.vstack([cdist(first[rows], second) for rows in parts])


def levy_flights(rng: np.random.Generator, shape: tuple[int, ...]) -> FloatArray:
    """Heavy-tailed steps of index b = 1.5:

        L = s u / |v|^(1/b)
        s^b = gamma(1 + b) sin(pi b / 2) / (gamma((1 + b) / 2) b 2^((b - 1) / 2))

    u and v are standard normal. Mantegna 1994, "Fast, accurate algorithm for numerical simulation
    of Lévy stable stochastic processes".
    """
    index = _LEVY_INDEX
    spread = gamma(1 + index) * sin(pi * index / 2)
    spread /= gamma((1 + index) / 2) * index * 2 ** ((index - 1) / 2)
    divisor = np.maximum(np.abs(rng.normal(size=shape)), 1e-12) ** (1 / index)
    return rng.normal(0, spread ** (1 / index), shape) / divisor
