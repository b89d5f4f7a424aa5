from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import maximum_filter
from scipy.optimize import minimize

from beamstudio import Design, InputError, Layout, Target, example, generate_layout, synthesize
from tests.pattern import brute_force as brute


def line(count, spacing=0.5, **design):
    return Design(generate_layout("line", {"count": count, "spacing": spacing}), **design)


def uniform(design):
    return synthesize(design, "uniform")


def tapered(design, amplitudes):
    layout = replace(design.layout, weights=amplitudes, phased=False)
    return synthesize(replace(design, layout=layout), "given")


@pytest.mark.parametrize(("count", "level"), [(8, -12.797), (16, -13.147)])
def test_uniform_lines_match_their_closed_forms(count, level):
    metrics = uniform(line(count)).metrics
    assert metrics.peak_sidelobe_db == pytest.approx(level, abs=0.001)
    assert metrics.outside_level_db == pytest.approx(level, abs=0.001)
    assert metrics.directivity_dbi == pytest.approx(brute.db(count), abs=1e-6)
    assert metrics.fnbw_deg == pytest.approx(2 * np.degrees(np.arcsin(2 / count)), rel=1e-5)
    assert (metrics.efficiency_db, metrics.main_lobe_db) == pytest.approx((0, 0), abs=1e-9)


def test_dolph_chebyshev_matches_the_textbook():
    half = [1, 1.35705, 1.97091, 2.48299, 2.77454]
    metrics = tapered(line(10), half + half[::-1]).metrics
    assert metrics.peak_sidelobe_db == pytest.approx(-26.02, abs=0.01)
    assert metrics.mean_sidelobe_db == pytest.approx(-26.02, abs=0.01)
    assert metrics.hpbw_deg == pytest.approx(12.35, abs=0.005)
    assert metrics.directivity_dbi == pytest.approx(brute.db(8.925), abs=0.001)
    assert metrics.efficiency_db == pytest.approx(brute.db(0.8925), abs=0.001)
    assert metrics.main_lobe_db == pytest.approx(2 * brute.db(np.mean(half) / half[-1]))
    assert (metrics.dynamic_range, metrics.active_nodes) == (pytest.approx(2.77454), 10)


@pytest.mark.parametrize(
    ("name", "level", "width"),
    [
        ("wsn8", -2.755, 8.53),
        ("wsn16", -8.933, 28.62),
        ("wsn32", -8.936, 7.53),
        ("wsn64", -11.46, 5.2),
    ],
)
def test_the_sensor_layouts_match_independent_figures(name, level, width):
    metrics = uniform(example(name)).metrics
    assert metrics.peak_sidelobe_db == pytest.approx(level, abs=0.002)
    assert metrics.hpbw_deg == pytest.approx(width, abs=0.006)


def test_the_published_weights_are_called_superdirective():
    run = synthesize(example("wsn16-published"), "given")
    assert run.metrics.peak_sidelobe_db == pytest.approx(-32.25, abs=0.01)
    assert run.metrics.outside_level_db == pytest.approx(-23.4, abs=0.05)
    assert run.metrics.efficiency_db == pytest.approx(-25.0, abs=0.05)
    assert "superdirective" in run.warnings[0]
    assert "21.1 dB higher off this cut" in run.warnings[1]
    assert "3 and 9" in run.warnings[2]


def check_cut_against_dense_samples(radius, count, seed, azimuth):
    layout = generate_layout("disk", {"count": count, "radius": radius}, seed=seed)
    run = tapered(
        Design(layout, target=Target(azimuth), count_mirror=True), np.linspace(0.3, 1, count)
    )
    samples = int(max(100_000, 1200 * radius))
    ring = brute.power(
        layout.positions_m, run.weights, brute.towards(azimuth + 360 * np.arange(samples) / samples)
    )
    peaks = ring[1:][((ring > np.roll(ring, 1)) & (ring > np.roll(ring, -1)))[1:]]
    metrics = run.metrics
    if len(peaks):
        assert metrics.peak_sidelobe_db == pytest.approx(brute.db(peaks.max() / ring[0]), abs=0.01)
        assert metrics.mean_sidelobe_db == pytest.approx(brute.db(peaks.mean() / ring[0]), abs=0.01)
    else:
        assert metrics.peak_sidelobe_db is None
    near = np.linspace(0, min(180, 40 / radius), 20_001)
    edges = [
        brute.power(layout.positions_m, run.weights, brute.towards(azimuth + way * near))
        < ring[0] / 2
        for way in (1, -1)
    ]
    if all(edge.any() for edge in edges):
        assert metrics.hpbw_deg == pytest.approx(
            sum(near[edge.argmax()] for edge in edges), rel=1e-3
        )
    assert metrics.pointing_error_deg == pytest.approx(0, abs=1e-4 / radius)


