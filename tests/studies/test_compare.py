import numpy as np
import pytest

from beamstudio import Design, example, generate_layout, run_study, synthesize
from beamstudio.studies.compared_methods import read_method, spell_method


def test_methods_give_the_runs_that_synthesis_gives():
    design, methods = example("wsn16"), ["uniform", "ga population=8 generations=4", "uniform"]
    study = run_study(design, "compare", {"methods": methods}, seed=3)
    assert [run.name for run in study.runs] == [*methods[:2], "uniform (2)"]
    alone = synthesize(design, "ga", {"population": 8, "generations": 4}, seed=3)
    np.testing.assert_array_equal(study.runs[1].weights, alone.weights)
    np.testing.assert_array_equal(study.figure("Amplitudes").curves[1].y, np.abs(alone.weights))
    np.testing.assert_array_equal(study.figure("Convergence").curves[0].y, alone.history)
    assert study.table().rows()[0]["total_amplitude"] == pytest.approx(16)


def test_ccdf_of_two_nodes_matches_the_closed_form():
    run = synthesize(Design(generate_layout("line", {"count": 2})), "uniform")
    (curve,) = run_study(run, "compare").figure("CCDF").curves
    reach = np.arcsin(2 / np.pi * np.arccos(np.minimum(10 ** (curve.x / 20), 1)))
    np.testing.assert_allclose(curve.y, 100 * reach / (np.pi / 2), atol=0.1)


def test_runs_of_different_arrays_compare_and_are_not_made_again():
    runs = [synthesize(example(name), "uniform") for name in ("wsn8", "sunflower64")]
    study = run_study(runs, "compare")
    assert study.runs == () and [row["active_nodes"] for row in study.table().rows()] == [8, 64]


def test_no_window_beats_chebyshev_at_its_own_width():
    rows = run_study(example("line20"), "windows", {"cycles": 1000}, workers=1).table().rows()
    for row in rows:
        assert row["hpbw_deg"] - 0.02 < row["chebyshev_hpbw_deg"] <= row["hpbw_deg"] + 1e-4
        assert row["damping_hpbw_deg"] <= row["hpbw_deg"] + 1e-4
        assert row["chebyshev_db"] <= min(row["peak_sidelobe_db"], row["damping_db"]) + 0.06
    triangular = next(row for row in rows if row["window"] == "triangular")
    assert triangular["damping_db"] == pytest.approx(-32.32, abs=1)  # the paper's table 1


def test_settings_survive_being_spelled():
    text = spell_method("optimal", {"min_efficiency_db": None, "control": "complex"})
    contender = read_method(text, example("wsn8"))
    assert (contender.method, contender.settings) == (
        "optimal",
        {"min_efficiency_db": "none", "control": "complex"},
    )
