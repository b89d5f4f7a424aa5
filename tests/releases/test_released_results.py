"""Weights, metrics and exports are those that release 0.1.0 gave."""

import json
import lzma
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import beamstudio as bs
from tests.releases.designs import designs, exports_of, methods_for

RELEASED = json.loads(lzma.decompress(Path(__file__).with_name("0.1.0.json.xz").read_bytes()))
CORRECTED = {
    # Its lobes within the shape's span were taken for ripple, though it lacks the shape.
    ("line, flat top", "uniform"): {"peak_sidelobe_db", "mean_sidelobe_db"},
    ("line, flat top", "least-squares"): {"peak_sidelobe_db", "mean_sidelobe_db"},
    ("line, flat top", "damping"): {"peak_sidelobe_db", "mean_sidelobe_db"},
}
HID_A_LOBE = ("field, in NEC", "optimal")
NUMBER = re.compile(r"(-?\d+\.?\d*(?:[eE][-+]?\d+)?)")


@pytest.fixture(scope="module")
def spread():
    return designs()


def design_named(spread, name):
    if spread[name].coupling == "nec2" and not shutil.which("nec2c"):
        pytest.skip("nec2c is not installed")
    return spread[name]


@pytest.mark.parametrize(
    ("name", "method"), [(name, method) for name in RELEASED for method in RELEASED[name]["runs"]]
)
def test_weights_and_metrics_are_as_released(spread, name, method):
    released = RELEASED[name]["runs"][method]
    run = bs.synthesize(design_named(spread, name), method, methods_for(name)[method], seed=3)
    if (name, method) == HID_A_LOBE:
        assert run.metrics.peak_sidelobe_db < released["metrics"]["peak_sidelobe_db"] - 0.5
        assert run.bound_db == pytest.approx(released["bound_db"], abs=1e-4)
        return
    assert run.weights.view(float) == pytest.approx(np.array(released["weights"]), abs=1e-6)
    for key, value in released["metrics"].items():
        if key in CORRECTED.get((name, method), ()):
            assert getattr(run.metrics, key) > value, key
            continue
        expected = None if value is None else pytest.approx(value, rel=1e-5, abs=1e-4)
        assert getattr(run.metrics, key) == expected, key
    assert run.bound_db == pytest.approx(released["bound_db"], abs=1e-4)


@pytest.mark.parametrize("name", RELEASED)
def test_exports_are_as_released(spread, name, tmp_path):
    run = bs.synthesize(design_named(spread, name), "taper")
    for kind, text in exports_of(run, tmp_path).items():
        released = RELEASED[name]["exports"][kind]
        if released is None:
            assert text is None, kind
            continue
        ours, theirs = NUMBER.split(text), NUMBER.split(released)
        assert ours[::2] == theirs[::2], kind
        numbers = [np.array(parts[1::2], float) for parts in (ours, theirs)]
        assert numbers[0] == pytest.approx(numbers[1], rel=1e-8, abs=1e-9), kind
