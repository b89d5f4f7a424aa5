from dataclasses import replace
from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from beamstudio import (
    Demands,
    Design,
    Element,
    InputError,
    MaskSegment,
    Null,
    Shape,
    Target,
    distance_from_optimum,
    example,
    generate_layout,
    pattern_db,
    run_study,
    synthesize,
)
from tests.methods.convex_peer import optimum_db, reweighted_l1_count
from tests.pattern import brute_force as brute

# CVXPY's own notice that Clarabel stopped a little short of its tolerance.
pytestmark = pytest.mark.filterwarnings("ignore:Solution may be inaccurate")

REQUESTS = [
    {"min_efficiency_db": "none"},
    {"min_efficiency_db": -6},
    {},
    {"min_efficiency_db": "none", "control": "amplitude"},
]
OPTIMA = {
    "wsn8": (-5.30, -5.30, -5.30, -3.97),
    "wsn16": (-34.62, -30.20, -28.07, -14.35),
    "wsn32": (-20.77, -20.53, -19.18, -14.23),
    "wsn64": (-28.21, -25.51, -23.56, -18.03),
}


def demanding(name, **demands):
    return replace(example(name), demands=Demands(**demands))


HIDING = [("wsn8", column) for column in range(3)]
"""Optima that hide a lobe of -4.5 dB within the uniform beam's first nulls."""


@pytest.mark.parametrize(("name", "column"), HIDING)
def test_an_optimum_that_would_hide_a_lobe_gives_way_to_one_that_does_not(name, column):
    run = synthesize(example(name), "optimal", REQUESTS[column])
    assert run.metrics.peak_sidelobe_db == pytest.approx(OPTIMA[name][column], abs=0.1)
    assert run.bound_db == pytest.approx(OPTIMA[name][column], abs=0.05)
    assert run.metrics.peak_sidelobe_db <= run.metrics.outside_level_db + 0.01


@pytest.mark.parametrize(
    ("name", "column"), [case for case in product(OPTIMA, range(4)) if case not in HIDING]
)
def test_the_reference_optima_are_met_and_proven(name, column):
    run = synthesize(example(name), "optimal", REQUESTS[column])
    level = run.metrics.outside_level_db
    assert level == pytest.approx(OPTIMA[name][column], abs=0.05)
    assert 0 <= level - run.bound_db <= 0.05
    assert run.metrics.pointing_error_deg == pytest.approx(0, abs=1e-3)
    assert run.metrics.efficiency_db >= (run.settings["min_efficiency_db"] or -120) - 1e-3
    between = pattern_db(run, brute.outside_azimuths(run.design.layout.positions_m, 0, 50_000))
    assert between.max() == pytest.approx(level, abs=0.05)


@settings(max_examples=12)
@given(
    st.integers(0, 999),
    st.integers(6, 14),
    st.floats(0.6, 1.8),
    st.floats(-180, 180),
    st.floats(-12, -0.3),
    st.booleans(),
)
def test_it_agrees_with_cvxpy_on_random_layouts(seed, count, radius, azimuth, floor_db, amplitude):
    layout = generate_layout("disk", {"count": count, "radius": radius}, seed=seed)
    chosen = {"min_efficiency_db": floor_db, "control": "amplitude" if amplitude else "complex"}
    run = synthesize(Design(layout, target=Target(azimuth), count_mirror=True), "optimal", chosen)
    expected = optimum_db(layout.positions_m, azimuth, floor_db, amplitude)
    assert run.metrics.outside_level_db == pytest.approx(expected, abs=0.05)
    assert run.bound_db <= expected + 0.01


def test_a_line_gets_dolph_chebyshev_weights():
    x0 = np.cosh(np.arccosh(20) / 9)
    width = 2 * np.degrees(np.arcsin(2 * np.arccos(1 / x0) / np.pi))
    design = Design(generate_layout("line", {"count": 10}))
    run = synthesize(design, "optimal", {"main_lobe_deg": width})
    assert run.metrics.outside_level_db == pytest.approx(-26.02, abs=0.03)
    expected = np.array([1, 1.35705, 1.97091, 2.48299, 2.77454]) / 2.77454
    np.testing.assert_allclose(np.abs(run.weights[:5]), expected, atol=0.005)
    narrowest = synthesize(design, "optimal", {"goal": "beamwidth", "sidelobe_db": 26.02})
    assert narrowest.design.main_lobe_deg == pytest.approx(width, rel=3e-3)
    assert narrowest.metrics.outside_level_db <= -26.02