@given(st.floats(0.1, 20), st.integers(8, 16), st.integers(0, 99), st.floats(-180, 180))
def test_cut_metrics_match_dense_samples(radius, count, seed, azimuth):
    check_cut_against_dense_samples(radius, count, seed, azimuth)


@pytest.mark.parametrize(("radius", "azimuth"), [(0.1, 0), (1, 180), (1, -179.9), (1000, -10)])
def test_cut_metrics_hold_at_the_extremes_and_across_the_seam(radius, azimuth):
    check_cut_against_dense_samples(radius, 7, 3, azimuth)


@settings(max_examples=10)
@given(
    st.sampled_from(["disk", "ball"]), st.integers(0, 99), st.floats(-180, 180), st.floats(15, 90)
)
def test_sphere_metrics_match_a_dense_search(kind, seed, azimuth, elevation):
    layout = generate_layout(kind, {"count": 14, "radius": 1.5}, seed=seed)
    design = Design(layout, target=Target(azimuth, elevation), main_lobe_deg=30)
    run = uniform(design)
    lowest = 0 if kind == "disk" else -90
    angles = np.stack(np.meshgrid(np.arange(0, 360, 0.5), np.arange(lowest, 90.1, 0.5)), -1)

    def level(at):
        return (
            brute.power(layout.positions_m, run.weights, brute.towards(at[..., 0], at[..., 1]))
            / 14**2
        )

    grid = level(angles)
    tops = (grid == maximum_filter(grid, 3, mode=("mirror", "wrap"))) & (grid < 0.99)
    tops &= (np.abs(angles[..., 1]) < 90) | (angles[..., 0] == 0)
    starts = angles[tops][np.argsort(-grid[tops])[:12]]
    climbed = [
        -minimize(lambda at: -level(at), start, method="Nelder-Mead").fun for start in starts
    ]
    highest = max(value for value in climbed if value < 0.9999)
    assert run.metrics.peak_sidelobe_db == pytest.approx(brute.db(highest), abs=0.01)
    outside = brute.towards(angles[..., 0], angles[..., 1]) @ design.target.direction < np.cos(
        np.radians(15)
    )
    assert -0.001 < run.metrics.outside_level_db - brute.db(grid[outside].max()) < 0.25


@pytest.mark.parametrize("target", [Target(0, 90), Target(90, 50), Target(0, -90)])
def test_a_grid_has_the_figures_of_its_lines(target):
    run = uniform(Design(generate_layout("grid", {"columns": 16, "rows": 8}), target=target))
    assert run.metrics.peak_sidelobe_db == pytest.approx(-12.797, abs=0.002)
    assert run.metrics.outside_level_db == pytest.approx(-12.797, abs=0.002)
    assert "halved" in run.notes[0]
    if target.azimuth_deg == 0:
        assert run.metrics.hpbw_deg == pytest.approx(uniform(line(8)).metrics.hpbw_deg, rel=1e-5)
        assert run.metrics.hpbw_elevation_deg == pytest.approx(
            uniform(line(16)).metrics.hpbw_deg, rel=1e-5
        )


@given(st.integers(0, 999), st.floats(-180, 180), st.floats(-90, 90))
def test_a_line_gives_the_same_sidelobe_however_it_lies(seed, azimuth, elevation):
    axis = np.random.default_rng(seed).normal(size=3)
    layout = Layout(np.outer(np.arange(16) * 0.4, axis / np.linalg.norm(axis)))
    metrics = uniform(Design(layout, target=Target(azimuth, elevation))).metrics
    assert metrics.peak_sidelobe_db == pytest.approx(-13.147, abs=0.002)


def test_an_endfire_beam_is_measured_through_the_axis():
    metrics = uniform(line(16, 0.25, target=Target(90))).metrics
    assert metrics.fnbw_deg == pytest.approx(2 * np.degrees(np.arccos(1 - 1 / 4)), rel=1e-4)
    assert metrics.peak_sidelobe_db == pytest.approx(-13.147, abs=0.002)


def test_a_flat_array_aimed_along_its_plane_has_one_main_lobe_on_the_sphere():
    design = replace(example("wsn32"), region="sphere")
    assert -9 < uniform(design).metrics.peak_sidelobe_db < -3


