"""The experiments behind docs/papers.md measure what the page says they do."""

import numpy as np
import pytest

from beamstudio import Design, Layout, Target, synthesize
from beamstudio.pattern.problem import Problem
from benchmarks.paper_cases.jayaprakasam_gap import PrintedScore, by_radius, with_printed_score
from benchmarks.paper_cases.liang import Case
from benchmarks.paper_cases.tables import counted, disk


def test_half_the_nodes_drawn_by_radius_lie_within_half_the_radius():
    radii = np.linalg.norm(by_radius(2000, 0).layout.positions_m, axis=1)
    assert radii[0] == 0
    assert radii.max() <= 1
    assert np.median(radii) == pytest.approx(0.5, abs=0.03)


def test_the_printed_score_is_the_peak_sidelobe_relative_to_full_drive():
    design = disk(100, 1, 0)
    exact_db = synthesize(design, "uniform").metrics.peak_sidelobe_db
    full, half = PrintedScore(Problem(design)).levels(np.outer([1, 0.5], np.ones(100))).sidelobe
    assert 20 * np.log10(full) == pytest.approx(exact_db, abs=0.05)
    assert half == pytest.approx(full / 2)


def test_a_search_on_the_printed_score_lowers_the_measured_sidelobes():
    design = disk(100, 1, 0)
    uniform_db = synthesize(design, "uniform").metrics.peak_sidelobe_db
    assert with_printed_score(design, "ga", 0).metrics.peak_sidelobe_db < uniform_db - 5


def test_runs_without_a_sidelobe_are_counted_out():
    tiny = Design(Layout(np.array([[0, 0], [0.05, 0], [0, 0.05]])), target=Target(0.0))
    runs = [synthesize(design, "uniform") for design in (disk(16, 1, 0), tiny)]
    assert (counted(runs[:1]), counted(runs)) == ("1", "1 of 2")


def test_the_sphere_shows_sidelobes_that_the_cut_misses():
    case = Case(16, "uniform", 0.0)
    sphere, cut = (
        np.array([run.metrics.peak_sidelobe_db for run in case.runs(region)])
        for region in ("sphere", "cut")
    )
    assert (sphere >= cut - 0.01).all()
    assert (sphere > cut + 0.5).any()
