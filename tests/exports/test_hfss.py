import ast
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio.io.exports import export, render_export
from beamstudio.io.exports.spelling import python_literal, python_table
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.examples import example
from beamstudio.model.layout import Layout
from tests.exports import hfss_stand_in
from tests.exports.rebuilt import (
    block,
    calls_in_jython,
    calls_of,
    messages,
    named,
    needs_jython,
    point,
    rebuild,
    sheets_of,
    value,
    waves_of,
)

ODD_NAMES = ['a"; boom() #', "Ünï 天线 📡", "line\nbreak\\", "'''", "%s {0} coding: rot13"]


@pytest.fixture
def script(tmp_path):
    return tmp_path / "array.py"


def air_of(calls):
    box = block(named(calls, "CreateBox")[0][0])
    return point(box, "Position"), point(box, "Position") + point(box, "Size")


@pytest.mark.parametrize("axis", "xyz")
def test_geometry_and_weights_are_rebuilt_from_the_calls(project, script, axis):
    options = {"axis": axis, "length_wavelengths": "50mm", "source_ohm": 75}
    warnings = export(project, "hfss", script, options=options)
    calls = calls_of(script)
    antenna, arm = rebuild(calls), 0.025 * np.eye(3)["xyz".index(axis)]
    positions, wavelength = project.design.layout.positions_m, project.design.wavelength_m
    assert antenna.ports == ["P1", "P2", "P3", "P4", "P5"]
    assert np.allclose(antenna.starts, positions - arm, rtol=0, atol=1e-9)
    assert np.allclose(antenna.ends, positions + arm, rtol=0, atol=1e-9)
    assert (antenna.ohms, antenna.frequency_hz) == (75, 2.4e9)
    assert antenna.radius == pytest.approx(0.001 * wavelength)
    (sources,) = named(calls, "EditSources")
    assert np.allclose(antenna.weights(*sources), project.run().weights, rtol=0, atol=1e-10)
    low, high = air_of(calls)
    assert (antenna.starts - low > wavelength / 4).all()
    assert (high - antenna.ends > wavelength / 4).all()
    assert named(calls, "InsertInfiniteSphereSetup") and named(calls, "CreateReport")
    assert not named(calls, "Analyze") and not messages(calls, 2)
    assert "source_ohm = 75.0 instead of 50.0" in warnings[0]


@needs_jython
def test_python_2_makes_the_same_calls_and_keeps_names_as_text(renamed, tmp_path):
    title = "".join(ODD_NAMES)
    recordings = []
    for record in (calls_in_jython, calls_of):
        script = tmp_path / record.__name__ / "array.py"
        script.parent.mkdir()
        export(renamed(ODD_NAMES, title), "hfss", script, options={"solve": True, "ground": True})
        assert script.read_bytes().isascii()
        recordings.append(record(script))
        (log,) = script.parent.glob("*/log.txt")
        assert title in log.read_text(encoding="utf-8")
    in_jython, in_python_3 = recordings
    assert repr(in_jython).replace("calls_in_jython", "calls_of") == repr(in_python_3)
    weights = rebuild(in_jython).weights(*named(in_jython, "EditSources")[-1])
    assert np.allclose(weights, renamed(ODD_NAMES).run().weights)


@needs_jython
def test_python_2_can_compile_a_large_array(unmeasured, script):
    layout = Layout(np.column_stack(np.divmod(np.arange(1500), 40)) / 1.9)
    export(unmeasured(Design(layout), np.exp(1j * np.arange(1500))), "hfss", script)
    assert len(named(calls_in_jython(script), "AssignLumpedPort")) == 1500


@given(st.text())
def test_any_text_stays_a_literal(text):
    table = ast.literal_eval(python_table([["a", text]]))
    assert table.split("\n") == ["", "a  " + text.replace("\n", " "), ""]
    literal = python_literal(text)
    assert literal.isascii() and literal.isprintable() and ast.literal_eval(literal) == text


