import shutil
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay
from scipy.spatial.distance import pdist

from beamstudio import (
    Cancelled,
    Demands,
    Design,
    Element,
    InputError,
    Layout,
    Project,
    Shape,
    Target,
    example,
    export,
    generate_layout,
    synthesize,
)
from beamstudio.methods.shared.fitting.outline import Outline
from beamstudio.methods.shared.fitting.pattern_fit import Fit
from beamstudio.methods.shared.fitting.subsets import EvenSubset, FreeSubset

HALF_DISK = example("half-disk100")


def reduced(design=HALF_DISK, reference=None, **settings):
    return synthesize(design, "reduce", settings, reference=reference)


def field(run, azimuths_deg):
    turn = np.radians(azimuths_deg)
    lead = np.column_stack([np.cos(turn), np.sin(turn)]) @ run.design.layout.positions_m[:, :2].T
    return np.exp(2j * np.pi * lead / run.design.wavelength_m) @ run.weights


def levels_db(run, offsets_deg):
    return 20 * np.log10(np.abs(field(run, run.design.target.azimuth_deg + offsets_deg)))


@pytest.mark.parametrize(
    ("count", "sequential_db", "random_db", "best_db"),
    [(10, -15.50, -18.1, -21.6), (20, -21.21, -26.5, -34.4), (30, -32.27, -44.4, -51.0),
     (40, -65.48, -82.7, -96.8)],
)  # fmt: skip
def test_fit_errors_match_an_independent_calculation(count, sequential_db, random_db, best_db):
    sequential, random, best = (
        reduced(count=count, selection=way) for way in ("sequential", "random", "best")
    )
    assert sequential.metrics.fit_error_db == pytest.approx(sequential_db, abs=0.01)
    assert np.array_equal(np.flatnonzero(sequential.weights), np.arange(count))
    assert random.metrics.fit_error_db == pytest.approx(random_db, rel=0.05)
    assert best.metrics.fit_error_db < best_db + 0.1
    for run in (random, best):
        assert run.metrics.active_nodes == count
        assert run.history[-1] == pytest.approx(run.metrics.fit_error_db, abs=0.01)
        assert (np.diff(run.history) <= 1e-9).all()


@pytest.mark.parametrize("selection", ["best", "relocate"])
def test_the_fit_error_is_that_of_the_returned_weights(selection):
    run = reduced(count=20, selection=selection, trials=20)
    azimuths = np.arange(1000) * 0.36
    made, wanted = field(run, azimuths), field(synthesize(HALF_DISK, "uniform"), azimuths) / 100
    made *= np.vdot(made, wanted) / np.vdot(made, made)
    error_db = 10 * np.log10(np.mean(np.abs(made - wanted) ** 2))
    assert run.metrics.fit_error_db == pytest.approx(error_db, abs=0.01)


@given(st.integers(0, 1000), st.integers(1, 8), st.booleans())
def test_no_single_swap_improves_the_best_subset(seed, count, even):
    rng = np.random.default_rng(seed)
    response = rng.normal(size=(12, 9)) + 1j * rng.normal(size=(12, 9))
    wanted = response.mean(axis=1)

    def error(ports):
        part = response[:, ports]
        weights = np.full(count, 1 / count) if even else np.linalg.lstsq(part, wanted)[0]
        return np.mean(np.abs(part @ weights - wanted) ** 2)

    fit = Fit(response, wanted)
    subset = EvenSubset(fit, np.full(9, 1 / 9)) if even else FreeSubset(fit)
    for _ in (*subset.grow(count), *subset.swap()):
        pass
    assert subset.error == pytest.approx(error(subset.ports))
    assert np.mean(np.abs(response @ subset.weights() - wanted) ** 2) == pytest.approx(subset.error)
    for place, port in product(range(count), set(range(9)) - set(subset.ports)):
        assert error([*np.delete(subset.ports, place), port]) > 0.999 * subset.error


@pytest.mark.parametrize("selection", ["sequential", "random", "relocate", "best"])
def test_uniform_feeding_has_equal_amplitudes_and_fits_worse(selection):
    even, free = (
        reduced(count=40, selection=selection, trials=30, feeding=feeding).metrics
        for feeding in ("uniform", "non-uniform")
    )
    assert even.dynamic_range == pytest.approx(1) and even.active_nodes == 40
    assert abs(even.pointing_error_deg) < 1e-4
    assert free.fit_error_db + 20 < even.fit_error_db < -15


