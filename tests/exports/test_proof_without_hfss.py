"""nec2c stands in for HFSS: it solves what the exported script asks for."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from beamstudio.io.exports import export
from beamstudio.io.solver_files import import_solver_data, read_pattern
from beamstudio.methods.synthesis import synthesize
from beamstudio.model.design import Design
from beamstudio.model.element import Element
from beamstudio.model.examples import example
from beamstudio.model.layout import Layout
from beamstudio.model.project import Project
from beamstudio.model.target import Target, unit_vectors
from beamstudio.pattern.problem import Problem
from tests.exports.rebuilt import block, calls_of, named, needs_nec2c, rebuild, run_nec2c
from tests.solver_files.writers import ffd_text, long_report, touchstone_text

pytestmark = needs_nec2c

HORIZON, AZIMUTHS = np.array([90.0]), np.arange(0, 360, 0.5)


def normalised_db(power):
    return 10 * np.log10(power / power.max())


def solved_power(project, folder, thetas=HORIZON, phis=AZIMUTHS):
    export(project, "hfss", folder / "array.py")
    calls = calls_of(folder / "array.py")
    antenna = rebuild(calls)
    weights = antenna.weights(*named(calls, "EditSources")[-1])
    return (np.abs(antenna.solve(folder, [weights], thetas, phis)[0][0]) ** 2).sum(axis=-1)


def project_of(design, method):
    return Project(design).with_run(synthesize(design, method))


@pytest.mark.parametrize(("coupling", "largest_error"), [("nec2", 0.003), ("dipole", 0.02)])
def test_the_rebuilt_antenna_has_the_predicted_pattern(tmp_path, coupling, largest_error):
    design = replace(example("wsn32"), target=Target(40, 0), coupling=coupling)
    project = project_of(design, "least-squares")
    solved = solved_power(project, tmp_path)[0]
    predicted = Problem(design).manifold.power(project.run().weights, unit_vectors(AZIMUTHS, 0))
    assert AZIMUTHS[solved.argmax()] == pytest.approx(40, abs=0.5)
    error = np.abs(np.sqrt(solved / solved.max()) - np.sqrt(predicted / predicted.max()))
    assert error.max() < largest_error


def test_the_nec_deck_runs_unchanged_and_agrees_with_the_script(project, tmp_path):
    export(replace(project, name="Ünï\nEN\n" + "x" * 200), "nec", tmp_path / "array.nec")
    table = read_pattern(run_nec2c(tmp_path / "array.nec"), 2.4e9)
    from_deck = np.abs(table.e_theta[0, ::10, ::10]) ** 2
    from_script = solved_power(project, tmp_path, table.theta_deg[::10], table.phi_deg[::10])
    assert np.allclose(from_deck, from_script, rtol=0, atol=2e-3 * from_deck.max())


def play_hfss(calls, folder, thetas, phis):
    """Write each file that the script asks for, from the sources that it has set by then."""
    antenna = rebuild(calls)
    size = len(antenna.ports)
    fields, currents = antenna.solve(folder, np.eye(size, dtype=complex), thetas, phis)
    for method, arguments in calls:
        if method == "EditSources":
            field = np.tensordot(antenna.weights(*arguments), fields, 1)
        elif method == "ExportFieldsToFile":
            text = ffd_text(thetas, phis, {antenna.frequency_hz: field})
            Path(block(arguments[0])["ExportFileName"]).write_text(text)
        elif method == "ExportToFile":
            Path(arguments[1]).write_text(long_report(thetas, phis, {antenna.frequency_hz: field}))
        elif method == "ExportNetworkData":
            matrix = np.eye(size) - 2 * antenna.ohms * currents.T
            names = [f"{port}:1" for port in antenna.ports]
            Path(arguments[3]).write_text(touchstone_text({antenna.frequency_hz: matrix}, names))


def test_the_round_trip_designs_weights_that_hold_in_nec(tmp_path):
    design = replace(example("wsn16"), target=Target(25, 0))
    first = project_of(design, "least-squares")
    export(first, "hfss", tmp_path / "build.py", options={"solve": True})
    play_hfss(
        calls_of(tmp_path / "build.py"), tmp_path, np.arange(0, 181, 10), np.arange(0, 361, 4)
    )

    imported, notes = import_solver_data(design, tmp_path / "Untitled_results")
    data = imported.solver_data
    assert any("one origin" in note for note in notes)
    assert data.total is not None and np.allclose(data.s_matrix, data.s_matrix.T, atol=2e-3)
    second = project_of(replace(imported, coupling="imported"), "optimal")

    outside = ~Problem(design).main_lobe.contains(unit_vectors(AZIMUTHS, 0))
    before, after = (
        10 * np.log10(power[outside].max() / power[AZIMUTHS == 25][0])
        for power in (solved_power(project, tmp_path)[0] for project in (first, second))
    )
    assert before > -10 and after < -27
    assert after == pytest.approx(second.run().metrics.outside_level_db, abs=0.5)


def test_a_published_hfss_result_for_eight_dipoles(tmp_path):
    """HFSS 2025 R2 gave a peak of 11.27 dBi at +30 degrees, and -33.7 dB at -40 degrees.

    The figures are from case_02.csv of Sreekarji/beamform_nn. The weights approximate its author's.
    """
    amplitudes = np.array([0.785, 1, 0.832, 0.929, 0.929, 0.832, 1, 0.785])
    phases = np.radians([0, -87.2, 173.9, 96.8, -6.8, -83.9, 177.2, 90])
    positions = np.outer(np.arange(8), [0.0625, 0, 0])
    wavelength = 299_792_458 / 2.4e9
    element = Element("dipole", "y", 0.06 / wavelength, 0.001 / wavelength)
    layout = Layout(positions, weights=amplitudes * np.exp(1j * phases))
    project = project_of(Design(layout, 2.4e9, Target(0, 60), element=element), "given")

    thetas = np.arange(-90, 91)
    level = normalised_db(solved_power(project, tmp_path, thetas, np.array([0]))[:, 0])
    assert thetas[level.argmax()] == 30
    assert level[thetas == -40][0] == pytest.approx(-33.7, abs=1.5)
    thetas = np.arange(0, 181, 2)
    power = solved_power(project, tmp_path, thetas, np.arange(0, 360, 3))
    mean = np.average(power.mean(axis=1), weights=np.sin(np.radians(thetas)))
    assert 10 * np.log10(power.max() / mean) == pytest.approx(11.27, abs=0.3)
