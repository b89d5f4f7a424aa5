import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import Design, Layout, Target, generate_layout, pattern_db, synthesize
from beamstudio.manifolds.plane_waves import PlaneWaves, direct_sum, phasors
from beamstudio.manifolds.point_sources import PointSources
from beamstudio.model.element_kinds import Cosine
from beamstudio.model.element_kinds.dipole import wire_pattern
from beamstudio.model.geometry import fibonacci_sphere
from tests.pattern import brute_force as brute


@pytest.mark.parametrize("spans", [(9, 0, 0), (6, 5, 0), (3, 2, 2)])
def test_both_paths_match_a_brute_force_sum_with_an_off_axis_beam(spans):
    rng = np.random.default_rng(1)
    tilt = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    positions = rng.random((150, 3)) * spans @ tilt + [40, -7, 3]
    weights = rng.random(150) * brute.manifold(positions, brute.towards(37, 21)).conj()
    directions = np.vstack([brute.towards(37, 21), fibonacci_sphere(3000)])
    expected = brute.manifold(positions, directions) @ weights
    waves = PlaneWaves(positions)
    for field in (
        direct_sum(positions, weights, directions),
        waves.transform(directions)(weights),
        waves.sum(weights, directions),
        waves.sampler(directions, rough=False)(weights),
    ):
        np.testing.assert_allclose(field, expected, atol=1e-7)


@pytest.mark.parametrize(("nodes", "width", "transformed"), [(1000, 16, True), (20, 2000, False)])
def test_the_cheaper_path_is_taken(monkeypatch, nodes, width, transformed):
    calls, transform = [], PlaneWaves.transform
    monkeypatch.setattr(PlaneWaves, "transform", lambda *a: calls.append(1) or transform(*a))
    positions = np.random.default_rng(0).random((nodes, 3)) * [width, width, 0]
    PlaneWaves(positions).sum(np.ones(nodes, complex), fibonacci_sphere(20_000))
    assert bool(calls) == transformed


@given(st.lists(st.floats(-1e4, 1e4) | st.sampled_from([0.0, 0.25, 0.5, -0.5, 7.5]), min_size=1))
def test_phasors_are_complex_exponentials(cycles):
    cycles = np.array(cycles)
    np.testing.assert_allclose(phasors(cycles), np.exp(2j * np.pi * cycles), atol=1e-10)


def test_a_beam_towards_theta_30_lags_by_90_degrees_a_node():
    line = Layout([[0.5 * n, 0, 0] for n in range(4)])
    run = synthesize(Design(line, target=Target(0, 60)), "uniform")
    np.testing.assert_allclose(run.weights, [1, -1j, -1, 1j], atol=1e-12)


def test_a_finite_range_uses_exact_distances():
    layout = generate_layout("disk", {"count": 12, "radius": 3})
    run = synthesize(Design(layout, target=Target(20, 0, 8.0)), "uniform")
    azimuths = np.linspace(-180, 180, 73)
    distances = np.linalg.norm(8 * brute.towards(azimuths)[:, None] - layout.positions_m, axis=2)
    focus = np.linalg.norm(8 * brute.towards(20) - layout.positions_m, axis=1)
    expected = np.abs(np.exp(-2j * np.pi * (distances - focus)).mean(axis=1)) ** 2
    np.testing.assert_allclose(pattern_db(run, azimuths), brute.db(expected), atol=1e-7)


@pytest.mark.parametrize("radius", [0.4, 3, 25])
@pytest.mark.parametrize(
    "element", [None, wire_pattern(np.eye(3)[1], 0.47), Cosine(1.5).pattern(np.eye(3), 1.0)]
)
def test_mean_power_matches_a_plain_average(element, radius):
    rng = np.random.default_rng(2)
    positions = rng.uniform(-radius, radius, (9, 3))
    weights = rng.normal(size=9) + 1j * rng.normal(size=9)
    directions = fibonacci_sphere(200_000)
    gain = 1 if element is None else element(directions) ** 2
    expected = np.mean(gain * brute.power(positions, weights, directions))
    assert PointSources(positions, element).mean_power(weights) == pytest.approx(expected, 2e-3)
