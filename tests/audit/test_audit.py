"""No headline lies. `python -m tests.audit 1000` tries many more requests."""

import ast
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import beamstudio as bs
from tests.audit.audit import audit_case, faults_of

ONCE_FAILED = [
    2, 14, 82, 84, 269, 336, 373, 436, 481, 571, 594, 673, 728, 763, 817, 829, 836, 866, 893,
    929, 1103, 59, 81, 89, 144,
]  # fmt: skip


@pytest.mark.parametrize("seed", sorted({*range(36), *ONCE_FAILED}))
def test_a_random_request_is_answered_truly(seed):
    assert audit_case(seed)[1] == []


def test_the_audit_uses_none_of_the_pattern_code():
    imported = set()
    for path in Path(__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {getattr(node, "module", each.name) for each in node.names}
    ours = {name for name in imported if name.startswith("beamstudio")}
    assert ours == {"beamstudio", "beamstudio.model.headline"}


@pytest.fixture(scope="module")
def honest():
    layout = bs.generate_layout("grid", {"columns": 6, "rows": 5})
    design = bs.Design(layout, target=bs.Target(20, 75), demands=bs.Demands(sidelobe_db=-22))
    return bs.synthesize(replace(design, element=bs.Element("cosine")))


def kinds(run):
    return {fault.partition(":")[0] for fault in faults_of(run)}


def test_an_honest_run_passes(honest):
    assert honest.met
    assert kinds(honest) == set()


@pytest.mark.parametrize(
    ("metric", "change", "kind"),
    [
        ("peak_sidelobe_db", -0.05, "sidelobe"),
        ("peak_sidelobe_db", 0.05, "sidelobe"),
        ("gain_dbi", 0.03, "gain"),
        ("hpbw_deg", -0.2, "beamwidth"),
        ("hpbw_elevation_deg", 0.2, "beamwidth"),
    ],
)
def test_a_doctored_figure_is_caught(honest, metric, change, kind):
    metrics = replace(honest.metrics, **{metric: getattr(honest.metrics, metric) + change})
    assert kinds(replace(honest, metrics=metrics)) == {kind}


def test_doctored_weights_are_caught(honest):
    untapered = replace(honest, weights=np.exp(1j * np.angle(honest.weights)))
    assert kinds(untapered) >= {"sidelobe", "gain", "beamwidth", "margin", "met", "level"}


def test_weights_that_a_taper_beats_are_caught(honest):
    steep = bs.synthesize(honest.design, "taper", {"sidelobe_db": -32})
    assert kinds(replace(steep, method="optimal", settings=honest.settings)) == {"taper"}


def test_a_doctored_bound_is_caught(honest):
    run = bs.synthesize(honest.design, "optimal", {"goal": "sidelobes"})
    assert kinds(run) == set()
    assert kinds(replace(run, bound_db=run.bound_db + 0.6)) == {"bound"}


def test_a_silent_miss_and_a_silent_cut_are_caught(honest):
    run = bs.synthesize(replace(honest.design, region="cut"), "uniform")
    assert kinds(run) == set()
    assert kinds(replace(run, warnings=(), one_cut=False)) == {"warning", "one cut"}


def test_a_hidden_back_lobe_is_caught(honest):
    design = replace(honest.design, element=bs.Element("cosine", axis="x"), target=bs.Target(0, 45))
    run = bs.synthesize(design, "uniform")
    assert kinds(run) == set()
    hidden = replace(run, metrics=replace(run.metrics, excluded_level_db=None))
    metrics = replace(run.metrics, excluded_level_db=-30.0)
    assert kinds(replace(hidden, metrics=metrics)) == {"excluded"}


def test_a_ledge_is_caught():
    """A narrow beam on a broad one has no sidelobe, though it levels off far above the level."""
    places = np.linspace(-1, 1, 41)
    amplitudes = np.exp(-((3 * places) ** 2))
    amplitudes[19:22] += [0.2, 1.6, 0.2]
    layout = replace(bs.generate_layout("line", {"count": 41}), weights=amplitudes)
    design = bs.Design(layout, demands=bs.Demands(sidelobe_db=-30))
    run = bs.synthesize(design, "given")
    assert run.met
    assert kinds(replace(run, method="fewest", settings={"sidelobe_db": -30})) == {"ledge"}
