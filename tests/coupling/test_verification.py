import json
from dataclasses import replace

import numpy as np
import pytest

from beamstudio import (
    Design,
    Element,
    InputError,
    Layout,
    Metrics,
    Project,
    Target,
    example,
    save_project,
    synthesize,
)
from beamstudio.cli.main import main
from beamstudio.io.exports.nec import nec_deck
from beamstudio.model.imported import PatternTable, SolverData
from beamstudio.model.target import unit_vectors
from beamstudio.studies.verdict import judge
from beamstudio.studies.verification import results_for, verify

HALF_WAVE = Element(length_wavelengths=0.5, radius_wavelengths=1e-4)


def published(name="wsn16"):
    return synthesize(replace(example(f"{name}-published"), element=HALF_WAVE), "given")


@pytest.mark.parametrize("solver", ["dipole", "nec2"])
@pytest.mark.parametrize(
    ("name", "method", "level"),
    [
        ("wsn16", "uniform", -5.2),
        ("wsn16", "given", 2.4),
        ("wsn32", "uniform", -10.0),
        ("wsn32", "given", -9.9),
    ],
)
def test_coupled_levels_match_an_independent_nec_study(request, solver, name, method, level):
    if solver == "nec2":
        request.getfixturevalue("nec2c")
    run = synthesize(replace(example(f"{name}-published"), element=HALF_WAVE), method)
    check = verify(run, solver)
    assert check.coupled.outside_level_db == pytest.approx(level, abs=0.15)
    assert check.ideal == check.designed == run.metrics


@pytest.mark.parametrize("element", [Element(), HALF_WAVE])
@pytest.mark.parametrize("name", ["wsn8", "wsn16", "wsn32"])
@pytest.mark.parametrize("method", ["uniform", "least-squares"])
def test_the_built_in_model_is_within_a_decibel_of_nec(nec2c, name, method, element):
    run = synthesize(replace(example(name), element=element), method)
    ours, theirs = (verify(run, solver).coupled for solver in ("dipole", "nec2"))
    assert ours.peak_sidelobe_db == pytest.approx(theirs.peak_sidelobe_db, abs=1)
    assert ours.outside_level_db == pytest.approx(theirs.outside_level_db, abs=1)


def test_the_published_weights_are_ruined_and_compensation_restores_them():
    run = published()
    assert verify(run).grade == "ruined"
    cured = synthesize(replace(run.design, coupling="dipole"), "compensate", reference=run)
    check = verify(cured)
    assert check.grade == "holds"
    assert check.coupled.outside_level_db == pytest.approx(run.metrics.outside_level_db, abs=0.1)
    assert check.ideal.outside_level_db > check.coupled.outside_level_db + 10


def test_active_reflection_is_what_nec_prints(nec2c):
    from beamstudio.coupling.nec_run import run_nec

    design = example("wsn8")
    run = synthesize(replace(design, layout=design.layout.switched([2], False)), "uniform")
    deck = nec_deck(run.design, run.weights).replace("RP 0 181 360", "RP 0 1 1")
    (solution,) = run_nec(deck.replace("RP 0 361 720", "RP 0 1 1"))
    ohms = solution.volts / solution.amperes - 50
    active = verify(run, "nec2").active_reflection
    assert np.isnan(active[2])
    assert np.delete(active, 2) == pytest.approx((ohms - 50) / (ohms + 50), abs=1e-3)


@pytest.mark.parametrize(
    ("before", "after", "grade"),
    [
        ({"peak_sidelobe_db": -30}, {"peak_sidelobe_db": -27.5}, "holds"),
        ({"peak_sidelobe_db": -5}, {"peak_sidelobe_db": -4}, "holds"),
        ({"peak_sidelobe_db": -60}, {"peak_sidelobe_db": -40}, "degraded"),
        ({"outside_level_db": -28}, {"outside_level_db": -5}, "ruined"),
        ({}, {"peak_sidelobe_db": -3}, "ruined"),
        ({"hpbw_deg": 10}, {"pointing_error_deg": -4}, "degraded"),
        ({}, {}, "holds"),
    ],
)
def test_grades(before, after, grade):
    assert judge(Metrics(**before), Metrics(**after))[0] == grade


@pytest.fixture
def against_total(tabulate, wire_fields):
    def check(run, **grid):
        design = run.design
        table = tabulate(lambda u: (run.weights @ wire_fields(design, u))[:, None], **grid)
        results = SolverData(design.layout.positions_m, design.frequency_hz, total=table)
        return verify(run, "imported", results=results)

    return check


