"""A folder of element patterns as a whole design, and whose pattern a total pattern is."""

import csv
import io
import json
import shutil
import subprocess
import tarfile
from dataclasses import replace

import numpy as np
import pytest

from beamstudio import (
    Design,
    Element,
    InputError,
    Layout,
    Project,
    Target,
    example,
    export,
    import_solver_data,
    load_project,
    read_pattern,
    read_solver_array,
    save_project,
    synthesize,
    verify,
)
from beamstudio.cli.main import main
from beamstudio.engine.verifying import verify_all
from beamstudio.io.report import render_report
from beamstudio.io.solver_files import archives
from beamstudio.model.progress import silent
from tests.solver_files.writers import basis, dipole_field, ffd_text, long_report, touchstone_text

THETAS, PHIS = np.arange(0, 181, 10), np.arange(0, 361, 10)
NAMES = [f"A[{column},{row}]patch:1" for column in (1, 2) for row in (1, 2, 3)]
PLACES = 0.05 * np.array([[column, row, 0] for column in (0, 1) for row in (0, 1, 2)])


def huygens(facing, moment):
    """r E for one watt at an efficiency of 0.8, so a realised gain of 2.4 at the peak."""
    radial, *across = basis(THETAS, PHIS)
    vector = moment + np.cross(np.cross(facing, moment), radial)
    return np.sqrt(2.4 * 59.958) / 2 * np.stack([(u * vector).sum(-1) for u in across], -1) + 0j


@pytest.fixture
def panel(write):
    def make(places=PLACES, facing=(0, 0, 1), moment=(1, 0, 0), hertz=(3e9,), signs=(1,) * 6):
        field = huygens(np.array(facing), np.array(moment))
        index = "Source Name   File Name   X   Y   Z\n"
        for number, (name, place) in enumerate(zip(NAMES, places, strict=True), 1):
            write(
                f"panel/e_{number}.ffd",
                ffd_text(THETAS, PHIS, dict.fromkeys(hertz, signs[number - 1] * field)),
            )
            index += f"{name} e_{number} {' '.join(map(str, place))}\n"
        return write("panel/e.txt", index).parent

    return make


@pytest.mark.parametrize(
    ("order", "facing", "moment", "target"),
    [
        ([0, 1, 2], (0, 0, 1), (1, 0, 0), Target(0, 90)),
        ([0, 1, 2], (0, 0, -1), (0, 1, 0), Target(0, -90)),
        ([2, 0, 1], (-1, 0, 0), (0, 0, 1), Target(180, 0)),
        ([0, 2, 1], (0, 1, 0), (0, 0, 1), Target(90, 0)),
    ],
)
def test_a_folder_gives_the_whole_design_with_its_beam_at_broadside(
    panel, order, facing, moment, target
):
    design, _ = read_solver_array(panel(PLACES[:, order], facing, moment))
    assert (design.frequency_hz, design.target, design.coupling) == (3e9, target, "imported")
    assert design.layout.ids == tuple(NAMES)
    assert design.layout.positions_m == pytest.approx(PLACES[:, order])
    gain = synthesize(design, "uniform").metrics.gain_dbi
    assert gain == pytest.approx(10 * np.log10(2.4 * 6), abs=1e-3)


@pytest.mark.parametrize("form", ["zip", "gztar", "xztar", "archive in a folder", "in a folder"])
def test_it_may_be_packed_or_lie_deeper(panel, tmp_path, form):
    folder, outer = panel(), tmp_path / "sent"
    if form == "in a folder":
        path = shutil.copytree(folder, outer / "panel").parent
    else:
        kind = "zip" if " " in form else form
        path = shutil.make_archive(outer / "panel", kind, tmp_path, "panel")
        (outer / "README.txt").write_text("Solved on Monday.")
    assert read_solver_array(outer if " " in form else path)[0] == read_solver_array(folder)[0]


