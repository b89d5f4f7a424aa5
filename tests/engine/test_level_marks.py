from dataclasses import replace

import numpy as np
import pytest

from beamstudio import example, synthesize
from beamstudio.engine.drafts import draft
from beamstudio.engine.level_marks import contour, sidelobes_above
from beamstudio.engine.pictures import Excitation, cut_picture


def test_the_contour_of_a_cone_is_its_circle():
    u, v = np.meshgrid(*[np.linspace(-1, 1, 101)] * 2)
    ends = contour(-np.hypot(u - 0.3, v), -0.505).reshape(-1, 2)
    assert len(ends) > 300
    assert np.hypot(*(ends - [0.3, 0]).T) == pytest.approx(0.505, abs=1e-3)
    assert not len(contour(u, 5))


def test_only_sidelobes_pass_the_level():
    run = synthesize(example("line20"), "uniform")
    picture = cut_picture([Excitation.of(run)])
    assert not sidelobes_above(picture, -13).any()
    levels = picture.curves[0].levels_db[sidelobes_above(picture, -15)]
    assert levels.max() == pytest.approx(run.metrics.peak_sidelobe_db, abs=0.1)


def test_a_draft_lacks_only_the_level_outside_the_region():
    whole = synthesize(example("wsn16"), "uniform")
    quick = draft(whole.design, "uniform", {}, seed=0, reference=None)
    assert whole.metrics.excluded_level_db is not None
    assert quick.metrics == replace(whole.metrics, excluded_level_db=None)