def test_regularisation_buys_efficiency():
    free, safe = (
        reduced(count=40, selection="sequential", regularization=amount) for amount in (0, 0.01)
    )
    assert "superdirective" in free.warnings[0]
    assert safe.metrics.efficiency_db > -10 and safe.metrics.fit_error_db < -25
    assert not any("superdirective" in warning for warning in safe.warnings)


def test_the_automatic_count_is_half_or_what_is_enough():
    assert reduced(example("wsn8")).metrics.active_nodes == 4
    crowded = reduced().metrics
    assert crowded.active_nodes < 30 and crowded.fit_error_db < -40


def test_more_nodes_than_the_aperture_needs_stay_well_behaved():
    metrics = reduced(count=90).metrics
    assert metrics.active_nodes == 90 and metrics.fit_error_db < -120


def test_relocated_nodes_are_appended_inside_the_outline():
    run = reduced(count=15, selection="relocate", trials=10)
    layout = run.design.layout
    assert np.array_equal(layout.positions_m[:100], HALF_DISK.layout.positions_m)
    assert np.array_equal(layout.enabled, np.arange(115) >= 100)
    assert np.array_equal(run.weights != 0, layout.enabled)
    hull = Delaunay(layout.positions_m[:100, :2])
    assert (hull.find_simplex(layout.positions_m[100:, :2]) >= 0).all()


def test_a_cancelled_relocation_keeps_its_nodes():
    def cancel(report):
        if report.history is not None and len(report.history) == 5:
            raise Cancelled

    settings = {"count": 15, "selection": "relocate"}
    run = synthesize(HALF_DISK, "reduce", settings, progress=cancel)
    finished = reduced(trials=5, **settings)
    assert run.cancelled and run.design == finished.design
    np.testing.assert_allclose(run.weights, finished.weights)


def test_relocation_is_fitted_under_coupling():
    design = replace(example("wsn16"), coupling="dipole")
    run = reduced(design, count=12, selection="relocate", trials=10)
    assert run.design.coupling == "dipole" and run.metrics.fit_error_db < -10


def relocated(design, seed, **settings):
    settings = {"selection": "relocate", "count": 10, "trials": 30, **settings}
    return synthesize(design, "reduce", settings, seed=seed)


def least_gap_in_wavelengths(run):
    return pdist(run.design.layout.positions_m).min() / run.design.wavelength_m


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("coupling", ["none", "dipole", "nec2"])
def test_relocated_wires_do_not_touch(coupling, seed, tmp_path):
    if coupling == "nec2" and not shutil.which("nec2c"):
        pytest.skip("nec2c is not installed")
    element = Element("dipole" if coupling == "none" else "isotropic", radius_wavelengths=0.004)
    run = relocated(replace(example("line20"), coupling=coupling, element=element), seed)
    assert run.metrics.active_nodes == 10 and least_gap_in_wavelengths(run) > 0.008
    export(Project(run.design, (run,)), "nec", tmp_path / "array.nec")
    assert (tmp_path / "array.nec").read_text().count("\nGW") == 30


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("endfire", [False, True])
def test_coupled_nodes_are_relocated_far_enough_apart_to_radiate(endfire, seed):
    design, count, least_dbi = example("line20"), 10, 4
    if endfire:
        line = generate_layout("line", {"count": 10})
        design, count, least_dbi = Design(line, target=Target(90), element=Element(axis="x")), 7, -4
    run = relocated(replace(design, coupling="dipole"), seed, count=count, trials=100)
    new = run.design.layout.positions_m[-count:] / design.wavelength_m
    assert pdist(new).min() >= 0.2 and least_gap_in_wavelengths(run) >= 0.1
    assert run.metrics.gain_dbi > least_dbi


def test_coupled_nodes_without_room_are_refused():
    with pytest.raises(InputError, match="no room for 60"):
        relocated(replace(example("line20"), coupling="dipole"), 0, count=60)


def test_wires_are_kept_apart_when_every_set_has_some_that_touch():
    line = example("line20")
    layout = line.layout.switched(range(2, 18), False)
    design = replace(line, layout=layout, element=Element("dipole", radius_wavelengths=0.02))
    run = relocated(design, 0, count=60, trials=3, feeding="uniform")
    assert run.metrics.active_nodes == 60 and least_gap_in_wavelengths(run) > 0.04
    assert run.history[-1] == pytest.approx(run.metrics.fit_error_db, abs=0.01)


def test_a_later_set_without_room_is_passed_over(monkeypatch):
    monkeypatch.setattr("beamstudio.methods.reduce._MOST_REDRAWS", 0)
    line = example("line20")
    free = relocated(
        replace(line, element=Element("dipole", radius_wavelengths=1e-6)), 1, trials=1000
    )
    run = relocated(replace(line, element=Element("dipole")), 1, trials=1000)
    assert least_gap_in_wavelengths(free) < 0.002 < least_gap_in_wavelengths(run)


