"""Format 1 called an array straight or flat by its proportions. Its figures keep their meaning."""

from dataclasses import replace

import numpy as np
import pytest

from beamstudio import Design, Layout, Target, example, generate_layout, synthesize
from beamstudio.io.migrations import upgraded


@pytest.mark.parametrize(("gap", "region"), [(0.25, "hemisphere"), (0.05, "auto"), (0.5, "auto")])
def test_a_half_that_was_left_out_stays_out(gap, region):
    places = np.indices((8, 8, 2)).reshape(3, -1).T * [0.5, 0.5, gap]
    assert upgraded(1, Design(Layout(places), target=Target(0, 90)), "design").region == region


@pytest.mark.parametrize(
    ("design", "one_cut"),
    [
        (example("wsn8"), True),
        (example("line20"), False),
        (Design(generate_layout("grid", {"columns": 32, "rows": 4}), target=Target(0, 90)), True),
        (Design(generate_layout("grid", {"columns": 4, "rows": 4}), target=Target(0, 90)), False),
    ],
)
def test_figures_that_were_of_one_cut_say_so(design, one_cut):
    saved = replace(synthesize(design, "uniform"), one_cut=False)
    assert upgraded(1, saved, "runs/1").one_cut == one_cut
