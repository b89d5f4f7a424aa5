import subprocess
import sys

import numpy as np
import pytest

import beamstudio
from beamstudio.cli.main import main
from tests.pattern import brute_force as brute


def test_run_reports_what_the_api_computes_and_show_repeats_it(command):
    first = command("run example:wsn16 --method least-squares --azimuth -35deg -o p.h5")
    assert {
        "positions_m",
        "weights",
        "method",
        "settings",
        "seed",
        "seconds",
        "metrics",
        "warnings",
    } <= set(first)
    design = beamstudio.Design(beamstudio.example("wsn16").layout, target=beamstudio.Target(-35))
    weights = beamstudio.synthesize(design, "least-squares").weights
    np.testing.assert_array_equal(np.array(first["weights"]) @ [1, 1j], weights)
    second = command("run p.h5 --set min_efficiency_db=6 --seed 4 -o p.h5")
    assert (second["method"], second["settings"]["min_efficiency_db"]) == ("optimal", -6)
    assert command("show p.h5") == second | {"runs": ["least-squares", "optimal"]}
    assert command("show p.h5 --run least-squares --optimum")["above_optimum_db"] > 5


def test_writing_to_an_existing_project_loses_none_of_its_runs(command):
    for name in ("wsn8", "wsn16"):
        command(f"run example:{name} --method uniform -o p.h5")
    assert len(command("show p.h5 --run uniform")["weights"]) == 8
    assert len(command("show p.h5")["weights"]) == 16


def test_a_layout_file_with_flags(command, tmp_path):
    (tmp_path / "l.csv").write_text("x,y\n" + "".join(f"0,{50 * n}\n" for n in range(9)))
    result = command("run l.csv --unit mm --wavelength 0.1 --off 9 --method uniform")
    assert result["positions_m"][8] == [0, 0.4, 0]
    assert result["weights"][8] == [0, 0]
    assert result["metrics"]["peak_sidelobe_db"] == pytest.approx(-12.797, abs=0.001)
    assert "wavelength of 1 m is assumed" in " ".join(
        command("run l.csv --method uniform")["warnings"]
    )


def test_demands_and_generators_on_the_command_line(command):
    result = command("run generate:disk,count=30,seed=2 --null -70,0,55 --mask 100,140,-30")
    weights = np.array(result["weights"]) @ [1, 1j]
    levels = brute.power(np.array(result["positions_m"]), weights, brute.towards([0, -70, 120]))
    assert (brute.db(levels[1:] / levels[0]) <= [-55, -30]).all()


def test_methods_are_listed_with_the_default_first(command):
    methods = command("methods")
    assert methods[0]["name"] == "optimal"
    assert methods[0]["settings"]["min_efficiency_db"]["default"] == -3


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run example:wsn61", "Did you mean 'wsn6"),
        ("run absent.csv", "absent.csv"),
        ("run example:wsn8 --method optimum", "Did you mean 'optimal'"),
        ("run example:wsn8 --set control", "KEY=VALUE"),
        ("run example:wsn8 --set control=both", "not one of complex, amplitude"),
        ("run example:wsn8 --elevation 91", "--elevation: 91 is above"),
        ("run example:wsn8 --frequency 0", "--frequency must be above zero"),
        ("run example:wsn8 --frequency fast", "--frequency: 'fast'"),
        ("run example:wsn8 --seed -1", "seed"),
        ("run example:wsn8 --method given", "no weights"),
        ("run example:wsn8 --off 1,2,3,4,5,6,7,8", "No node is switched on"),
        ("run example:wsn8 --mask 1,2", "--mask 1,2"),
        ("run example:wsn8 --coupling much", "neither a file nor one of"),
        ("run example:wsn8 --colour red", "unrecognized"),
        ("metods", "Did you mean 'beamstudio methods'"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(capsys, line, cause):
    assert main(line.split()) == 2
    printed = capsys.readouterr()
    assert not printed.out
    assert printed.err.count("\n") == 1
    assert cause in printed.err


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("from beamstudio import *", "PySide6"),
        (
            "from beamstudio.cli.main import main\ntry: main(['--help'])\nexcept SystemExit: pass",
            "scipy",
        ),
    ],
)
def test_heavy_libraries_load_only_when_needed(code, absent):
    check = f"{code}\nimport sys\nassert {absent!r} not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True, capture_output=True)


def test_a_run_records_the_run_that_it_started_from(command):
    command("run example:wsn16 --method least-squares --name first -o p.h5")
    assert command("run p.h5 --method reduce -o p.h5")["started_from"] is None
    for method in ("reduce --set wanted=run", "quantize --set start=run", "compensate"):
        command(f"run p.h5 --method {method} --from-run first -o p.h5")
        assert command("show p.h5")["started_from"] == "first"


def test_an_output_that_cannot_be_written_is_refused_before_the_work(tmp_path, capsys):
    output = str(tmp_path / "absent" / "p.h5")
    assert main(["run", "example:wsn16", "--method", "given", "-o", output]) == 2
    assert "there is no folder" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "azimuth", "warned"),
    [
        ("--theta -30", 20, True),
        ("--phi 20", 20, True),
        ("--theta -30 --phi 20", -160, False),
        ("--theta 40", -160, False),
        ("--phi 190", 190, False),
    ],
)
def test_a_saved_beam_never_changes_sides_in_silence(command, flags, azimuth, warned):
    first = command("run generate:grid --theta -30 --phi 20 --method uniform -o h.h5")
    again = command(f"run h.h5 {flags} --method uniform")
    assert "changed sides" not in str(first)
    assert (again["target"]["azimuth_deg"], "changed sides" in str(again)) == (azimuth, warned)
