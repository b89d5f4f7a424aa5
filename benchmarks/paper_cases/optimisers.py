"""Every optimiser against random search."""

from collections.abc import Iterator

import numpy as np

from beamstudio import example
from beamstudio.methods.population.shared.harness import OPTIMISERS, Optimiser
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import all_methods
from beamstudio.model.progress import silent
from beamstudio.pattern.problem import Problem
from benchmarks.paper_cases.tables import disk, line, table

_SEEDS = 8


def section() -> Iterator[str]:
    yield f"## {__doc__.rstrip('.')}"
    yield f"""\
How many dB lower each optimiser's sidelobe level is than the best of as many random amplitude sets
as it scored, by the measure that both search on. Each cell is the mean of {_SEEDS} seeds, and
how many of them it won. A mean below zero is a loss to random search."""
    designs = {
        "`wsn16`": example("wsn16"),
        "`wsn32`": example("wsn32"),
        "16 in line": line(16),
        "100 in a disk, R = 1": disk(100, 1, 0),
    }
    problems = [Problem(design) for design in designs.values()]
    rows = []
    for name in all_methods():
        if name in OPTIMISERS:
            rows.append([f"`{name}`", *(_cell(each, OPTIMISERS[name]) for each in problems)])
    yield table(["Method", *designs], rows)


def gain_over_random_db(problem: Problem, optimiser: Optimiser, seed: int) -> float:
    settings = optimiser.settings_type()
    search, blind = (
        Search(problem, settings, np.random.default_rng(seed), silent) for _ in range(2)
    )
    optimiser.run(search, settings)
    blind.random_members(search.evaluations)
    return float(20 * np.log10(blind.best.cost[0] / search.best.cost[0]))


def _cell(problem: Problem, optimiser: Optimiser) -> str:
    gains_db = np.array([gain_over_random_db(problem, optimiser, seed) for seed in range(_SEEDS)])
    return f"{gains_db.mean():z.1f} ({np.count_nonzero(gains_db > 0)})"