def test_the_mirror_counts_only_when_asked_even_in_a_surveyed_array():
    rough = generate_layout("sunflower").positions_m + np.outer(np.cos(np.arange(64)), [0, 0, 0.03])
    design = Design(Layout(rough), target=Target(0, 90))
    run = uniform(design)
    assert run.metrics.peak_sidelobe_db < -12
    assert "nearly flat" in run.notes[0]
    assert uniform(replace(design, count_mirror=True)).metrics.peak_sidelobe_db > -0.5
    assert uniform(line(8, count_mirror=True)).metrics.peak_sidelobe_db == pytest.approx(
        0, abs=1e-6
    )


@pytest.mark.parametrize("seed", range(8))
def test_a_main_lobe_that_runs_into_the_horizon_is_no_sidelobe_in_a_surveyed_array(seed):
    flat = generate_layout("sunflower", {"count": 30, "radius": 1.2}).positions_m
    heights = np.outer(np.random.default_rng(seed).uniform(-0.05, 0.05, 30), [0, 0, 1])
    level, surveyed = (
        uniform(
            Design(Layout(positions), target=Target(0, 35), region="hemisphere")
        ).metrics.peak_sidelobe_db
        for positions in (flat, flat + heights)
    )
    assert surveyed == pytest.approx(level, abs=1.5)


def test_an_upright_panel_halves_its_azimuth_cut():
    upright = generate_layout("grid").positions_m[:, [2, 0, 1]]
    metrics = uniform(Design(Layout(upright), target=Target(20))).metrics
    assert metrics.peak_sidelobe_db == pytest.approx(-12.797, abs=0.002)


def test_grating_lobes_are_sidelobes_and_are_warned_of():
    run = uniform(line(8, 1.2))
    assert run.metrics.peak_sidelobe_db == pytest.approx(0, abs=1e-6)
    assert "grating lobe" in run.warnings[0]
    assert not uniform(line(8)).warnings


def test_a_higher_lobe_elsewhere_gives_a_positive_level_and_a_warning():
    design = line(16)
    aimed = [uniform(replace(design, target=Target(azimuth))).weights for azimuth in (0, 30)]
    run = synthesize(
        replace(design, layout=replace(design.layout, weights=aimed[0] + 2 * aimed[1])), "given"
    )
    assert run.metrics.peak_sidelobe_db == pytest.approx(6, abs=1)
    assert "higher than the main lobe" in run.warnings[0]


@pytest.mark.parametrize("region", ["cut", "sphere"])
@pytest.mark.parametrize("positions", [[[1, 2, 3]], [[0, 0, 0], [0, 0, 0]]])
def test_an_omnidirectional_pattern_has_no_lobes_and_no_nan(positions, region):
    metrics = uniform(Design(Layout(positions), region=region)).metrics
    assert metrics.peak_sidelobe_db is metrics.hpbw_deg is metrics.outside_level_db is None
    assert metrics.directivity_dbi == pytest.approx(0, abs=1e-9)
    assert all(value is None or np.isfinite(value) for value in asdict(metrics).values())


def test_switched_off_nodes_keep_their_rows_and_do_not_count():
    design = line(10)
    run = uniform(replace(design, layout=design.layout.switched([0, 9], False)))
    assert list(run.weights != 0) == [False, *[True] * 8, False]
    assert asdict(run.metrics) == pytest.approx(asdict(uniform(line(8)).metrics), abs=1e-6)


def test_what_cannot_be_measured_is_refused_with_advice():
    field = generate_layout("disk", {"count": 43, "radius": 250})
    with pytest.raises(InputError, match="Use the region 'cut'"):
        uniform(Design(field, 100e9, Target(0, 90)))
    with pytest.raises(InputError, match="beyond the farthest node"):
        uniform(Design(field, target=Target(range_m=100)))


@pytest.mark.parametrize("peak_deg", [14, 27])
def test_the_pointing_error_in_a_cut_is_the_peak_minus_the_target(peak_deg):
    places = np.arange(6) / 2
    weights = np.exp(-2j * np.pi * places * np.sin(np.radians(peak_deg)))
    layout = Layout(np.outer(places, [0, 1, 0]), weights=weights, phased=True)
    run = synthesize(Design(layout, target=Target(20)), "given")
    assert run.metrics.pointing_error_deg == pytest.approx(peak_deg - 20, abs=1e-3)
