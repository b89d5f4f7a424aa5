from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import windows
from scipy.spatial.transform import Rotation

from beamstudio import Design, Layout, Target, example, generate_layout, synthesize
from beamstudio.methods.shared.tapering.lattice import lattice_places
from beamstudio.methods.shared.tapering.windows import WITH_A_LEVEL, WindowName


def tapered(layout, target=(0, 0), **settings):
    return synthesize(Design(layout, target=Target(*target)), "taper", settings)


def line(count):
    return generate_layout("line", {"count": count})


@pytest.mark.parametrize("window", ["chebyshev", "Dolph-Chebyshev"])
@pytest.mark.parametrize("level", [-26.0206, 26.0206])
def test_the_textbook_chebyshev_array(window, level):
    run = tapered(line(10), window=window, sidelobe_db=level)
    amplitudes = np.abs(run.weights[5:] / run.weights[-1])
    np.testing.assert_allclose(amplitudes, [2.77454, 2.48299, 1.97091, 1.35705, 1], rtol=2e-5)
    assert run.metrics.hpbw_deg == pytest.approx(12.35, abs=0.01)
    assert 10 ** (run.metrics.directivity_dbi / 10) == pytest.approx(8.925, abs=0.002)


@pytest.mark.parametrize("window", WITH_A_LEVEL)
@pytest.mark.parametrize(("count", "level"), [(24, -25), (33, -40), (300, -60)])
def test_a_window_with_a_level_meets_it(window, count, level):
    run = tapered(line(count), window=window, sidelobe_db=level)
    # A Gaussian's level drops by a jump when its first sidelobe merges into the main lobe.
    overshoot_db = 5 if window == "gaussian" else 0.6
    assert level - overshoot_db < run.metrics.peak_sidelobe_db < level + 0.6


@pytest.mark.parametrize(
    ("window", "level"),
    [("triangular", -26.5), ("hann", -31.5), ("cosine-squared", -31.5), ("hamming", -42.7),
     ("blackman", -58.1)],
)  # fmt: skip
def test_fixed_windows_have_their_known_levels(window, level):
    run = tapered(line(200), window=window)
    assert run.metrics.peak_sidelobe_db == pytest.approx(level, abs=0.15)


@pytest.mark.parametrize("window", get_args(WindowName))
@pytest.mark.parametrize("count", [1, 2, 3, 4])
@pytest.mark.parametrize("level", [-1, -150])
def test_the_shortest_lines_and_extreme_levels(window, count, level):
    assert np.isfinite(tapered(line(count), window=window, sidelobe_db=level).weights).all()


@given(st.integers(0, 10_000), st.integers(1, 7), st.integers(3, 9), st.floats(0.3, 1.2))
def test_a_grid_is_separable_however_it_is_turned_and_listed(seed, rows, columns, row_spacing):
    rng = np.random.default_rng(seed)
    grid = generate_layout("grid", {"rows": rows, "columns": columns, "row_spacing": row_spacing})
    order = rng.permutation(len(grid))
    positions = Rotation.random(rng=rng).apply(grid.positions_m[order]) + rng.normal(size=3)
    positions += rng.normal(0, 0.002, positions.shape)
    across = windows.hamming(rows) if rows > 2 else np.ones(rows)
    expected = np.outer(across, windows.hamming(columns)).ravel()[order]
    run = synthesize(Design(Layout(positions), region="cut"), "taper", {"window": "hamming"})
    np.testing.assert_allclose(np.abs(run.weights), expected / expected.max(), atol=1e-9)


def test_a_grid_meets_its_level_over_the_sphere():
    run = synthesize(example("grid20x20"), "taper", {"sidelobe_db": -35})
    assert run.metrics.peak_sidelobe_db == pytest.approx(-35, abs=0.01)
    assert "20 × 20 grid" in run.notes[0]


def test_a_failed_node_leaves_the_others_their_amplitudes():
    run = tapered(line(12).switched([3], False), window="hamming")
    expected = windows.hamming(12) * (np.arange(12) != 3)
    np.testing.assert_allclose(np.abs(run.weights), expected / expected.max())
    assert "does not hold" in run.notes[1]


@pytest.mark.parametrize("kind", ["triangular", "sunflower", "rings", "disk", "ball"])
def test_other_layouts_are_tapered_by_radius_and_say_so(kind):
    layout = generate_layout(kind)
    assert lattice_places(layout.positions_m) is None
    run = tapered(layout, window="hamming")
    radii = np.linalg.norm(layout.positions_m - layout.positions_m.mean(axis=0), axis=1)
    assert (np.diff(np.abs(run.weights)[np.argsort(radii)]) <= 1e-9).all()
    assert run.metrics.dynamic_range > 5 and "radial" in run.notes[0]


def test_an_uneven_line_is_tapered_along_its_length():
    along = np.array([0, 0.3, 1.1, 1.5, 2.0, 2.2, 3.0])
    run = tapered(Layout(np.column_stack([0 * along, along])), window="triangular")
    np.testing.assert_allclose(np.abs(run.weights), 1 - np.abs(along - 1.5) / 2)
    assert "unevenly" in run.notes[0]


def test_a_taper_on_a_ring_is_never_silently_ignored():
    ring = generate_layout("ring", {"count": 24, "radius": 1.5})
    in_plane = tapered(ring, window="hamming")
    assert in_plane.metrics.dynamic_range > 5 and "beam's axis" in in_plane.notes[0]
    assert "no effect" in tapered(ring, target=(0, 90)).warnings[0]


def test_the_beam_is_steered():
    run = synthesize(replace(example("line20"), target=Target(35)), "taper")
    assert abs(run.metrics.pointing_error_deg) < 1e-4