def test_nodes_without_wires_are_not_kept_apart():
    design = replace(example("line20"), element=Element(radius_wavelengths=0.02))
    assert least_gap_in_wavelengths(relocated(design, 0, count=60, trials=1)) < 0.04


def test_uncoupled_wires_that_already_touch_can_still_be_relocated():
    element = Element("dipole", axis="y", length_wavelengths=0.6)
    assert relocated(replace(example("line20"), element=element), 0).metrics.active_nodes == 10


def test_wires_end_to_end_leave_no_room_and_say_so_at_once():
    design = replace(example("line20"), element=Element("dipole", axis="y"))
    reports = []
    with pytest.raises(InputError, match="no room"):
        synthesize(design, "reduce", {"selection": "relocate"}, progress=reports.append)
    assert not any(report.text.startswith("Set") for report in reports)


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_an_outline_is_filled_evenly(dimensions):
    corners = np.array(list(product([0.0, 2.0], repeat=dimensions)))
    # Extra nodes in one corner pull the centroid away from the middle.
    positions = np.pad(np.vstack([corners, corners[[0] * 9] + 0.1]), ((0, 0), (0, 3 - dimensions)))
    places = Outline(positions).scatter(np.random.default_rng(0), 20_000)
    np.testing.assert_allclose(places[:, dimensions:], 0, atol=1e-12)
    for along in places.T[:dimensions]:
        np.testing.assert_allclose(np.histogram(along, 4, (0, 2))[0], 5000, rtol=0.05)


def test_it_imitates_another_run_only_when_asked():
    design = example("wsn64")
    fitted = synthesize(design, "least-squares")
    copy = reduced(design, fitted, count=64, wanted="run")
    np.testing.assert_allclose(
        copy.weights, fitted.weights * copy.weights[0] / fitted.weights[0], atol=1e-6
    )
    assert np.array_equal(reduced(design, fitted).weights, reduced(design).weights)


def test_it_imitates_a_run_of_a_layout_elsewhere():
    line = generate_layout("line", {"count": 10})
    chebyshev = synthesize(Design(Layout(line.positions_m + 40)), "taper")
    dense = Design(generate_layout("line", {"count": 21, "spacing": 0.25}))
    run = reduced(dense, chebyshev, count=14, wanted="run")
    assert run.metrics.peak_sidelobe_db == pytest.approx(-30, abs=0.3)


@pytest.mark.parametrize("design", [example("line20"), HALF_DISK], ids=["line", "half disk"])
def test_a_flat_top(design):
    run = reduced(design, wanted="flat-top", width_deg=50, count=min(len(design.layout), 40))
    top = levels_db(run, np.linspace(-18, 18, 50))
    assert np.ptp(top) < 2 and levels_db(run, np.linspace(35, 85, 50)).max() < top.mean() - 18
    assert run.metrics.efficiency_db > -25


def test_a_cosecant_squared_beam():
    design = Design(generate_layout("line", {"count": 40}))
    offsets = np.linspace(3, 30, 40)
    wanted = -20 * np.log10(np.sin(np.radians(10 + offsets)))
    assert (
        np.ptp(levels_db(reduced(design, wanted="cosecant-squared", count=40), offsets) - wanted)
        < 3
    )


def test_the_designs_table_is_used_by_default():
    table = Shape("table", -30, 30, table_offsets_deg=(-30, 0, 30), table_levels_db=(-12, 0, -6))
    run = reduced(replace(example("line20"), demands=Demands(shape=table)), count=20)
    left, right = levels_db(run, np.array([-15.0, 15.0]))
    assert right - left == pytest.approx(3, abs=0.7)


@pytest.mark.parametrize(
    ("design", "settings", "message"),
    [
        (HALF_DISK, {"count": 101}, "more than the 100 nodes"),
        (HALF_DISK, {"wanted": "run"}, "no run to imitate"),
        (HALF_DISK, {"wanted": "shape"}, "no shaped beam"),
        (Design(Layout([[1, 1]] * 3)), {"selection": "relocate"}, "outline"),
        (
            replace(example("line20"), demands=Demands(shape=Shape("flat-top", 120, 150))),
            {},
            "outside",
        ),
    ],
)
def test_impossible_requests_say_why(design, settings, message):
    with pytest.raises(InputError, match=message):
        reduced(design, **settings)
