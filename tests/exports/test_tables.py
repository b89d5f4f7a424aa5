import csv
import io
import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio.cli.main import main
from beamstudio.io.exports import FORMATS, export, render_export
from beamstudio.io.layouts import read_layout
from beamstudio.io.project_file import load_project, save_project
from beamstudio.io.solver_files import import_solver_data, read_pattern
from beamstudio.methods.synthesis import synthesize
from beamstudio.model.design import Design
from beamstudio.model.element import Element
from beamstudio.model.errors import Cancelled, InputError
from beamstudio.model.layout import Layout
from beamstudio.model.project import Project
from beamstudio.model.target import Target, unit_vectors

FORMULAS = ["=1+1", "+SUM(A1)", "-x", "@cmd", "'=kept"]
AWKWARD = ["a;=1", 'say "hi", ok', "Ünï 天线", "# five", "007"]


def columns(text):
    return np.genfromtxt(io.StringIO(text), delimiter=",", names=True)


@given(
    st.lists(
        st.tuples(*[st.floats(-1e6, 1e6)] * 3, st.complex_numbers(max_magnitude=1), st.booleans()),
        min_size=1,
        max_size=6,
    )
)
def test_csv_imports_back_without_loss(unmeasured, tmp_path, rows):
    *place, weights, enabled = map(np.array, zip(*rows, strict=True))
    layout = Layout(np.transpose(place), enabled=enabled, weights=weights)
    export(unmeasured(Design(layout), weights), "csv", tmp_path / "nodes.csv")
    assert read_layout(tmp_path / "nodes.csv").layout == layout


@pytest.mark.parametrize("ids", [FORMULAS, AWKWARD])
@pytest.mark.parametrize("format", ["csv", "geometry"])
def test_ids_stay_text_and_come_back(renamed, tmp_path, format, ids):
    path = tmp_path / "узлы é.csv"
    export(renamed(ids), format, path)
    for delimiter in ",;":
        rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), delimiter=delimiter)
        assert not any(cell.startswith(("=", "+", "@", "-x")) for row in rows for cell in row)
    assert read_layout(path).layout.ids == tuple(ids)


def test_headers_and_polar_columns(project):
    text = render_export(project, "csv").text
    assert text.startswith("id,x_m,y_m,z_m,enabled,amplitude,phase_deg,real,imag\n")
    table = columns(text)
    polar = table["amplitude"] * np.exp(1j * np.radians(table["phase_deg"]))
    assert np.allclose(polar, project.run().weights, rtol=0, atol=1e-15)
    assert list(table["enabled"]) == [1, 1, 1, 0, 1]
    bare = replace(project, runs=())
    assert render_export(bare, "geometry").text.startswith("id,x_m,y_m,z_m,enabled\n1,0.0,")
    with pytest.raises(InputError, match="no run"):
        render_export(bare, "csv")


@pytest.mark.parametrize("directions", ["azimuth", "elevation", "sphere"])
def test_the_pattern_is_the_brute_force_sum_and_reads_back(project, tmp_path, directions):
    path = tmp_path / "pattern.csv"
    export(project, "pattern", path, options={"directions": directions, "step_deg": 5})
    table = columns(path.read_text())

    def field(azimuth, elevation):
        paths = unit_vectors(azimuth, elevation) @ project.design.layout.positions_m.T
        return np.exp(2j * np.pi * paths / project.design.wavelength_m) @ project.run().weights

    written = 10 ** (table["level_db"] / 20) * np.exp(1j * np.radians(table["phase_deg"]))
    assert np.allclose(
        written, field(table["azimuth_deg"], table["elevation_deg"]) / 2.6, atol=1e-4
    )
    back = read_pattern(path)
    expected = np.abs(field(back.phi_deg, 90 - back.theta_deg[:, None])) / 2.6
    assert np.allclose(np.abs(back.e_theta[0]), expected, atol=1e-4)


def test_a_half_wavelength_line_has_the_directivity_of_its_count():
    design = Design(Layout(np.outer(np.arange(8), [0, 0.5, 0])), target=Target(30, 0))
    project = Project(design).with_run(synthesize(design, "uniform"))
    table = columns(render_export(project, "pattern").text)
    on_target = table[table["azimuth_deg"] == 30][0]
    assert on_target["directivity_dbi"] == pytest.approx(10 * np.log10(8), abs=1e-3)
    with pytest.raises(InputError, match="limit is 2,000,000"):
        render_export(project, "pattern", options={"directions": "sphere", "step_deg": 0.01})


