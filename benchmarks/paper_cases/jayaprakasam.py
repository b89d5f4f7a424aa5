"""Jayaprakasam, Rahim and Leow 2013: GA and PESGA."""

from collections.abc import Iterator

from beamstudio import synthesize
from benchmarks.paper_cases import jayaprakasam_gap
from benchmarks.paper_cases.tables import beside, disk, mean_of, table

_METHODS = ("uniform", "ga", "pesga")

# Nodes, radius, our layouts, and for each method the peak sidelobe and width of table 4.
_SCENARIOS = [
    (5, 1, 30, (-2.26, -4.52, -6.93), (50, 52, 55)),
    (100, 1, 30, tuple(jayaprakasam_gap.PAPER_DB.values()), (37, 40, 40)),
    (7, 1000, 2, (-1.35, -2.28, -2.56), (0.5, 0.54, 0.58)),
    (100, 1000, 2, (-11.94, -14.27, -14.59), (0.27, 0.27, 0.28)),
]


def section() -> Iterator[str]:
    yield f"## {__doc__.rstrip('.')}"
    yield """\
"A Pareto Elite Selection Genetic Algorithm for Random Antenna Array Beamforming with Low Sidelobe
Level". Mean peak sidelobes over random disks of radius R; the paper used 100 layouts, ten times
each. The outside level shows how much of a gain is bought with a wider main lobe."""
    rows = []
    for count, radius, layouts, levels_db, widths_deg in _SCENARIOS:
        designs = [disk(count, radius, seed) for seed in range(layouts)]
        for method, paper_db, paper_deg in zip(_METHODS, levels_db, widths_deg, strict=True):
            runs = [synthesize(design, method, seed=seed) for seed, design in enumerate(designs)]
            levels = beside(paper_db, mean_of(runs), same_layout=False)
            widths = [f"{paper_deg:g}", f"{mean_of(runs, 'hpbw_deg'):.3g}"]
            outside_db = mean_of(runs, "outside_level_db")
            rows.append([count, radius, layouts, f"`{method}`", *levels, *widths, outside_db])
    headings = ["Nodes", "R (λ)", "Layouts", "Method", "Paper", "Ours", "Agrees"]
    yield table([*headings, "HPBW, paper (°)", "HPBW, ours (°)", "Outside level"], rows)
    yield """\
At R = 1000 the paper's beams are about ten times wider than such an aperture makes. That points to
a grid of angles too coarse for the lobes, which also hides sidelobes. Ours resolves them."""
    yield from jayaprakasam_gap.section()