def test_an_archive_is_kept_within_its_folder_and_its_limit(panel, tmp_path, monkeypatch):
    with tarfile.open(tmp_path / "odd.tar", "w") as tar:
        for name in ("../out.txt", str(tmp_path / "absolute.txt")):
            member = tarfile.TarInfo(name)
            member.size = 1
            tar.addfile(member, io.BytesIO(b"x"))
    with archives.unpacked(tmp_path / "odd.tar") as folder:
        top = next(p for p in (folder, *folder.parents) if p.name == "odd.tar")
        assert sorted(p.name for p in top.rglob("*.txt")) == ["absolute.txt", "out.txt"]
    assert not (tmp_path / "absolute.txt").exists()
    packed = shutil.make_archive(tmp_path / "big", "gztar", panel())
    (tmp_path / "cut.tgz").write_bytes((tmp_path / "big.tar.gz").read_bytes()[:900])
    with pytest.raises(InputError, match=r"cut\.tgz cannot be unpacked"):
        read_solver_array(tmp_path / "cut.tgz")
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="Unpack it"):
        read_solver_array(packed)


def test_the_middle_frequency_is_read_unless_another_is_asked_for(panel):
    folder = panel(hertz=(2.9e9, 3e9, 3.2e9))
    design, notes = read_solver_array(folder)
    assert design.frequency_hz == 3e9 and "3 frequencies" in notes[-1]
    assert read_solver_array(folder, 3.2e9)[0].frequency_hz == 3.2e9
    with pytest.raises(InputError, match="design is at 4 GHz"):
        read_solver_array(folder, 4e9)


def test_what_a_folder_lacks_is_named(panel, tmp_path):
    with pytest.raises(InputError, match=r"e_1\.ffd.*frequency"):
        read_solver_array(panel(hertz=(None,)))
    with pytest.raises(InputError, match=r"e\.txt.*each port's place"):
        read_solver_array(folder := panel(0 * PLACES))
    (folder / "e.txt").unlink()
    with pytest.raises(InputError, match="index of element patterns"):
        read_solver_array(folder)


def test_the_command_line_runs_a_folder_and_exports_to_its_ports(panel, command, tmp_path):
    panel()
    run = command("run panel --method taper --theta -20 --phi 90 --port-power 500mW -o p.h5")
    assert (run["target"]["azimuth_deg"], run["target"]["elevation_deg"]) == (-90, 70)
    assert command(f"show p.h5 --run {run['id']}")["metrics"] == run["metrics"]
    export(load_project("p.h5"), "hfss-sources", "sources.csv")
    rows = list(csv.reader((tmp_path / "sources.csv").read_text().splitlines()))[1:]
    assert [row[0] for row in rows] == NAMES
    watts = sum(float(row[1].removesuffix("W")) for row in rows)
    assert run["metrics"]["eirp_dbw"] == pytest.approx(
        run["metrics"]["gain_dbi"] + 10 * np.log10(watts)
    )
    assert main(["run", "panel", "--theta", "10", "--elevation", "80"]) == 2


def test_the_real_panel(shared):
    design, _ = read_solver_array(shared / "hfss-panel")
    assert (len(design.layout), design.frequency_hz, design.target) == (64, 3.5e9, Target(0, 90))
    for theta, level, gain in ((0, -13.20, 22.76), (30, -12.72, 22.15)):
        steered = design.with_beam(target=Target.from_theta_phi(theta, 90))
        metrics = synthesize(steered, "uniform").metrics
        assert (metrics.peak_sidelobe_db, metrics.gain_dbi) == pytest.approx(
            (level, gain), abs=0.01
        )


@pytest.fixture
def two_runs(tmp_path):
    project = Project(example("wsn8"))
    for method in ("taper", "uniform"):
        project = project.with_run(synthesize(project.design, method))
    save_project(project, tmp_path / "p.h5")
    return project


