import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import (
    Demands,
    Design,
    Element,
    HardwareErrors,
    Layout,
    Null,
    Target,
    example,
    generate_layout,
    run_study,
    synthesize,
)
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.methods.shared.hardware.rounding import quantised
from beamstudio.pattern.measure import measure
from beamstudio.pattern.problem import Problem
from beamstudio.studies import faulty
from beamstudio.studies.batch_metrics import BatchMeter
from beamstudio.studies.faulty import draw_arrays
from beamstudio.studies.statistics import share_limits
from beamstudio.studies.tolerance import level_under_errors

NONE = HardwareErrors(phase_deg=0)
LINE = Design(generate_layout("line", {"count": 16}), main_lobe_deg=30)


def percentiles(run, errors, **settings):
    study = run_study(run, "tolerance", settings, errors=errors, workers=1)
    return {row["metric"]: row for row in study.table("Percentiles").rows()}


@pytest.mark.parametrize(
    ("name", "method", "expected"),
    [("wsn16", "uniform", -8.8), ("wsn16-published", "given", -5.3), ("wsn16", "optimal", -22.4)],
)
def test_median_level_under_five_degrees_matches_independent_figures(name, method, expected):
    run = synthesize(example(name), method)
    level = percentiles(run, HardwareErrors(5))["outside_level_db"]
    assert level["p5"] < level["p50"] < level["p95"]
    assert level["p50"] == pytest.approx(expected, abs=0.2)
    assert level_under_errors(run, HardwareErrors(5)) == pytest.approx(expected, abs=0.4)


@pytest.mark.parametrize(
    ("design", "method"),
    [
        (example("wsn32"), "least-squares"),
        (
            Design(generate_layout("disk", {"count": 9, "radius": 7}), target=Target(0, 70)),
            "uniform",
        ),
        (replace(LINE, target=Target(40)), "taper"),
        (replace(example("wsn8"), target=Target(179, 0, 40)), "uniform"),
        (
            Design(
                generate_layout("sunflower", {"count": 30, "radius": 1.5}), target=Target(20, 80)
            ),
            "taper",
        ),
    ],
)
def test_every_draw_agrees_with_the_exact_measurement(design, method):
    run, problem = synthesize(design, method), Problem(design)
    errors = HardwareErrors(6, 0.5, 0.01 * design.wavelength_m, 0.03)
    arrays = draw_arrays(problem.manifold, run.weights, errors, design.wavelength_m, 10, seed=3)
    survey = BatchMeter(problem, run.weights)
    found = survey.measure(arrays).metrics
    for copy, (weights, shifts) in enumerate(zip(arrays.weights, arrays.shifts, strict=True)):
        moved = problem.positions + shifts
        problem.manifold = PointSources(moved, distance=problem.array_factor.distance)
        exact = measure(problem, weights)
        for key in ("outside_level_db", "peak_sidelobe_db"):
            assert found[key][copy] == pytest.approx(getattr(exact, key), abs=0.02)
        assert found["hpbw_deg"][copy] == pytest.approx(exact.hpbw_deg, rel=0.003)
        assert found["pointing_error_deg"][copy] == pytest.approx(
            exact.pointing_error_deg, abs=0.003 * exact.hpbw_deg
        )


def test_the_scan_of_large_arrays_agrees_with_that_of_small_ones(monkeypatch):
    problem = Problem(example("wsn16"))
    arrays = draw_arrays(problem.manifold, problem.steering, HardwareErrors(5, 1, 0.05), 1, 3, 0)
    directions = problem.grid(4).directions
    small = arrays.scan(directions)
    monkeypatch.setattr(faulty, "_MOST_SHIFTED_TERMS", 0)
    np.testing.assert_allclose(arrays.scan(directions), small, atol=1e-3)


@pytest.mark.parametrize(
    ("errors", "variance"),
    [
        (HardwareErrors(4), np.radians(4) ** 2),
        (HardwareErrors(0, 0.5), (0.5 * np.log(10) / 20) ** 2),
        (HardwareErrors(0, 0, 0.01), (2 * np.pi * 0.01) ** 2),
    ],
)
def test_a_null_fills_as_the_closed_form_says(errors, variance):
    # At a null the error field is Gaussian, with a mean power of variance / N. Sampled at random
    # phases it is circular, so its power has the median ln 2 of the mean.
    null = Null(float(np.degrees(np.arcsin(3 / 8))))
    run = synthesize(replace(LINE, demands=Demands((null,))), "uniform")
    level = percentiles(run, errors)["null_level_db"]["p50"]
    assert level == pytest.approx(10 * np.log10(np.log(2) * variance / 16), abs=0.4)


def test_failures_cost_the_main_lobe_their_share():
    run = synthesize(Design(generate_layout("line", {"count": 100})), "uniform")
    loss = percentiles(run, replace(NONE, failure_rate=0.2), trials=300)["main_lobe_db"]["p50"]
    assert loss == pytest.approx(20 * np.log10(0.8), abs=0.12)


@pytest.mark.parametrize("coupling", ["none", "dipole"])
def test_without_errors_every_percentile_is_the_designed_figure(coupling):
    design = replace(example("wsn32"), element=Element("dipole"), coupling=coupling)
    run = synthesize(design, "optimal")
    rows = percentiles(run, NONE, trials=3)
    assert rows["outside_level_db"]["p5"] == pytest.approx(run.metrics.outside_level_db, abs=1e-3)
    for row in rows.values():
        assert row["p5"] == pytest.approx(row["p95"]) == pytest.approx(row["designed"], abs=0.03)
    assert pickle.loads(pickle.dumps(BatchMeter(Problem(design), run.weights))).batch > 0


