"""Readings of Jayaprakasam, Rahim and Leow 2013 that bear on its figures for 100 nodes.

``python -m benchmarks.paper_cases.jayaprakasam_gap`` prints this part of the page alone.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from beamstudio import Design, Layout, Run, Target, synthesize
from beamstudio.methods.population.shared.harness import OPTIMISERS
from beamstudio.methods.population.shared.sampled_pattern import MemberLevels
from beamstudio.methods.population.shared.search import Search
from beamstudio.methods.registry import all_methods
from beamstudio.model.progress import silent
from beamstudio.model.value import FloatArray
from beamstudio.pattern.problem import Problem
from benchmarks.paper_cases.tables import beside, counted, disk, mean_of, table

_NODES = 100
_FEW, _MANY = 30, 100
_STEP_DEG = 1.0
_NO_SIDELOBE = 1e-7

PAPER_DB = {"uniform": -12.41, "ga": -39.04, "pesga": -42.38}
"""Table 4, for 100 nodes within one wavelength."""


def by_radius(count: int, seed: int) -> Design:
    """Radius and bearing each uniform, within one wavelength, and the first node at the centre."""
    rng = np.random.default_rng(seed)
    radii, bearings = rng.random(count), rng.uniform(-np.pi, np.pi, count)
    radii[0] = 0
    positions = radii[:, None] * np.column_stack([np.cos(bearings), np.sin(bearings)])
    return Design(Layout(positions), target=Target(0.0))


class PrintedScore:
    """Eqs. 1 and 5 to 7 in place of `SampledPattern`, for a beam at azimuth 0 in the xy-plane.

    The sidelobes are the sampled local maxima, however wide the main lobe grows. They are relative
    to full drive, not to the main lobe.
    """

    def __init__(self, problem: Problem) -> None:
        self.steering = problem.steering
        angles = np.radians(np.arange(0, 360, _STEP_DEG))
        paths = np.column_stack([np.cos(angles) - 1, np.sin(angles)]) @ problem.positions[:, :2].T
        self._response = (np.exp(2j * np.pi * paths) / problem.ports).astype(np.complex64)

    def levels(self, drives: FloatArray, within_db: float | None = None) -> MemberLevels:
        field = np.abs(self._response @ drives.T.astype(np.float32))
        is_peak = (field > np.roll(field, 1, axis=0)) & (field >= np.roll(field, -1, axis=0))
        sidelobes = (field * is_peak)[1:]
        highest = np.maximum(sidelobes.max(axis=0), _NO_SIDELOBE)
        near = sidelobes > highest * 10 ** (-(within_db or 0) / 20)
        return MemberLevels(highest, field[0], near.sum(axis=0))


def with_printed_score(design: Design, method: str, seed: int) -> Run:
    """The product's algorithm on the paper's score; the answer is then measured exactly."""
    all_methods()
    problem, optimiser = Problem(design), OPTIMISERS[method]
    settings = optimiser.settings_type()
    search = Search(problem, settings, np.random.default_rng(seed), silent)
    search.pattern = PrintedScore(problem)
    optimiser.run(search, settings)
    layout = replace(design.layout, weights=search.weights(search.best)[0])
    return synthesize(replace(design, layout=layout), "given")


def section() -> Iterator[str]:
    yield "### The gap at 100 nodes and R = 1"
    yield f"""\
The paper calls its layouts uniform, and the table above spreads the nodes evenly by area. Drawing
the radius uniformly instead crowds the centre, which is a taper in itself. The paper's eq. 6 also
differs from our score: it takes the local maxima alone, and does not divide by the main lobe. The
paper names no grid, so "printed" below samples every {_STEP_DEG:g}°. The optimum is `optimal` with
`control=amplitude` and no efficiency floor, within the uniform beam's first nulls."""
    by_area = [disk(_NODES, 1, seed) for seed in range(_FEW)]
    smaller = [disk(_NODES, 0.8, seed) for seed in range(_FEW)]
    crowded = [by_radius(_NODES, seed) for seed in range(_MANY)]
    searches = ("ga", "pesga")
    rows = [
        *_rows("by area", "printed", by_area, searches, with_printed_score),
        _optimum("by area", by_area),
        *_rows("by area, R = 0.8", "ours", smaller, tuple(PAPER_DB), _with_our_score),
        *_rows("by radius", "ours", crowded, tuple(PAPER_DB), _with_our_score),
        *_rows("by radius", "printed", crowded[:_FEW], searches, with_printed_score),
        _optimum("by radius", crowded[:_FEW]),
    ]
    headings = ["Nodes drawn", "Score", "Method", "Layouts", "Paper", "Ours", "Agrees"]
    yield table([*headings, "Standard deviation", "HPBW, ours (°)"], rows)
    five = [synthesize(by_radius(5, seed), "uniform") for seed in range(_FEW)]
    five_deg = mean_of(five, "hpbw_deg")
    yield f"""\
The likeliest cause of most of the gap is how the nodes are drawn. By radius, the uniform beam has
the paper's level and width before any search, `ga` comes within 3 dB of the paper and `pesga`
within 5. A smaller disk gives that width too, but closes less than half of the gap. The paper does
not print its 100 positions, so this is an inference. Its own single example (table 3) reaches only
-28.80 and -31.70, close to our means by area. Nor do 5 nodes settle it: by radius, the uniform
beams of {_FEW} layouts average {five_deg:.0f}°, so the paper's width lies between our two.

The printed score gains 3 to 4 dB by area. By radius it often ends on a pattern that falls all the
way to the back and has no sidelobe. Our means leave those runs out; the paper mentions none. The
rest of the gap, and the size of the paper's lead for PESGA over GA, are not explained.

The optimum shows how much more the crowded layouts allow. It does not bound the searches, whose
main lobe may grow wider. `python -m benchmarks.paper_cases.jayaprakasam_gap` repeats this table."""


def _with_our_score(design: Design, method: str, seed: int) -> Run:
    return synthesize(design, method, seed=seed)


def _rows(
    drawn: str,
    score: str,
    designs: list[Design],
    methods: tuple[str, ...],
    solve: Callable[[Design, str, int], Run],
) -> Iterator[list[object]]:
    for method in methods:
        runs = [solve(design, method, seed) for seed, design in enumerate(designs)]
        levels = beside(PAPER_DB[method], mean_of(runs), same_layout=False)
        used = "–" if method == "uniform" else score
        yield [drawn, used, f"`{method}`", counted(runs), *levels, *_spread_and_width(runs)]


def _optimum(drawn: str, designs: list[Design]) -> list[object]:
    settings = {"control": "amplitude", "min_efficiency_db": None}
    runs = [synthesize(design, "optimal", settings) for design in designs]
    return [drawn, "–", "optimum", counted(runs), "–", mean_of(runs), "–", *_spread_and_width(runs)]


def _spread_and_width(runs: list[Run]) -> list[str]:
    levels_db = np.array([run.metrics.peak_sidelobe_db for run in runs], float)
    return [f"{np.nanstd(levels_db, ddof=1):.1f}", f"{mean_of(runs, 'hpbw_deg'):.1f}"]


if __name__ == "__main__":
    print("\n\n".join(section()))