@pytest.mark.parametrize("phased", [True, False])
@pytest.mark.parametrize("thetas", [[90], range(0, 181, 3)])
@pytest.mark.parametrize("offset", [0, 40])
def test_a_total_pattern_gives_the_metrics_of_its_source(against_total, phased, thetas, offset):
    design = example("wsn16")
    design = replace(design, layout=Layout(design.layout.positions_m + offset), coupling="dipole")
    run = synthesize(design, "least-squares")
    check = against_total(run, thetas=thetas, phis=range(0, 360, 3), phased=phased)
    assert (check.solver, check.grade, check.coupled.efficiency_db) == ("total", "holds", None)
    for key in ("peak_sidelobe_db", "outside_level_db", "hpbw_deg"):
        assert getattr(check.coupled, key) == pytest.approx(getattr(run.metrics, key), abs=0.05)
    directivity = None if len(thetas) == 1 else pytest.approx(run.metrics.directivity_dbi, abs=0.02)
    assert check.coupled.directivity_dbi == directivity


@pytest.mark.parametrize("elevation", [60, 90])
@pytest.mark.parametrize("phis", [[0, 180], [0, 90, 180, 270]])
@pytest.mark.parametrize("last_theta", [70, 90, 180])
def test_a_cut_of_a_panel_is_compared_in_that_cut(against_total, elevation, phis, last_theta):
    panel = Layout([[x / 2, y * 0.6] for x in range(6) for y in range(3)])
    design = Design(panel, target=Target(0, elevation), coupling="dipole")
    check = against_total(synthesize(design, "uniform"), thetas=range(last_theta + 1), phis=phis)
    assert check.coupled.peak_sidelobe_db == pytest.approx(
        check.designed.peak_sidelobe_db, abs=0.05
    )
    assert check.coupled.peak_sidelobe_db < -8
    assert any("only in the directions" in warning for warning in check.warnings)


@pytest.mark.parametrize(("elevation", "bad_phi"), [(90, 0), (90, 90), (60, 0), (60, 90)])
def test_every_cut_of_a_total_pattern_is_judged(elevation, bad_phi):
    """At 60° the cut at phi 90° misses the beam."""
    panel = Layout([[x / 2, y / 2] for x in range(8) for y in range(8)])
    run = synthesize(Design(panel, target=Target(0, elevation)), "uniform")
    thetas, phis = np.arange(91.0), np.arange(0, 360, 90.0)
    directions = unit_vectors(phis, 90 - thetas[:, None])
    level = np.abs(np.exp(2j * np.pi * directions @ panel.positions_m.T) @ run.weights) / 64
    spur = 0.5 * np.exp(-(((thetas - 70) / 4) ** 2))
    level[:, bad_phi // 90] = np.maximum(level[:, bad_phi // 90], spur)
    table = PatternTable(thetas, phis, level[None], 0 * level[None], phased=False)
    results = SolverData(panel.positions_m, run.design.frequency_hz, total=table)
    check = verify(run, results=results)
    assert check.grade == "ruined" and f" {bad_phi}°" in check.extent.partition("phi")[2]
    assert check.coupled.peak_sidelobe_db == pytest.approx(-6.02, abs=0.02)
    assert "2 cuts" in check.warnings[0]


def test_a_cut_that_misses_the_beam_or_is_coarse_is_pointed_out(against_total):
    run = synthesize(example("wsn32"), "uniform")
    with pytest.raises(InputError, match="leaves out the beam"):
        against_total(run, phis=[90, 270])
    assert any("steps of 10°" in w for w in against_total(run, phis=range(0, 360, 10)).warnings)


def test_results_imported_after_a_run_are_used_only_for_its_array():
    run = synthesize(example("wsn8"), "uniform")
    data = SolverData(
        run.design.layout.positions_m, run.design.frequency_hz, s_matrix=np.eye(8) / 3
    )
    assert verify(run, "imported", results=data).reflected_share == pytest.approx(1 / 9)
    moved = replace(data, positions_m=data.positions_m + 1)
    run = replace(run, design=replace(run.design, solver_data=data))
    assert results_for(run, replace(run.design, solver_data=moved)) is data
    with pytest.raises(InputError, match="stale"):
        verify(run, "imported", results=moved)
    with pytest.raises(InputError, match="no solver 'nec'"):
        verify(run, "nec")


@pytest.fixture
def project(tmp_path):
    run = published()
    save_project(Project(run.design).with_run(run), tmp_path / "a.h5")
    return str(tmp_path / "a.h5")


def test_the_command_prints_a_table_or_json(project, capsys):
    assert not main(["verify", project])
    assert "The pattern is ruined" in capsys.readouterr().out
    assert not main(["verify", project, "--solver", "dipole", "--json"])
    document = json.loads(capsys.readouterr().out)
    assert document["ideal"]["outside_level_db"] == pytest.approx(-23.4, abs=0.05)
    assert document["coupled"]["outside_level_db"] == pytest.approx(2.4, abs=0.15)
    assert main(["verify", project, "--solver", "imported"]) == 2


def test_the_command_compares_with_a_solvers_file(project, in_nec, tmp_path, capsys):
    run = published()
    in_nec(run.design, run.weights)
    assert not main(["verify", project, "--against", str(tmp_path / "own.out"), "--json"])
    coupled = json.loads(capsys.readouterr().out)["coupled"]
    assert coupled["outside_level_db"] == pytest.approx(2.4, abs=0.1)