def test_nulls_mask_and_power_limit_agree_with_cvxpy():
    design = demanding(
        "wsn16", nulls=(Null(70), Null(-120, 0, 12, -40)), mask=(MaskSegment(140, 175, -30),)
    )
    run = synthesize(design, "optimal", {"min_main_lobe_db": -7})
    positions = design.layout.positions_m
    zones = [([70], -60), (np.linspace(-126, -114, 60), -40), (np.linspace(140, 175, 100), -30)]

    def further(weights):
        return [cp.abs(weights) <= 10 ** (7 / 20) / 16] + [
            cp.abs(brute.manifold(positions, brute.towards(at)) @ weights) <= 10 ** (level / 20)
            for at, level in zones
        ]

    expected = optimum_db(positions, further=further)
    assert run.metrics.outside_level_db == pytest.approx(expected, abs=0.05)
    assert expected - 0.1 <= run.bound_db <= expected + 0.005
    assert run.metrics.main_lobe_db >= -7.001
    for at, level in zones:
        assert pattern_db(run, np.linspace(at[0], at[-1], 3000)).max() <= level + 0.005


def test_on_the_sphere_every_demand_holds_between_samples():
    demands = Demands((Null(120, 40, 10, -45),), (MaskSegment(70, 90, -28),))
    layout = generate_layout("sunflower", {"count": 36, "radius": 1.7})
    run = synthesize(Design(layout, target=Target(0, 60), main_lobe_deg=44, demands=demands))
    azimuth, elevation = np.meshgrid(np.arange(0, 360, 0.3), np.arange(0, 90.1, 0.3))
    levels, directions = pattern_db(run, azimuth, elevation), brute.towards(azimuth, elevation)
    from_beam, from_null = (
        np.degrees(np.arccos(np.clip(directions @ brute.towards(*at), -1, 1)))
        for at in ((0, 60), (120, 40))
    )
    assert levels[from_beam >= 22].max() == pytest.approx(run.metrics.outside_level_db, abs=0.02)
    assert levels[(from_beam >= 70) & (from_beam <= 90)].max() <= -28 + 0.02
    assert levels[from_null <= 5].max() <= -45 + 0.02
    assert run.metrics.outside_level_db - run.bound_db <= 0.05


def test_the_best_efficiency_for_a_level_inverts_the_optimum():
    chosen = {"goal": "efficiency", "sidelobe_db": -28.07, "min_efficiency_db": None}
    metrics = synthesize(example("wsn16"), "optimal", chosen).metrics
    assert metrics.efficiency_db == pytest.approx(-3, abs=0.06)
    assert metrics.outside_level_db <= -28.07 + 1e-3


@pytest.mark.parametrize("shape", [Shape(), Shape("cosecant-squared", -2, 45, 1.5)])
def test_a_shaped_beam_keeps_within_its_ripple(shape):
    run = synthesize(demanding("line20", shape=shape))
    offsets = np.linspace(shape.start_deg, shape.stop_deg, 2000)
    wanted = (
        0
        if shape.kind == "flat-top"
        else -2 * brute.db(np.sin(np.radians(10 + np.maximum(offsets, 0))))
    )
    assert np.ptp(pattern_db(run, offsets) - wanted) <= shape.ripple_db + 0.01
    assert run.metrics.peak_sidelobe_db < -15
    assert run.bound_db is None
    assert "local optimum" in run.notes[0]
    assert not run.warnings


def test_an_impossible_demand_is_named_with_a_best_that_can_really_be_had():
    with pytest.raises(
        InputError, match=r"null of -80 dB at azimuth 90°.*efficiency of -3 dB"
    ) as refusal:
        synthesize(demanding("wsn16", nulls=(Null(-60), Null(90, 0, 100, -80))))
    best = float(str(refusal.value).split()[-2])
    run = synthesize(demanding("wsn16", nulls=(Null(-60), Null(90, 0, 100, best + 0.1))))
    assert pattern_db(run, np.linspace(40, 140, 999)).max() <= best + 0.1
    with pytest.raises(InputError, match="Cannot have"):
        synthesize(demanding("wsn16", nulls=(Null(-60), Null(90, 0, 100, best - 0.1))))
    with pytest.raises(
        InputError, match=r"outside level of -50 dB.*best that can be had is -28\.0"
    ):
        synthesize(example("wsn16"), "optimal", {"goal": "efficiency", "sidelobe_db": -50})


def test_a_method_that_ignores_a_null_is_told_so():
    run = synthesize(demanding("wsn32", nulls=(Null(70),)), "uniform")
    assert f"at azimuth 70° by {pattern_db(run, 70) + 60:.2f} dB" in run.warnings[0]
    assert run.met is False


def test_the_distance_from_the_optimum_uses_the_runs_control_and_efficiency():
    genetic = synthesize(example("wsn16-published-ga"), "given")
    positions, metrics = genetic.design.layout.positions_m, genetic.metrics
    best = optimum_db(positions, floor_db=metrics.efficiency_db, amplitude=True)
    assert distance_from_optimum(genetic) == pytest.approx(
        metrics.outside_level_db - best, abs=0.05
    )
    assert distance_from_optimum(synthesize(example("wsn16"))) <= 0.05


