"""The figures that lead a result are those that the pattern shows."""

import numpy as np
import pytest

from beamstudio import (
    Design,
    Element,
    Layout,
    Project,
    Target,
    generate_layout,
    load_project,
    read_layout,
    synthesize,
    verify,
)
from beamstudio.cli.main import main
from beamstudio.io.report import render_report
from tests.pattern import brute_force as brute

LINE = "run generate:line,count=16"


def printed(capsys, line):
    assert main(line.split()) == 0
    return capsys.readouterr().out.splitlines()


def test_sidelobe_gain_beamwidth_and_verdict_come_first(capsys):
    lines = printed(capsys, f"{LINE} --sidelobe 30")
    labels = [line.split("  ")[0] for line in lines[:4]]
    assert labels == ["Peak sidelobe", "Gain", "Beamwidth", "Specification"]
    assert "-30.00 dB" in lines[0]
    assert "Met" in lines[3]


def test_a_figure_for_one_cut_says_so_beside_what_it_leaves_out(capsys):
    lines = printed(capsys, "run example:wsn16-published --method given --sidelobe -30")
    assert lines[0].startswith("Peak sidelobe, one cut")
    assert lines[1].startswith("Off this cut")
    assert lines[4].endswith("on this cut only")


def test_a_miss_exits_with_0_and_an_impossible_level_with_2(command, capsys):
    result = command(f"{LINE} --method uniform --sidelobe -30")
    assert (result["met"], round(result["margin_db"], 2)) == (False, -16.85)
    assert command(f"{LINE} --method uniform")["met"] is None
    assert main(["run", "example:wsn8", "--sidelobe", "-30"]) == 2
    assert "best" in capsys.readouterr().err


def test_the_level_is_saved_and_reported_and_can_be_taken_off(command):
    command(f"{LINE} --method uniform --sidelobe -30 -o a.h5")
    assert command("show a.h5")["met"] is False
    assert command("run a.h5 --method taper")["met"] is True
    assert command("run a.h5 --method taper --sidelobe none")["met"] is None
    project = load_project("a.h5")
    assert "Missed by 16.85 dB" in render_report(project, project.run())


def test_a_main_lobe_may_differ_in_the_two_planes(command):
    panel = "run generate:grid,columns=4,rows=8 --elevation 90"
    command(f"{panel} --main-lobe 40,80 -o a.h5")
    run = load_project("a.h5").run()
    assert (run.design.main_lobe_deg, run.design.main_lobe_elevation_deg) == (40, 80)
    swapped = command(f"{panel} --main-lobe 80,40")
    assert run.metrics.peak_sidelobe_db < swapped["metrics"]["outside_level_db"] - 10


def test_a_long_thin_panel_is_a_panel(command):
    result = command("run generate:grid,columns=32,rows=4 --elevation 90 --method uniform")
    four = brute.power(
        np.outer(np.arange(4) / 2, [0, 1, 0]), np.ones(4), brute.towards(np.arange(3e3, 9e3) / 100)
    )
    assert result["metrics"]["peak_sidelobe_db"] == pytest.approx(
        brute.db(four.max() / 16), abs=0.01
    )
    assert not result["one_cut"]


def test_two_layers_have_no_mirror_image_unless_they_stand_on_the_ground():
    places = np.indices((4, 4, 2)).reshape(3, -1).T * [0.5, 0.5, 0.15]
    free, grounded = (
        synthesize(Design(Layout(places), target=Target(0, 90), region=region), "uniform")
        for region in ("auto", "hemisphere")
    )
    behind_db = brute.db(np.cos(2 * np.pi * 0.15) ** 2)
    assert free.metrics.peak_sidelobe_db == pytest.approx(behind_db, abs=0.01)
    assert grounded.metrics.peak_sidelobe_db < -10
    assert grounded.metrics.excluded_level_db == pytest.approx(behind_db, abs=0.01)


def test_an_elements_back_lobe_stands_beside_the_sidelobe(shared, command):
    faults = shared / "faults"
    metrics = command(
        f"run {faults}/panel.csv --frequency 5.2GHz --elevation 90 --method uniform "
        f"--element {faults}/element_back_lobe.csv"
    )["metrics"]
    assert metrics["peak_sidelobe_db"] == pytest.approx(-14.07, abs=0.01)
    assert metrics["excluded_level_db"] == pytest.approx(-9.12, abs=0.01)


def test_a_line_of_facing_elements_peaks_off_the_plane_of_its_beam(command):
    result = command(
        "run example:line20 --element cosine --element-axis z --elevation 30 --region sphere "
        "--method uniform"
    )
    metrics = result["metrics"]
    assert metrics["pointing_error_deg"] == pytest.approx(60, abs=0.01)
    assert metrics["directivity_dbi"] - metrics["gain_dbi"] == pytest.approx(6.02, abs=0.01)
    assert "peaks at" in result["warnings"][0]


def test_a_pencil_beam_does_not_pass_for_a_flat_top(command):
    result = command(f"{LINE} --method uniform --shape flat-top,-25,25,3")
    assert result["metrics"]["peak_sidelobe_db"] == pytest.approx(-13.15, abs=0.01)
    assert result["met"] is False


def test_a_ledge_above_the_sidelobes_is_named():
    layout = generate_layout("line", {"count": 32})
    broad = np.exp(-((np.arange(32) - 15.5) ** 2))
    narrow = np.exp(-((np.arange(32) - 15.5) ** 2) / 50)
    design = Design(Layout(layout.positions_m, weights=narrow + broad))
    (warning,) = synthesize(design, "given").warnings
    assert "levels off" in warning


@pytest.mark.parametrize(("azimuth", "elevation"), [(30, 66), (0, 60), (-120, 45), (90, 90)])
def test_given_weights_are_measured_where_they_point(command, azimuth, elevation):
    places = generate_layout("grid", {"columns": 6, "rows": 6}).positions_m
    weights = brute.manifold(places, brute.towards(azimuth, elevation)).conj()
    columns = np.column_stack([places, weights.real, weights.imag])
    np.savetxt("steered.csv", columns, delimiter=",", header="x,y,z,re,im", comments="")
    result = command("run steered.csv --wavelength 1 --method given -o a.h5")
    found = load_project("a.h5").design.target.direction
    assert found == pytest.approx(brute.towards(azimuth, elevation), abs=1e-4)
    assert result["metrics"]["efficiency_db"] == pytest.approx(0, abs=1e-4)
    if elevation < 90:
        kept = command("run steered.csv --wavelength 1 --method given --azimuth 0")
        assert kept["target"]["elevation_deg"] == 0


def test_given_weights_find_their_beam_from_an_element_that_faces_up(command):
    command("run generate:grid,columns=4,rows=4 --theta 20 --method uniform -o a.h5")
    assert main(["export", "a.h5", "--format", "csv", "-o", "w.csv"]) == 0
    design = Design(read_layout("w.csv").layout, element=Element("cosine", axis="z"))
    assert synthesize(design, "given").design.target.elevation_deg == pytest.approx(70, abs=0.01)


def test_a_report_does_not_grade_another_element_as_dipoles():
    design = Design(generate_layout("line", {"count": 4}), element=Element("cosine"))
    run = synthesize(design, "uniform")
    assert "not of this element" in render_report(Project(design).with_run(run), run)
    assert "not coupling alone" in verify(run).verdict