def test_the_output_of_nec_verifies_only_the_run_that_it_was_solved_for(two_runs, command, capsys):
    nec2c = shutil.which("nec2c") or pytest.skip("nec2c is not installed")
    export(two_runs, "nec", "a.nec", run="taper")
    subprocess.run([nec2c, "-ia.nec", "-oa.out"], check=True)
    command("import p.h5 a.out")
    assert command("verify p.h5 --run taper --solver imported")["solver"] == "total"
    for solver in ("total", "imported"):
        assert main(["verify", "p.h5", "--run", "uniform", "--solver", solver]) == 2
        assert "other weights" in capsys.readouterr().err
    assert main(["verify", "p.h5", "--run", "uniform", "--against", "a.out"]) == 2
    assert "other weights" in capsys.readouterr().err
    assert command("verify p.h5 --run taper --against a.out")["solver"] == "total"
    assert "not the weights" in json.dumps(command("import p.h5 a.out --run uniform"))
    assert command("verify p.h5 --run uniform")["solver"] == "dipole"
    assert command("verify p.h5 --run taper")["solver"] == "total"


def test_any_other_total_pattern_belongs_to_the_run_that_is_named(two_runs, command, write):
    hertz = two_runs.design.frequency_hz
    path = write("total.csv", long_report(THETAS, PHIS, {hertz: dipole_field(THETAS, PHIS)}))
    for flag, owner, other in (("", "uniform", "taper"), ("--run taper", "taper", "uniform")):
        command(f"import p.h5 total.csv {flag}")
        results = load_project("p.h5").design.solver_data
        copy = replace(two_runs.run(owner), weights=1j * two_runs.run(owner).weights)
        assert verify(copy, "total", results=results).solver == "total"
        with pytest.raises(InputError, match="other weights"):
            verify(two_runs.run(other), "total", results=results)
    unowned = import_solver_data(two_runs.design, path)[0].solver_data
    assert verify(two_runs.run("taper"), "total", results=unowned).solver == "total"


def test_a_folder_is_verified_with_its_own_patterns_and_feeds(panel, command):
    plain = verify(synthesize(read_solver_array(panel())[0], "uniform"))
    panel(signs=(1, -1, 1, -1, 1, 1))
    command("run panel --method uniform -o p.h5")
    check = command("verify p.h5")
    assert (check["solver"], check["grade"]) == ("imported", "holds")
    assert check["ideal"]["directivity_dbi"] == pytest.approx(plain.ideal.directivity_dbi)
    assert check["ideal"]["efficiency_db"] == pytest.approx(0, abs=1e-9)
    assert "other hardware" in " ".join(command("verify p.h5 --solver dipole")["warnings"])
    project = load_project("p.h5")
    assert verify(project.run()).solver == "imported"
    report = render_report(project, project.run())
    assert "The pattern holds" in report and "dipoles" not in report
    ideal = verify_all(project.run(), ["imported"], None, "auto", silent).picture.curves[0]
    assert ideal.levels_db.max() == pytest.approx(0, abs=1e-6)


def test_results_imported_after_a_run_judge_it_until_they_are_stale(panel):
    design = read_solver_array(panel())[0]
    bare = replace(design, coupling="none", solver_data=None)
    assert verify(synthesize(bare, "uniform"), results=design.solver_data).solver == "imported"
    retuned = synthesize(replace(bare, frequency_hz=3.1e9), "uniform")
    assert verify(retuned, results=design.solver_data).solver == "dipole"


def sources_text(names):
    return "Source,Magnitude,Phase\n" + "".join(f"{name},1W,10deg\n" for name in names)


STRAYS = {
    "element.s1p": touchstone_text({3e9: np.array([[0.1]])}),
    "array.s6p": touchstone_text({9e9: 0.1 * np.eye(6)}),
    "fewer.csv": sources_text(["P1:1", "P2:1"]),
    "as many.csv": sources_text([f"Horn{number}:1" for number in range(6)]),
    "e_1 - Copy.ffd": ffd_text(THETAS, PHIS, {3e9: dipole_field(THETAS, PHIS)}),
    "Copy of E_12.ffd": ffd_text(THETAS, PHIS, {3e9: dipole_field(THETAS, PHIS)}),
    "spare.ffd": ffd_text(THETAS, PHIS, {3e9: huygens(np.eye(3)[2], np.eye(3)[0])}),
    "gain.csv": long_report(THETAS, PHIS, {9e9: dipole_field(THETAS, PHIS)}),
    "solver.out": "binary\0\0\1\2data",
}