@given(
    st.floats(5, 12),
    st.lists(st.complex_numbers(max_magnitude=1), min_size=3, max_size=3),
    st.sampled_from([0, 3, 1e5]),
)
def test_any_frequency_and_weights_are_written_without_exponents(
    unmeasured, script, decade, weights, offset
):
    wavelength = 299_792_458 / 10**decade
    positions = wavelength * (np.array([[0, 0, 0], [0.7, 1e-13, 0], [0.1, -0.9, 0.3]]) + offset)
    export(unmeasured(Design(Layout(positions), 10**decade), weights), "hfss", script)
    calls = calls_of(script)
    antenna = rebuild(calls)
    centres = (antenna.starts + antenna.ends) / 2
    assert np.allclose(centres - centres[0], positions - positions[0], atol=1e-8 * wavelength)
    assert np.abs(centres).max() < 10 * wavelength
    assert np.allclose(antenna.weights(*named(calls, "EditSources")[0]), weights, atol=1e-10)


def test_the_crowded_example_exports_with_the_defaults(unmeasured, script):
    export(unmeasured(example("wsn16"), np.ones(16)), "hfss", script)
    assert len(rebuild(calls_of(script)).ports) == 16


@pytest.mark.parametrize("format", ["hfss", "nec"])
def test_overlapping_dipoles_are_refused_by_name(unmeasured, script, format):
    layout = Layout([[0, 0, 0], [1, 0, 0], [1, 0, 0.4]], ids=("a", "mast", "roof"))
    project = unmeasured(Design(layout), np.ones(3))
    with pytest.raises(InputError, match="mast and roof"):
        export(project, format, script)
    assert not script.exists()
    export(project, format, script, options={"length_wavelengths": 0.3})
    assert script.exists()


def test_the_ground_lies_below_the_dipoles_and_inside_the_air(project, script):
    warnings = export(project, "hfss", script, options={"ground": True, "axis": "y"})
    calls, wavelength = calls_of(script), project.design.wavelength_m
    low, high = sheets_of(calls)[block(named(calls, "AssignPerfectE")[0][0])["Objects"][0]]
    antenna, air = rebuild(calls), air_of(calls)
    assert low[2] == high[2] == pytest.approx(-0.009 - wavelength / 4)
    assert (antenna.starts - low)[:, :2].min() >= 0.4999 * wavelength
    assert min(*(low - air[0]), *(air[1] - high)) > wavelength / 4
    assert any("without the ground plane" in warning for warning in warnings)


def test_a_failed_export_is_logged_and_the_rest_goes_on(project, script):
    export(project, "hfss", script, options={"solve": True})
    calls = calls_of(script, write_nothing=["ExportNetworkData", "ExportFieldsToFile"])
    folder = script.parent / "Demo_results"
    log = (folder / "log.txt").read_text()
    assert "FAILED: write the Touchstone file" in log and "did not write P1.ffd" in log
    assert "Done: solve" in log and "Done: write the far field" in log
    assert not (folder / "patterns.txt").exists()
    left = rebuild(calls).weights(*named(calls, "EditSources")[-1])
    assert np.allclose(left, project.run().weights)


def test_older_releases_and_second_runs(project, script, tmp_path):
    folder = tmp_path / "résultats"
    export(project, "hfss", script, options={"solve": True, "folder": str(folder)})
    calls_of(script)
    calls = calls_of(script, absent=["InsertInfiniteSphereSetup", "ExportFieldsToFile"])
    assert not messages(calls, 2) and len(named(calls, "ExportRadiationFieldsToFile")) == 5
    assert len(list((folder / "Demo_results_2").glob("*.ffd"))) == 5


def test_a_needed_step_ends_the_script(project, script):
    export(project, "hfss", script)
    recording = hfss_stand_in.record(str(script), {"absent": ["AssignLumpedPort"]})
    assert recording["error"] and "assign the ports" in messages(recording["calls"], 2)[0]
    assert not named(recording["calls"], "InsertSetup")


