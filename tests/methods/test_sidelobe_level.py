"""A stated sidelobe level is met with the most on the target, or refused with the best there is."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.signal import windows

from beamstudio import (
    CannotBeMet,
    Demands,
    Design,
    Element,
    Null,
    Target,
    distance_from_optimum,
    example,
    generate_layout,
    read_solver_array,
    run_study,
    synthesize,
    verify,
)
from beamstudio.studies.tolerance import level_under_errors
from tests.pattern import brute_force as brute

pytestmark = pytest.mark.filterwarnings("ignore:This window is not suitable")


def line(count, level_db=None, **changes):
    layout = generate_layout("line", {"count": count})
    return Design(layout, demands=Demands(sidelobe_db=level_db), **changes)


def tile(level_db=None):
    layout, demands = (
        generate_layout("grid", {"columns": 8, "rows": 8}),
        Demands(sidelobe_db=level_db),
    )
    return Design(layout, target=Target(45, 60), element=Element("cosine"), demands=demands)


def sampled_sidelobe_db(run):
    """Of a line along y, with its beam at broadside."""
    power = brute.power(
        run.design.layout.positions_m, run.weights, brute.towards(np.linspace(-90, 90, 36_001))
    )
    padded = np.pad(power, 1)
    peaks = np.sort(power[(power > padded[:-2]) & (power > padded[2:])])
    return brute.db(peaks[-2] / peaks[-1])


def efficiency_db(amplitudes):
    return brute.db(amplitudes.sum() ** 2 / (len(amplitudes) * (amplitudes**2).sum()))


def test_a_level_alone_asks_for_the_most_gain_and_beats_taylor():
    run = synthesize(line(32, -30))
    assert run.settings["goal"] == "gain"
    assert sampled_sidelobe_db(run) == pytest.approx(-30, abs=0.02)
    assert run.met and run.bound_db is None
    assert run.metrics.efficiency_db == pytest.approx(-0.58, abs=0.02)
    assert run.metrics.efficiency_db > efficiency_db(windows.taylor(32, 4, 30)) + 0.08


def test_the_most_eirp_beats_the_most_gain_at_the_strongest_port():
    gain, eirp = (synthesize(line(32, -30), settings={"goal": goal}) for goal in ("gain", "eirp"))
    assert sampled_sidelobe_db(eirp) <= -29.99
    # The most field for amplitudes up to 1 is a linear program, for each width of the main lobe.
    places, best = np.arange(32) - 15.5, 0.0
    for edge in np.linspace(0.08, 0.1, 9):
        rows = np.cos(np.pi * np.outer(np.linspace(edge, 1, 600), places))
        limits = np.vstack([rows, -rows]) - 10 ** (-30 / 20)
        best = max(best, -linprog(-np.ones(32), limits, np.zeros(1200), bounds=(0, 1)).fun)
    assert 20 * np.log10(np.abs(eirp.weights).sum() / best) > -0.05
    assert eirp.metrics.eirp_dbw > gain.metrics.eirp_dbw
    assert gain.metrics.gain_dbi >= eirp.metrics.gain_dbi


def test_the_narrowest_beam_on_a_line_is_dolph_chebyshev():
    run = synthesize(line(16, -30), settings={"goal": "beamwidth"})
    chebyshev = windows.chebwin(16, 30)
    assert np.abs(run.weights) == pytest.approx(chebyshev / chebyshev.max(), abs=0.01)
    assert run.met


def test_a_level_that_costs_nothing_gives_the_uniform_beam():
    assert np.abs(synthesize(line(16, -10)).weights) == pytest.approx(1, abs=1e-3)


def test_the_level_holds_together_with_a_null():
    design = replace(line(16), demands=Demands(nulls=(Null(40),), sidelobe_db=-28))
    run = synthesize(design)
    assert sampled_sidelobe_db(run) <= -27.99
    field = brute.power(design.layout.positions_m, run.weights, brute.towards([40, 0]))
    assert brute.db(field[0] / field[1]) <= -59.99
    assert [each.met for each in run.requirements] == [True, True]


@pytest.mark.parametrize("method", ["optimal", "fewest", "quantize"])
def test_an_impossible_level_is_refused_with_an_offer_that_can_be_had(method):
    design = replace(example("wsn8"), demands=Demands(sidelobe_db=-30))
    with pytest.raises(CannotBeMet, match="best") as refusal:
        synthesize(design, method)
    offered = pickle.loads(pickle.dumps(refusal.value)).demands
    assert -30 < offered.sidelobe_db < -5
    assert synthesize(
        replace(design, demands=offered), "fewest" if method == "fewest" else "optimal"
    ).met


def test_a_miss_says_by_how_much_and_where():
    run = synthesize(line(16, -30), "uniform")
    assert run.met is False
    assert run.margin_db == pytest.approx(-30 - sampled_sidelobe_db(run), abs=0.01)
    (missed,) = run.requirements
    assert abs(missed.azimuth_deg) == pytest.approx(10.3, abs=0.05)
    assert "by 16.85 dB" in run.warnings[0]
    assert synthesize(line(16), "uniform").met is None


@pytest.mark.parametrize("method", ["taper", "damping", "pso", "fewest", "quantize"])
def test_methods_aim_at_the_designs_level(method):
    run = synthesize(line(16, -27), method)
    assert run.met
    assert -34 < sampled_sidelobe_db(run) <= -26.99


def test_a_setting_overrides_the_aim_but_not_the_judgement():
    run = synthesize(line(16, -30), "taper", {"sidelobe_db": -20})
    assert run.margin_db == pytest.approx(-10, abs=0.01)


def test_auto_is_the_default_floor():
    assert (
        synthesize(line(8), settings={"min_efficiency_db": "auto"}).settings["min_efficiency_db"]
        == -3
    )


def test_quantising_a_taper_is_no_worse_than_rounding_it():
    taper = synthesize(tile(), "taper", {"sidelobe_db": -25})
    plain, searched = (
        synthesize(
            tile(), "quantize", {"start": "run", "phase_bits": 6, "moves": moves}, reference=taper
        )
        for moves in (0, 200)
    )
    assert plain.metrics.peak_sidelobe_db == pytest.approx(-24.2, abs=0.1)
    assert searched.metrics.peak_sidelobe_db < plain.metrics.peak_sidelobe_db


def test_tolerance_judges_a_taper_by_its_sidelobes():
    run = synthesize(line(16), "damping")
    (row,) = run_study(run, "tolerance", {"trials": 300}).table("Yield").rows()
    assert row["wanted_db"] == pytest.approx(sampled_sidelobe_db(run) + 3, abs=0.02)
    assert row["percent"] == 0
    assert -33 < level_under_errors(run, run.design.errors) < -22


def test_tolerance_judges_against_the_designs_level():
    run = synthesize(line(16, -20), "taper", {"sidelobe_db": -35})
    (row,) = run_study(run, "tolerance", {"trials": 300}).table("Yield").rows()
    assert row["wanted_db"] == -20
    assert row["percent"] > 90


def test_a_sweep_counts_where_the_level_is_met():
    settings = {"methods": "taper", "values": "0,30,80", "metrics": "margin_db"}
    study = run_study(line(16, -30), "sweep", settings)
    assert [row["margin_db"] > -0.01 for row in study.table("Sweep").rows()] == [True, True, False]
    assert "'taper' meets the specification at 2 of 3 values." in study.notes


def test_dolph_chebyshev_is_at_no_distance_from_the_optimum():
    assert distance_from_optimum(synthesize(line(16), "taper")) == pytest.approx(0, abs=0.05)


def test_the_trade_off_curve_is_the_same_with_a_level():
    tables = [
        run_study(line(8, level_db), "tradeoff", {"points": 2}, workers=1).tables
        for level_db in (None, -30)
    ]
    assert tables[0] == tables[1]


@pytest.mark.parametrize(
    ("goal", "metric", "reachable"), [("gain", "gain_dbi", 21.62), ("eirp", "eirp_dbw", 36.79)]
)
def test_the_hfss_panel_reaches_what_cvxpy_reached(shared, goal, metric, reachable):
    design = read_solver_array(shared / "hfss-panel")[0]
    design = replace(design.with_beam(target=Target(90, 60)), demands=Demands(sidelobe_db=-25))
    run = synthesize(design, settings={"goal": goal})
    assert run.metrics.peak_sidelobe_db <= -24.995
    assert getattr(run.metrics, metric) >= reachable - 0.1


@pytest.mark.parametrize(
    ("level_db", "grade", "met"),
    [(None, "degraded", None), (-25, "holds", True), (-40, "degraded", False)],
)
def test_coupling_is_judged_against_the_designs_level(level_db, grade, met):
    design = line(16, level_db, element=Element("dipole"), target=Target(50))
    checked = verify(synthesize(design, "taper", {"sidelobe_db": -40}), "dipole")
    assert -37 < checked.coupled.peak_sidelobe_db < -25
    assert (checked.grade, checked.met) == (grade, met)
    assert "outside level" not in checked.verdict


def test_a_pattern_that_never_met_its_level_does_not_hold():
    checked = verify(synthesize(line(16, -30, element=Element("dipole")), "uniform"), "dipole")
    assert checked.grade == "degraded"
    assert "Missed by 1" in checked.verdict


@pytest.mark.parametrize("seed", [0, 6, 9, 10])
def test_a_chosen_main_lobe_has_no_shoulder(seed):
    layout = generate_layout("disk", {"count": 14, "radius": 0.7}, seed=seed)
    run = synthesize(Design(layout, demands=Demands(sidelobe_db=-25)))
    offsets = np.linspace(0, 180, 1801)
    for way in (1, -1):
        power = brute.power(layout.positions_m, run.weights, brute.towards(way * offsets))
        levels = brute.db(power / power[0])
        flank = (levels < -3) & (np.minimum.accumulate(levels) > -15)
        steepness = (np.gradient(levels, offsets) * offsets)[flank] / levels[flank]
        assert steepness.min() > 0.7


def test_a_level_is_not_met_by_pointing_elsewhere():
    layout = generate_layout("grid", {"columns": 4, "rows": 4})
    design = replace(tile(-25), layout=layout, target=Target(0, 45))
    with pytest.raises(CannotBeMet) as refusal:
        synthesize(design)
    run = synthesize(replace(design, demands=refusal.value.demands))
    assert run.met
    assert run.metrics.directivity_dbi - run.metrics.gain_dbi < 1.2

    aside = synthesize(line(16, target=Target(10)), "taper", {"sidelobe_db": -40}).weights
    design = line(16, -30, target=Target(1))
    given = synthesize(replace(design, layout=replace(design.layout, weights=aside)), "given")
    assert given.metrics.peak_sidelobe_db < -30
    assert given.met is False


def test_a_chosen_main_lobe_has_no_wide_skirt():
    layout = generate_layout("disk", {"count": 24, "radius": 2.2}, seed=1)
    design = Design(layout, demands=Demands(sidelobe_db=-60))
    with pytest.raises(CannotBeMet) as refusal:
        synthesize(design, settings={"goal": "eirp"})
    run = synthesize(replace(design, demands=refusal.value.demands), settings={"goal": "eirp"})
    level_db = run.design.demands.sidelobe_db
    power = brute.power(layout.positions_m, run.weights, brute.towards(np.arange(3600) / 10))
    width_deg = (brute.db(power / power.max()) > level_db + 1).sum() / 10
    assert width_deg < 1.6 * run.metrics.hpbw_deg * np.sqrt(level_db / -3)


@pytest.mark.parametrize("method", ["optimal", "fewest", "quantize"])
@pytest.mark.parametrize("width", ["main_lobe_deg", "main_lobe_elevation_deg"])
def test_a_width_in_either_plane_limits_the_main_lobe(method, width):
    with pytest.raises(CannotBeMet, match="this main-lobe width"):
        synthesize(line(8, -30, **{width: 26}), method)