@pytest.mark.parametrize("name", STRAYS)
def test_an_unrelated_file_is_left_out_with_a_note(panel, write, name):
    clean = read_solver_array(folder := panel())[0]
    write(f"panel/{name}", STRAYS[name])
    design, notes = read_solver_array(folder)
    assert design == clean
    assert any(name in note and "left out" in note for note in notes)


def test_the_files_that_fit_are_read_from_among_strays(panel, write):
    folder = panel()
    for name, text in STRAYS.items():
        write(f"panel/{name}", text)
    write("panel/good.s6p", touchstone_text({3e9: 0.2 * np.eye(6)}))
    write("panel/good.csv", sources_text([f'"{name}"' for name in NAMES]))
    write("panel/total.ffd", STRAYS["e_1 - Copy.ffd"])
    design = read_solver_array(folder)[0]
    assert design.solver_data.s_matrix == pytest.approx(0.2 * np.eye(6))
    assert design.solver_data.total.source == "total.ffd" and design.layout.phased
    with pytest.raises(InputError, match=r"element\.s1p"):
        import_solver_data(design, [folder, folder / "element.s1p"])
    with pytest.raises(InputError, match=r"element\.s1p"):
        import_solver_data(design, write("alone/element.s1p", STRAYS["element.s1p"]).parent)


def test_file_names_may_differ_from_the_index_in_case(panel):
    clean = read_solver_array(folder := panel())[0]
    (folder / "e_1.ffd").rename(folder / "E_1.FFD")
    assert read_solver_array(folder)[0] == clean


def test_a_folder_of_several_exports_names_them(panel, write, tmp_path):
    parent = write("both/pictures/notes.txt", "Solved on Monday.").parents[1]
    shutil.copytree(folder := panel(), parent / "v1")
    assert read_solver_array(parent)[0] == read_solver_array(folder)[0]
    shutil.copytree(folder, parent / "v2" / "ffd_data")
    with pytest.raises(InputError, match=r"holds v1(,| and) v2\. Choose"):
        read_solver_array(parent)


@pytest.mark.parametrize(
    ("name", "writer", "stated", "asked"),
    [
        ("e.ffd", ffd_text, 3e9, None),
        ("e.csv", long_report, 3e9, None),
        ("e.ffd", ffd_text, None, 3e9),
    ],
)
def test_an_element_warns_away_from_its_frequency(write, tmp_path, name, writer, stated, asked):
    path = write(name, writer(THETAS, PHIS, {stated: dipole_field(THETAS, PHIS)}))
    design = Design(
        Layout(PLACES), 3e9, element=Element("imported"), element_pattern=read_pattern(path, asked)
    )
    save_project(Project(design), tmp_path / "p.h5")
    for hertz, warned in ((3e9, False), (3.002e9, False), (6e9, True)):
        retuned = load_project(tmp_path / "p.h5").design.with_beam(frequency_hz=hertz)
        assert ("is for 3 GHz" in " ".join(synthesize(retuned, "uniform").warnings)) == warned


def test_a_damaged_export_is_refused_with_the_cause(panel, write):
    folder = panel()
    write("panel/e_1.ffd", "")
    with pytest.raises(InputError, match=r"e_1\.ffd: It is empty"):
        read_solver_array(folder)
    write("panel/e.txt", "")
    with pytest.raises(InputError, match=r"Empty.*e\.txt"):
        read_solver_array(folder)


def test_a_port_without_an_incident_power_is_named(panel, write):
    folder = panel()
    (folder / "e.txt").unlink(missing_ok=True)
    ports = {
        name: {
            "file_name": f"e_{row + 1}",
            "location": list(map(float, PLACES[row])),
            "incident_power": {"3GHz": 0.5 if row else None},
        }
        for row, name in enumerate(NAMES)
    }
    write("panel/e.json", json.dumps({"element_pattern": ports}))
    assert any("but not of 'A[1,1]" in note for note in read_solver_array(folder)[1])