def test_an_option_without_effect_is_pointed_out(project):
    warnings = render_export(project, "hfss", options={"touchstone": "yes"}).warnings
    assert "touchstone has no effect unless solve is true." in warnings


def test_the_sources_file_holds_power_and_a_lagging_phase(unmeasured):
    project = unmeasured(Design(Layout([[0, 0], [0.5, 0], [1, 0]])), [1, -0.5j, 0])
    assert render_export(project, "hfss-sources").text == (
        "Source,Magnitude,Phase\nP1:1,1W,0deg\nP2:1,0.25W,-90deg\nP3:1,0W,0deg\n"
    )
    options = {"solution": "terminal", "port_pattern": "Arm{n}_T1"}
    assert "\nArm2_T1,0.5V,-90deg\n" in render_export(project, "hfss-sources", options=options).text


@needs_jython
def test_the_sources_script_runs_in_python_2(renamed, script):
    names = [name.replace("\n", '"""') for name in ODD_NAMES]
    project = renamed(names, ODD_NAMES[2])
    export(project, "hfss-sources", script, options={"port_pattern": "{id}"})
    waves = waves_of(*named(calls_in_jython(script), "EditSources")[0])
    assert list(waves) == [f"{name}:1" for name in names]
    assert np.allclose(list(waves.values()), project.run().weights)


def test_the_sources_script_checks_the_design_s_ports(project, script):
    names = [f"A[1,{n}]1:1" for n in range(1, 6)]
    export(project, "hfss-sources", script, options={"ports": ";".join(names)})
    calls = calls_of(script, sources=[*names, "Probe:1"])
    assert waves_of(*named(calls, "EditSources")[0])["Probe:1"] == 0
    assert not named(calls, "NewProject") and "Probe:1" in messages(calls, 1)[0]
    refused = hfss_stand_in.record(str(script), {"sources": names[1:]})["calls"]
    assert names[0] in messages(refused, 2)[0] and not named(refused, "EditSources")


def test_a_terminal_script_sets_incident_voltages(project, script):
    export(project, "hfss-sources-script", script, options={"solution": "terminal"})
    ((settings, _, second, *_),) = named(calls_of(script), "EditSources")[0]
    assert block(settings)["UseIncidentVoltage"] is True
    assert (block(second)["Name"], value(block(second)["Magnitude"], "V")) == ("P2", 0.5)


@pytest.mark.parametrize(
    ("format", "options", "message"),
    [
        ("hfss-sources", {"ports": "a,b"}, "is 2, but the design has 5"),
        ("hfss-sources", {"port_pattern": "Feed"}, "repeat: Feed:1"),
        ("hfss-sources", {"port_pattern": "=A{n}"}, "cannot stand"),
        ("hfss-sources", {"port_pattern": ""}, "needs a name"),
        ("hfss-sources-script", {"port_pattern": "a\n{n}"}, "one line"),
        ("hfss", {"ports": "a,b,c,d,A"}, "repeat: a, A"),
        ("hfss", {"port_pattern": "../{n}"}, "cannot name a port"),
        ("hfss", {"grund": True}, "Did you mean 'ground'"),
        ("cst", {"ports": "1,2,3,4,4"}, "of its own"),
    ],
)
def test_bad_options_are_refused(project, format, options, message):
    with pytest.raises(InputError, match=message):
        render_export(project, format, options=options)


def test_the_run_s_own_design_is_exported(project, script):
    layout = project.design.layout
    edited = replace(project, design=replace(project.design, layout=layout.without([0])))
    assert "earlier layout" in export(edited, "hfss", script)[-1]
    assert len(rebuild(calls_of(script)).ports) == 5


def test_modal_sources_carry_the_port_power(unmeasured):
    design = Design(Layout([[0, 0], [0.5, 0]]), port_power_w=8.0)
    lines = render_export(unmeasured(design, [1, 0.5j]), "hfss-sources").text.splitlines()
    assert lines[1:] == ["P1:1,8W,0deg", "P2:1,2W,90deg"]