def test_the_tradeoff_falls_as_efficiency_or_width_is_given_up():
    study = run_study(example("wsn16"), "tradeoff", {"points": 5}, workers=1)
    for table in study.tables:
        levels = [row["outside_level_db"] for row in table.rows()]
        assert len(levels) == 5
        assert (np.diff(levels) < 0).all()
    assert study.tables[0].rows()[-1]["outside_level_db"] == pytest.approx(-34.62, abs=0.1)


def test_fewest_needs_no_more_nodes_than_reweighted_l1():
    layout = generate_layout("disk", {"count": 30, "radius": 1.5}, seed=4)
    chosen = {"sidelobe_db": -18, "min_efficiency_db": None, "exchanges": 2}
    run = synthesize(Design(layout), "fewest", chosen)
    assert run.metrics.outside_level_db <= -18
    assert run.metrics.active_nodes <= reweighted_l1_count(layout.positions_m, -18)


@pytest.mark.parametrize("bits", [3, 5])
def test_quantised_weights_are_on_their_steps_and_beat_plain_rounding(bits):
    design, chosen = (
        example("wsn32"),
        {"phase_bits": bits, "attenuator_step_db": 1, "attenuator_range_db": 15},
    )
    run = synthesize(design, "quantize", chosen)
    plain = synthesize(design, "quantize", chosen | {"moves": 0})
    for steps in (np.angle(run.weights) * 2**bits / (2 * np.pi), 2 * brute.db(np.abs(run.weights))):
        np.testing.assert_allclose(steps, np.round(steps), atol=1e-9)
    assert run.metrics.dynamic_range <= 10 ** (15 / 20) + 1e-9
    assert run.metrics.outside_level_db < plain.metrics.outside_level_db - 0.5


def test_phase_only_drives_every_node_fully_and_says_that_it_is_local():
    run = synthesize(demanding("wsn32", nulls=(Null(70, depth_db=-50),)), "phase-only")
    np.testing.assert_allclose(np.abs(run.weights), 1)
    assert -19.2 < run.metrics.outside_level_db < -8.94 - 4
    assert run.metrics.efficiency_db >= -3.01
    assert pattern_db(run, 70) <= -50
    assert "local optimum" in run.notes[0]


@pytest.mark.parametrize("control", ["complex", "amplitude"])
def test_under_a_grating_lobe_the_optimum_wastes_no_efficiency(control):
    run = synthesize(replace(example("line20"), target=Target(90)), "optimal", {"control": control})
    assert run.metrics.efficiency_db == pytest.approx(0, abs=0.05)
    assert run.bound_db <= run.metrics.outside_level_db + 1e-6 < run.bound_db + 0.1
    assert "best taper efficiency" in run.notes[0]


def test_a_floor_of_0_db_is_not_blamed_for_another_demand():
    with pytest.raises(InputError, match="Cannot have the null"):
        synthesize(demanding("wsn16", nulls=(Null(60),)), "optimal", {"min_efficiency_db": 0})


@pytest.mark.parametrize("elevation", [20, 25, 30, 35])
def test_the_best_efficiency_that_a_refusal_names_can_be_had(elevation):
    layout = generate_layout("grid", {"rows": 3, "columns": 3, "spacing": 0.3})
    design = Design(layout, target=Target(0, elevation), element=Element("cosine"))
    with pytest.raises(InputError, match="hold_pointing") as refusal:
        synthesize(design, "optimal", {"min_efficiency_db": -0.1})
    best = float(str(refusal.value).split()[-2])
    run = synthesize(design, "optimal", {"min_efficiency_db": best})
    assert run.metrics.efficiency_db == pytest.approx(best, abs=0.011)


@pytest.mark.parametrize("name", ["wsn16", "wsn32", "line20"])
def test_amplitudes_alone_work_under_coupling_and_claim_no_bound(name):
    design = replace(example(name), coupling="dipole")
    run = synthesize(design, "optimal", {"control": "amplitude"})
    uniform = synthesize(design, "uniform")
    amplitudes = run.weights / uniform.weights
    np.testing.assert_allclose(amplitudes, np.abs(amplitudes), atol=1e-4)
    assert run.metrics.outside_level_db < uniform.metrics.outside_level_db - 2
    assert abs(run.metrics.pointing_error_deg) < 0.01
    assert run.bound_db is None and "not a convex problem" in run.notes[0]


@pytest.mark.parametrize("goal", ["sidelobes", "efficiency"])
def test_levels_hold_against_the_target_of_a_shaped_beam(goal):
    design = demanding("line20", shape=Shape(ripple_db=2), mask=(MaskSegment(50, 80, -45),))
    run = synthesize(design, "optimal", {"goal": goal, "sidelobe_db": -25})
    assert pattern_db(run, np.linspace(50, 80, 999)).max() <= -45 + 0.005
    assert run.metrics.outside_level_db <= -25 + 0.005