def test_quantisation_is_applied():
    run = synthesize(replace(LINE, target=Target(17)), "taper")
    rounded = replace(run.design.layout, weights=quantised(run.weights, 3, 2.0))
    expected = synthesize(replace(run.design, layout=rounded), "given").metrics.outside_level_db
    errors = replace(NONE, phase_bits=3, attenuator_step_db=2.0)
    assert level_under_errors(run, errors) == pytest.approx(expected, abs=0.01)
    assert expected > run.metrics.outside_level_db + 5


@given(st.integers(0, 1000), st.integers(1, 8), st.floats(0.1, 6))
def test_rounding_moves_no_weight_by_more_than_half_a_step(seed, bits, step_db):
    weights = np.random.default_rng(seed).normal(size=(9, 2)) @ [1, 1j]
    weights[0] = 0
    rounded = quantised(weights, bits, step_db)
    change = rounded[1:] / weights[1:]
    assert rounded[0] == 0
    assert np.abs(np.angle(change)).max() <= np.pi / 2**bits + 1e-9
    assert np.abs(20 * np.log10(np.abs(change))).max() <= step_db / 2 + 1e-9
    np.testing.assert_allclose(np.exp(1j * np.angle(rounded[1:]) * 2**bits), 1, atol=1e-9)


def test_yield_and_band_agree_with_the_percentiles():
    run = synthesize(LINE, "taper")
    median = percentiles(run, HardwareErrors())["peak_sidelobe_db"]["p50"]
    study = run_study(run, "tolerance", {"wanted_db": -median})
    (passing,) = study.table("Yield").rows()
    assert passing["low_percent"] < passing["percent"] == pytest.approx(50, abs=0.1)
    band = study.figure("Pattern under errors").curves[0]
    assert (band.low <= band.y).all() and (band.y <= band.high).all()
    assert band.high[np.argmin(np.abs(band.x))] == pytest.approx(0, abs=1e-4)
    assert share_limits(8, 10) == pytest.approx((0.4902, 0.9433), abs=1e-4)


def test_a_wide_beam_can_be_judged_by_its_peak_sidelobe():
    run = synthesize(replace(LINE, main_lobe_deg=None), "taper")
    settings = {"wanted_db": -20, "trials": 100}
    yields = [
        run_study(run, "tolerance", {**settings, "level": level})
        .table("Yield")
        .rows()[0]["percent"]
        for level in ("outside", "sidelobe")
    ]
    assert yields == [0, 100]


def test_nodes_are_ranked_by_the_level_that_their_failure_leaves():
    design = replace(LINE, layout=LINE.layout.switched([0], False))
    run = synthesize(design, "taper")
    rows = run_study(run, "tolerance", {"trials": 1}).table("Nodes").rows()
    failed = [row["failed_db"] for row in rows]
    assert len(rows) == 15 and failed == sorted(failed, reverse=True)
    assert sum(row["share_percent"] for row in rows) == pytest.approx(100)
    for row in rows[::7]:
        weights = run.weights * (np.array(design.layout.ids) != row["node"])
        broken = synthesize(
            replace(design, layout=replace(design.layout, weights=weights)), "given"
        )
        assert row["failed_db"] == pytest.approx(broken.metrics.peak_sidelobe_db, abs=0.01)


@pytest.mark.parametrize(
    "positions", [[[0, 0]], [[0, 0], [0, 0.1]], [[0, 0], [0, 0]], [[0, 0], [1, 1]]]
)
@pytest.mark.parametrize(
    "errors", [HardwareErrors(180, 20, 5, 0.5), HardwareErrors(failure_rate=1)]
)
@pytest.mark.parametrize("elevation", [0, 40])
def test_degenerate_arrays_and_errors_give_no_nan(positions, errors, elevation):
    run = synthesize(Design(Layout(positions), target=Target(0, elevation)), "uniform")
    study = run_study(run, "tolerance", {"trials": 20}, errors=errors)
    cells = [cell for table in study.tables for row in table.rows() for cell in row.values()]
    assert all(np.isfinite(cell) for cell in cells if isinstance(cell, float))
    if errors.failure_rate == 1:
        assert level_under_errors(run, errors) is None


def test_position_errors_are_in_metres_at_any_frequency():
    # A shift of d rms along the beam is a phase error of k d, which scales the mean field by
    # exp(-(k d)^2 / 2).
    wavelength_m, shift_m = 0.1, 0.008
    layout = generate_layout("line", {"count": 100}, wavelength_m=wavelength_m)
    run = synthesize(Design(layout, 299_792_458 / wavelength_m), "uniform")
    loss = percentiles(run, replace(NONE, position_m=shift_m), trials=200)["main_lobe_db"]["p50"]
    variance = (2 * np.pi * shift_m / wavelength_m) ** 2
    assert loss == pytest.approx(10 * np.log10(np.exp(-variance)), abs=0.1)


def test_a_node_s_share_of_the_error_power_goes_with_its_amplitude_squared():
    layout = replace(generate_layout("line", {"count": 4}), weights=[1, 2, 4, 3], phased=False)
    study = run_study(synthesize(Design(layout), "given"), "tolerance", {"trials": 1}, workers=1)
    shares = {row["node"]: row["share_percent"] for row in study.table("Nodes").rows()}
    assert shares == pytest.approx({"1": 100 / 30, "2": 400 / 30, "3": 1600 / 30, "4": 900 / 30})
