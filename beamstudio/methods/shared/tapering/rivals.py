"""The classic tapers, as starting points for the optimum and as rivals that it must beat."""

from collections.abc import Callable, Iterator
from typing import get_args

import numpy as np

from beamstudio.methods.shared.tapering.laying import TaperSettings, lay_window
from beamstudio.methods.shared.tapering.windows import WITH_A_LEVEL, WindowName
from beamstudio.model.progress import checkpoint
from beamstudio.model.value import ComplexArray
from beamstudio.pattern.problem import Problem

_NBARS = (2, 3, 4, 5, 6, 8, 12)
_FAMILIES: list[tuple[WindowName, int | None]] = [
    ("chebyshev", None),
    ("kaiser", None),
    ("gaussian", None),
    *(("taylor", nbar) for nbar in _NBARS),
]
_FIXED = [name for name in get_args(WindowName) if name not in WITH_A_LEVEL]
_LADDER_DB = (-15, -20, -25, -30, -35, -40, -50, -60, -80)
_SHALLOWER_DB, _DEEPER_DB = 8.0, 15.0
_BISECTIONS = 8


def tapered(
    problem: Problem, window: WindowName, level_db: float = -30.0, nbar: int | None = None
) -> ComplexArray:
    checkpoint()
    settings = TaperSettings(window, float(np.clip(level_db, -150, -1)), nbar)
    return lay_window(problem.positions, problem.target, settings)[0] * problem.steering


def ladder_of_tapers(problem: Problem) -> Iterator[ComplexArray]:
    """A fixed spread of tapers, from gentle to steep."""
    for level_db in _LADDER_DB:
        yield tapered(problem, "taylor", level_db)
        yield tapered(problem, "chebyshev", level_db)
    yield from (tapered(problem, name) for name in _FIXED)


def tapers_better_than(
    problem: Problem, level_db: float, merit: Callable[[ComplexArray], float], least: float
) -> Iterator[ComplexArray]:
    """Of each family, the steepest taper near a level whose merit is above `least`.

    A gentler one has higher sidelobes, so only these few need be measured.
    """
    for window, nbar in _FAMILIES:
        gentle, steep, found = level_db + _SHALLOWER_DB, level_db - _DEEPER_DB, None
        for _ in range(_BISECTIONS):
            middle = (gentle + steep) / 2
            weights = tapered(problem, window, middle, nbar)
            if merit(weights) > least:
                gentle, found = middle, weights
            else:
                steep = middle
        if found is not None:
            yield found
    yield from (weights for name in _FIXED if merit(weights := tapered(problem, name)) > least)