def test_the_cst_macro_has_amplitudes_and_names_stay_remarks(renamed, tmp_path):
    project = renamed(["a _", 'b"\nKill "x"', "ü", "d\rEnd Sub", "e"], 'run" : Kill "x\n_')
    export(project, "cst", tmp_path / "weights.bas", options={"ports": "5,4,3,2,1"})
    lines = (tmp_path / "weights.bas").read_text(encoding="ascii").splitlines()
    assert not any(line.endswith("_") for line in lines)
    code = [bare for line in lines if (bare := line.partition("'")[0].strip())]
    assert len(code) == 14 and code[5] == '.SetLabel "run_Kill_x"'
    pattern = r'\.SetExcitationValues "port", (\d), 1, ([\d.]+), ([-\d.]+)'
    port, amplitude, phase = np.array(re.findall(pattern, "\n".join(code)), float).T
    assert list(port) == [5, 4, 3, 2, 1]
    assert np.allclose(amplitude * np.exp(1j * np.radians(phase)), project.run().weights)


def test_cst_gives_a_table_for_a_csv_file(project, tmp_path):
    export(project, "cst", tmp_path / "weights.CSV")
    table = columns((tmp_path / "weights.CSV").read_text())
    assert np.allclose(table["amplitude"], [1, 0.5, 0.8, 0, 0.3])


@pytest.mark.parametrize("ids", [AWKWARD, ["P2", "P1", "P3", "P5", "P4"], "54321"])
@pytest.mark.parametrize("options", [{}, {"solution": "terminal"}, {"port_pattern": "A[1,{n}]"}])
def test_the_sources_file_imports_back(renamed, tmp_path, ids, options):
    project = renamed(ids)
    export(project, "hfss-sources", tmp_path / "sources.csv", options=options)
    design, _ = import_solver_data(project.design, tmp_path / "sources.csv")
    assert np.allclose(design.layout.weights, project.run().weights, rtol=0, atol=1e-10)


def test_a_failed_export_leaves_the_old_file(project, tmp_path, monkeypatch):
    path = tmp_path / "out" / "pattern.csv"
    with pytest.raises(InputError, match="Cannot write"):
        export(project, "csv", path)
    path.parent.mkdir()
    path.write_text("old")

    def cancel(_):
        raise Cancelled

    def full_disk(_):
        raise OSError(28, "No space left on device")

    with pytest.raises(Cancelled):
        export(project, "pattern", path, progress=cancel)
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space"):
        export(project, "csv", path)
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("format", FORMATS)
def test_the_command_writes_every_format(project, tmp_path, capsys, format):
    saved, output = tmp_path / "проект.h5", tmp_path / f"输出{FORMATS[format].suffix}"
    save_project(project.with_run(synthesize(project.design, "uniform")), saved)
    assert (
        main(["export", str(saved), "--format", format, "-o", str(output), "--run", "given"]) == 0
    )
    assert FORMATS[format].next_step in capsys.readouterr().out
    if format != "report":
        assert output.read_bytes() == render_export(project, format).text.encode()
    assert main(["formats", format]) == 0


def test_the_command_refuses_to_replace_a_project(project, tmp_path, capsys):
    saved = tmp_path / "project"
    save_project(project, saved)
    assert main(["export", str(saved), "--format", "csv", "-o", str(saved)]) == 2
    assert main(["export", str(saved), "--format", "hfs", "-o", str(tmp_path / "a")]) == 2
    assert "Did you mean 'hfss'" in capsys.readouterr().err
    assert load_project(saved) == project


def test_an_elevation_cut_goes_round_from_the_far_horizon_in_whole_steps(project):
    options = {"directions": "elevation", "step_deg": 15}
    table = columns(render_export(project, "pattern", options=options).text)
    written = unit_vectors(table["azimuth_deg"], table["elevation_deg"])
    assert np.allclose(written, unit_vectors(35, np.arange(-180, 180, 15)), atol=1e-6)


def test_the_pattern_s_level_holds_both_polarisations():
    layout = Layout([[0, 0, 0], [0.3, 0.1, 0]], orientations_deg=[[0, 0, 0], [0, 60, 0]])
    design = Design(layout, target=Target(80), element=Element("short-dipole", "z"))
    run = synthesize(design, "uniform")
    options = {"directions": "sphere", "step_deg": 15}
    table = columns(render_export(Project(design, (run,)), "pattern", options=options).text)
    u = unit_vectors(table["azimuth_deg"], table["elevation_deg"])
    waves = np.exp(2j * np.pi * u @ layout.positions_m.T / design.wavelength_m) * run.weights
    moment = waves @ np.array([[0, 0, 1], [np.sqrt(3) / 2, 0, 0.5]])
    power = np.sum(np.abs(np.cross(u, moment)) ** 2, axis=1)
    assert np.ptp(table["level_db"] - 10 * np.log10(power)) < 1e-3
