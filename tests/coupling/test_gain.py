"""Gain, EIRP and the cross-polar level, against closed forms and nec2c."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from beamstudio import (
    Design,
    Element,
    InputError,
    Layout,
    SolverData,
    Target,
    example,
    generate_layout,
    pattern_db,
    synthesize,
    verify,
)
from beamstudio.manifolds.own_phase import feed_phasors
from beamstudio.model.geometry import fibonacci_sphere
from beamstudio.model.quantities import parse_quantity
from beamstudio.model.target import unit_vectors
from beamstudio.pattern.problem import Problem

ONE = Layout([[0, 0]])
PANEL = generate_layout("grid", {"columns": 4, "rows": 4})
SPHERE = fibonacci_sphere(4000)


def db(power):
    return 10 * np.log10(power)


def radiator(moment):
    """A small dipole over a reflector: one-sided, and of any polarisation."""
    moment = np.asarray(moment, complex)
    return lambda u: ((moment - u * (u @ moment)[:, None]) * (1 + u[:, 2:]))[:, None]


def with_table(layout, table, **fields):
    return Design(layout, element=Element("imported"), element_pattern=table, **fields)


def with_results(design, **results):
    data = SolverData(design.layout.positions_m, design.frequency_hz, **results)
    return replace(design, coupling="imported", solver_data=data)


@given(st.lists(st.floats(0.05, 1), min_size=2, max_size=12), st.floats(1e-3, 1e3))
def test_a_half_wave_line_has_its_closed_form_gain_and_eirp(amplitudes, watts):
    line = generate_layout("line", {"count": len(amplitudes)})
    design = Design(replace(line, weights=amplitudes), port_power_w=watts)
    metrics, drive = synthesize(design, "given").metrics, np.array(amplitudes) / max(amplitudes)
    assert metrics.gain_dbi == pytest.approx(db(drive.sum() ** 2 / (drive @ drive)))
    assert metrics.eirp_dbw == pytest.approx(db(watts * drive.sum() ** 2))
    assert metrics.cross_polar_db is None


def test_gain_is_towards_the_target_and_directivity_at_the_peak():
    design = Design(ONE, target=Target(0, 30), element=Element("cosine", "z"), region="sphere")
    metrics = synthesize(design, "uniform").metrics
    assert (metrics.directivity_dbi, metrics.gain_dbi) == pytest.approx((db(6), db(6 / 4)))


@pytest.mark.parametrize("kind", ["isotropic", "short-dipole", "dipole", "cosine", "imported"])
def test_every_kind_of_element_alone_radiates_its_whole_watt(tabulate, kind):
    table = tabulate(lambda u: 123 * radiator([1, 0.3j, 0])(u))
    design = Design(ONE, target=Target(0, 80), element=Element(kind), element_pattern=table)
    e_theta, e_phi = Problem(design).far_field.components(SPHERE)[..., 0]
    assert np.mean(abs(e_theta) ** 2 + abs(e_phi) ** 2) == pytest.approx(1, abs=3e-3)


@pytest.mark.parametrize("coupling", ["dipole", "nec2"])
def test_realised_gain_and_both_components_are_those_of_nec(in_nec, coupling):
    design = replace(example("wsn8"), target=Target(30, 60), coupling=coupling)
    run = synthesize(design, "taper")
    direction, (field,) = in_nec(design, run.weights, (0, 1, 0), "1 1 1000 30. 30. 0. 0.")
    watts = np.sum(abs(run.weights) ** 2) / (8 * 50)
    gain = 4 * np.pi * np.sum(abs(field) ** 2) / (2 * 376.73) / watts
    assert run.metrics.gain_dbi == pytest.approx(db(gain), abs=0.05)
    ours = Problem(design).far_field.field(run.weights, direction)[:, 0]
    assert ours * np.sqrt(376.73 / (2 * np.pi * 8 * 50)) == pytest.approx(field, rel=0.03)
    assert any("realised" in note for note in run.notes)


def test_a_mismatch_lowers_the_gain_and_not_the_directivity():
    matched, bad = (
        synthesize(Design(ONE, element=Element(source_ohm=ohms), coupling="dipole"), "uniform")
        for ohms in (70, 630)
    )
    assert bad.metrics.directivity_dbi == pytest.approx(matched.metrics.directivity_dbi, abs=0.01)
    assert matched.metrics.gain_dbi == pytest.approx(matched.metrics.directivity_dbi, abs=0.03)
    assert bad.metrics.gain_dbi - matched.metrics.gain_dbi == pytest.approx(db(0.36), abs=0.1)


def test_an_s_matrix_alone_takes_its_reflected_power_off_the_gain():
    design = with_results(Design(ONE, element=Element("short-dipole")), s_matrix=[[0.6j]])
    assert synthesize(design, "uniform").metrics.gain_dbi == pytest.approx(db(1.5 * 0.64))


@pytest.mark.parametrize(
    ("factor", "gain", "words"),
    [(0.75, 0.75, "realised"), (None, 1.5, "no absolute level"), (30, 1.5, "20 W")],
)
def test_embedded_patterns_give_realised_gain_only_in_a_credible_unit(
    tabulate, factor, gain, words
):
    table = tabulate(lambda u: ([0, 0, 1] - u * u[:, 2:] + 0j)[:, None])
    design = with_results(Design(ONE), embedded=replace(table, gain_factor=factor))
    run = synthesize(design, "uniform")
    assert run.metrics.gain_dbi == pytest.approx(db(gain), abs=0.01)
    assert words in " ".join(run.notes + run.warnings)


def test_a_single_cut_gives_no_gain(tabulate):
    table = tabulate(lambda u: ([0, 0, 1] - u * u[:, 2:] + 0j)[:, None], thetas=[90])
    metrics = synthesize(with_table(example("wsn8").layout, table), "uniform").metrics
    assert (metrics.gain_dbi, metrics.eirp_dbw) == (None, None)


def ludwig_3_level(field_of, target, hand):
    """By the textbook formula about +z, on the uniform 4 x 4 beam within its first nulls."""
    u, v = np.meshgrid(*[np.linspace(-0.5, 0.5, 301)] * 2)
    u, v = u.ravel() + target[0], v.ravel() + target[1]
    u, v = u[u**2 + v**2 < 1], v[u**2 + v**2 < 1]
    directions = np.column_stack([u, v, np.sqrt(1 - u**2 - v**2)])
    phi, theta = np.arctan2(v, u), np.degrees(np.arccos(directions[:, 2]))
    factor = np.exp(2j * np.pi * (directions - target) @ PANEL.positions_m.T).sum(axis=1)
    field = field_of(directions)[:, 0] * factor[:, None]
    e_theta = np.sum(field * unit_vectors(np.degrees(phi), -theta), axis=1)
    e_phi = np.sum(field * unit_vectors(np.degrees(phi) + 90, 0 * phi), axis=1)
    x = e_theta * np.cos(phi) - e_phi * np.sin(phi)
    y = e_theta * np.sin(phi) + e_phi * np.cos(phi)
    co, cross = {
        "along x": (x, y),
        "along y": (y, x),
        "along (0.71, 0.71, 0.00)": (x + y, x - y),
        "right-hand": (x + 1j * y, x - 1j * y),
        "left-hand": (x - 1j * y, x + 1j * y),
    }[hand]
    return 20 * np.log10(abs(cross).max() / abs(co).max())


@pytest.mark.parametrize("target", [Target(0, 90), Target(45, 65)])
@pytest.mark.parametrize(
    ("moment", "hand"),
    [
        ([1, 0.03, 0], "along x"),
        ([0.05j, 1, 0], "along y"),
        ([1, 1, 0], "along (0.71, 0.71, 0.00)"),
        ([1, -0.9j, 0], "right-hand"),
        ([1, 1j, 0], "left-hand"),
    ],
)
def test_the_cross_polar_level_is_ludwig_3_or_circular(tabulate, target, moment, hand):
    design = with_table(PANEL, tabulate(radiator(moment)), target=target)
    run = synthesize(design, "uniform")
    expected = ludwig_3_level(radiator(moment), target.direction, hand)
    assert run.metrics.cross_polar_db == pytest.approx(expected, abs=0.05)
    assert hand in run.notes[-1]


@pytest.mark.parametrize("elevation", [0, 30])
def test_upright_dipoles_in_a_field_have_no_cross_polar_field(elevation):
    design = replace(example("wsn16"), target=Target(20, elevation), element=Element("dipole"))
    assert synthesize(design, "uniform").metrics.cross_polar_db is None


@given(st.integers(0, 999), st.sampled_from(["short-dipole", "cosine", "imported"]))
def test_turned_elements_add_up_as_vectors(tabulate, seed, kind):
    rng = np.random.default_rng(seed)
    turns, positions = rng.uniform(-60, 60, (5, 3)), rng.uniform(-1, 1, (5, 3))
    weights, moment = rng.normal(size=(5, 2)) @ [1, 1j], np.array([1, 0.4j, 0.2])
    layout = Layout(positions, orientations_deg=turns)
    table = tabulate(radiator(moment))
    design = Design(layout, target=Target(0, 50), element=Element(kind, "z"), element_pattern=table)
    directions, total = SPHERE[::20], 0
    for turn, place, weight in zip(turns, positions, weights, strict=True):
        rotation = Rotation.from_euler("xyz", turn, degrees=True)
        own = rotation.inv().apply(directions)
        field = {
            "short-dipole": ([0, 0, 1] - own * own[:, 2:]) @ rotation.as_matrix().T,
            "cosine": np.maximum(own[:, 2:], 0),
            "imported": radiator(moment)(own)[:, 0] @ rotation.as_matrix().T,
        }[kind]
        total = total + weight * field * np.exp(2j * np.pi * directions @ place)[:, None]
    expected, ours = np.sum(abs(total) ** 2, axis=1), Problem(design).manifold
    for power in (
        ours.power(weights, directions),
        (abs(ours.components(directions) @ weights) ** 2).sum(0),
    ):
        assert power / power.max() == pytest.approx(expected / expected.max(), abs=1e-4)


@pytest.mark.parametrize(
    ("typed", "watts"),
    [("2", 2), ("250 mW", 0.25), ("1.5kW", 1500), ("2 MW", 2e6), ("30 dBm", 1), ("-10dBW", 0.1)],
)
def test_power_is_read_as_engineers_type_it(typed, watts):
    assert parse_quantity(typed, "W") == pytest.approx(watts)


def test_a_power_in_another_unit_is_refused():
    with pytest.raises(InputError, match="not a value in W"):
        parse_quantity("3 V", "W")


def test_a_wave_into_one_port_comes_out_where_the_s_matrix_says():
    # S21 alone: a wave into port 1 leaves at port 2, and nothing goes the other way.
    layout = Layout([[0, 0], [0.5, 0]], weights=[1, 0.5j])
    design = Design(layout, target=Target(90), element=Element("short-dipole"))
    design = with_results(design, s_matrix=[[0, 0], [0.4, 0]])
    run = synthesize(design, "given")
    first, second = run.weights
    azimuths = np.arange(0.0, 181, 30)
    lead = np.exp(1j * np.pi * np.cos(np.radians(azimuths)))
    power = np.abs(first + (second - 0.4 * first) * lead) ** 2
    assert pattern_db(run, azimuths) == pytest.approx(db(power / power[3]))
    checked = verify(run, "imported")
    assert checked.active_reflection == pytest.approx([0, 0.4 * first / second])
    assert checked.reflected_share == pytest.approx(0.4**2 / (1 + 0.5**2))


def test_the_co_polar_reference_follows_an_element_at_any_slant(tabulate):
    moment = [np.cos(np.radians(30)), np.sin(np.radians(30)), 0]
    design = with_table(PANEL, tabulate(radiator(moment)), target=Target(0, 90))
    assert "linear along (0.87, 0.50, 0.00)" in synthesize(design, "uniform").notes[-1]


def test_the_phases_of_quadrature_feeds_are_recognised():
    feeds = np.array([1, 1, 1j, -1, -1j])
    pattern = np.random.default_rng(0).normal(size=(50, 2)) @ [1, 1j]
    assert feed_phasors(np.outer(pattern, feeds)) == pytest.approx(feeds)
