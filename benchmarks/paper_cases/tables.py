"""What the papers' sections share."""

from collections.abc import Iterable, Sequence

import numpy as np

from beamstudio import Design, Run, Target, generate_layout


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        shown = (f"{cell:z.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
        return f"| {' | '.join(shown)} |"

    return "\n".join([line(headings), "|---" * len(headings) + "|", *map(line, rows)])


def beside(paper_db: float, ours_db: float, same_layout: bool = True) -> list[object]:
    """The cells Paper, Ours and Agrees."""
    slack_db = 1.0 if same_layout else min(3.0, abs(paper_db) / 5)
    verdict = "no, ours is lower" if ours_db < paper_db else "no, ours is higher"
    return [f"{paper_db:g}", ours_db, "yes" if abs(ours_db - paper_db) <= slack_db else verdict]


def mean_of(runs: Iterable[Run], metric: str = "peak_sidelobe_db") -> float:
    """Over the runs that have the metric."""
    values = (getattr(run.metrics, metric) for run in runs)
    return float(np.mean([value for value in values if value is not None]))


def counted(runs: Sequence[Run]) -> str:
    """How many runs a mean peak sidelobe is over, since a pattern may have no sidelobe."""
    count = sum(run.metrics.peak_sidelobe_db is not None for run in runs)
    return str(count) if count == len(runs) else f"{count} of {len(runs)}"


def disk(count: int, radius: float, seed: int, azimuth_deg: float = 0.0) -> Design:
    layout = generate_layout("disk", {"count": count, "radius": radius}, seed=seed)
    return Design(layout, target=Target(azimuth_deg))


def line(count: int) -> Design:
    return Design(generate_layout("line", {"count": count}))
