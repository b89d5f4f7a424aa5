"""What every method must do. A new method is covered as soon as it is registered."""

import inspect
import math
import re
import sys
from dataclasses import asdict, replace

import numpy as np
import pytest

from beamstudio import Cancelled, Design, InputError, Layout, Target, example, synthesize
from beamstudio.methods.registry import all_methods
from beamstudio.model.element import Element
from beamstudio.model.generators import generate_layout
from beamstudio.model.progress import reporting_to
from beamstudio.model.settings import build, describe

QUICK = {"generations": 6, "population": 8, "trials": 5, "cycles": 10, "exchanges": 1}
MODEST = {"fewest": {"sidelobe_db": -3}}

pytestmark = pytest.mark.parametrize("name", all_methods())


def quick(name):
    known = describe(all_methods()[name].settings_type)
    return {key: value for key, value in QUICK.items() if key in known} | MODEST.get(name, {})


def with_weights(design):
    """Some methods start from the layout's own weights."""
    amplitudes = np.linspace(1, 0.5, len(design.layout))
    return replace(design, layout=replace(design.layout, weights=amplitudes, phased=False))


def run_of(name, design, **options):
    return synthesize(with_weights(design), name, quick(name), **options)


def scattered(count=10, **options):
    return Design(generate_layout("disk", {"count": count, "radius": 0.9}, seed=4), **options)


def assert_sound(run):
    assert np.isfinite(run.weights).all() and np.isfinite(run.history).all()
    assert np.abs(run.weights).max() == pytest.approx(1)
    assert all(value is None or math.isfinite(value) for value in asdict(run.metrics).values())


def test_it_describes_itself(name):
    method = all_methods()[name]
    assert method.title and method.advice.endswith(".") and method.history_label
    assert 0 <= method.live_nodes <= method.max_nodes
    for item in describe(method.settings_type).values():
        assert item.help.endswith(".") and item.label
        assert item.read(item.show(item.default)) == item.default
        assert set(item.only_if) <= set(describe(method.settings_type))


def test_its_docstring_gives_an_equation_and_a_source(name):
    text = inspect.getdoc(all_methods()[name].solve) or ""
    assert re.search(r"^ {4}\S.*(=|<-|\^)", text, re.MULTILINE), "no indented equation"
    assert re.search(r'(19|20)\d\d, "[^"]+"', " ".join(text.split())), 'no year, "title"'


def test_it_has_a_module_of_its_own_and_imports_no_other_method(name):
    modules = {other: entry.solve.__module__ for other, entry in all_methods().items()}
    own = modules.pop(name)
    assert own.split(".")[-1] == name.replace("-", "_")
    imported = re.findall(r"from (\S+) import", inspect.getsource(sys.modules[own]))
    assert not set(imported) & set(modules.values())


def test_the_same_seed_gives_the_same_weights(name):
    first, second = (run_of(name, example("wsn16"), seed=7) for _ in range(2))
    assert_sound(first)
    assert np.array_equal(first.weights, second.weights)
    assert np.array_equal(first.history, second.history)


def test_a_run_can_be_repeated_from_its_record(name):
    run = run_of(name, scattered(), seed=3)
    build(all_methods()[name].settings_type, run.settings)
    again = synthesize(with_weights(scattered()), name, run.settings, seed=run.seed)
    assert np.array_equal(again.weights, run.weights)


def test_metrics_are_those_of_the_weights(name):
    run = run_of(name, scattered())
    layout = replace(run.design.layout, weights=run.weights, phased=True)
    measured = synthesize(replace(run.design, layout=layout), "given").metrics
    assert asdict(replace(run.metrics, fit_error_db=None)) == pytest.approx(asdict(measured))


def test_switched_off_nodes_stay_at_zero_and_do_not_matter(name):
    design = scattered(12)
    off = [0, 5, 11]
    layout = design.layout.switched(off, False)
    run = run_of(name, replace(design, layout=layout))
    assert len(run.weights) == 12 and not run.weights[off].any()
    moved = run_of(name, replace(design, layout=layout.moved([5], [[0.3, 0.2, 0.0]])))
    np.testing.assert_allclose(moved.weights, run.weights, atol=1e-6)


@pytest.mark.parametrize(
    "positions",
    [[[0, 0]], [[0, 0], [0, 0.5]], [[1, 2]] * 3, [[0, 0], [0, 0], [0.4, 0.1], [0.1, 0.7]]],
    ids=["one", "two", "all coincident", "two coincident"],
)
@pytest.mark.parametrize("region", ["cut", "sphere"])
def test_degenerate_layouts_give_a_result_or_a_message(name, positions, region):
    try:
        assert_sound(run_of(name, Design(Layout(positions), region=region)))
    except InputError as error:
        assert str(error).endswith(".") and len(str(error).split()) > 4


@pytest.mark.parametrize(
    "options",
    [
        {"target": Target(170, 40)},
        {"target": Target(-30, range_m=5)},
        {"element": Element("dipole"), "coupling": "dipole"},
        {"main_lobe_deg": 100},
    ],
    ids=["sphere", "near target", "coupled", "set main lobe"],
)
def test_it_works_on_other_manifolds_and_regions(name, options):
    run = run_of(name, scattered(**options))
    assert_sound(run)
    assert run.metrics.efficiency_db is not None


def test_a_stop_request_is_obeyed(name, cancel):
    with reporting_to(cancel):
        try:
            run = run_of(name, example("wsn32"))
        except Cancelled:
            return
    assert run.cancelled


def test_cancelling_keeps_the_best_so_far(name):
    reports = []
    run_of(name, example("wsn16"), progress=reports.append)
    assert all(0 <= report.fraction <= 1 for report in reports)
    reports = [report for report in reports if report.weights is not None]
    if not reports:
        return
    stop_at, seen = len(reports) // 2, []

    def cancel(report):
        if report.weights is not None or len(seen) > stop_at:
            seen.append(report)
        if len(seen) > stop_at:
            raise Cancelled

    run = run_of(name, example("wsn16"), progress=cancel)
    assert run.cancelled and len(seen) == stop_at + 1
    assert_sound(run)
    best = reports[stop_at].weights
    np.testing.assert_allclose(run.weights[run.design.layout.enabled], best / np.abs(best).max())


def test_too_many_nodes_are_refused(name):
    count = all_methods()[name].max_nodes + 1
    if count > 100_000:
        pytest.skip("it takes the largest layout there is")
    with pytest.raises(InputError, match="takes up to"):
        run_of(name, Design(generate_layout("disk", {"count": count})))
