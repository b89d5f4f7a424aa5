"""The hardware stays what it is when the question changes."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio import (
    Design,
    Element,
    InputError,
    Layout,
    Project,
    SolverData,
    Target,
    example,
    export,
    generate_layout,
    load_project,
    pattern_db,
    run_study,
    synthesize,
    verify,
)
from beamstudio.io.exports.nec import nec_deck
from beamstudio.model.element_kinds import ELEMENT_KINDS
from beamstudio.model.geometry import fibonacci_sphere
from beamstudio.model.retargeting import retuned, steered
from beamstudio.model.settings import describe
from beamstudio.model.target import unit_vectors
from beamstudio.pattern.problem import Problem
from tests.coupling.models import s_matrix_of

PANEL = generate_layout("grid", {"columns": 4, "rows": 4, "spacing": 0.6})
targets = st.builds(Target, st.floats(-180, 180), st.floats(-90, 90))


def patch(u, moment=(1, 0, 0)):
    moment = np.asarray(moment, complex)
    return ((moment - u * (u @ moment)[:, None]) * (1 + u[:, 2:]))[:, None]


def test_each_name_of_an_element_has_its_class():
    assert tuple(ELEMENT_KINDS) == describe(Element)["kind"].choices


@given(
    st.sampled_from(
        [("dipole", "none"), ("short-dipole", "none"), ("cosine", "none"), ("isotropic", "dipole")]
    ),
    targets,
    st.lists(st.tuples(targets, st.floats(2e8, 6e8)), min_size=1, max_size=3),
)
def test_no_series_of_beams_changes_the_array(model, first, beams):
    design = built = Design(PANEL, target=first, element=Element(model[0]), coupling=model[1])
    for target, hertz in beams:
        design = design.with_beam(frequency_hz=hertz, target=target)
        assert (design.target, design.frequency_hz) == (target, hertz)
        assert np.array_equal(design.array.rotations, built.array.rotations)
        assert vars(design.array.element) == pytest.approx(vars(built.array.element))


@pytest.mark.parametrize("weights", ["fixed", "fresh"])
@pytest.mark.parametrize("model", [{"element": Element("dipole")}, {"coupling": "dipole"}])
def test_dipoles_do_not_turn_in_a_sweep(model, weights):
    design = Design(PANEL, target=Target(0, 44), **model)
    settings = {
        "variable": "elevation",
        "values": "44,46",
        "methods": "uniform",
        "weights": weights,
    }
    study = run_study(design, "sweep", {**settings, "metrics": "directivity_dbi"})
    upright = replace(design, target=Target(0, 46), element=replace(design.element, axis="z"))
    before, after = (row["directivity_dbi"] for row in study.table().rows())
    assert after == pytest.approx(synthesize(upright, "uniform").metrics.directivity_dbi)
    assert abs(after - before) < 0.5


def test_a_saved_projects_hardware_stays_until_it_is_described_anew(command, tmp_path):
    def wire(flags):
        command(f"run p.h5 --method uniform {flags} -o next.h5")
        export(load_project("next.h5"), "nec", "deck.nec")
        card = next(x for x in (tmp_path / "deck.nec").read_text().splitlines() if x[:2] == "GW")
        ends = np.array(card.split()[3:9], float)
        return ends[3:] - ends[:3]

    command("run generate:line,count=4,spacing=0.7 --element dipole --elevation 44 -o p.h5")
    assert wire("--elevation 46") == pytest.approx([0, 0, 0.47])
    assert wire("--theta 20 --frequency 330MHz") == pytest.approx([0, 0, 0.47])
    assert wire("--elevation 46 --element-axis auto") == pytest.approx([0, 0.47, 0])
    assert wire("--wavelength 0.5 --dipole-length 0.4") == pytest.approx([0, 0, 0.2])
    assert wire("--element-axis -x") == pytest.approx([-0.47, 0, 0])


def test_the_first_target_and_frequency_of_a_new_project_still_shape_it():
    project = Project(Design(PANEL, element=Element("dipole")))
    assert steered(project, Target(0, 90)).array.mounting[:, 2] == pytest.approx([0, 1, 0])
    assert retuned(project, 4e8)[0].element.length_wavelengths == 0.47
    used = project.with_run(synthesize(project.design, "uniform"))
    assert steered(used, Target(0, 80)).array.mounting[:, 2] == pytest.approx([0, 0, 1])
    design, (note,) = retuned(used, 4e8)
    assert design.array.element.length_m == pytest.approx(0.47) and "0.627 λ" in note
    design, (note,) = retuned(used, 3e9)
    assert design.element.length_wavelengths == 0.47 and "cannot be modelled" in note
    with pytest.raises(InputError, match="At 3 GHz"):
        project.design.with_beam(frequency_hz=3e9)


@pytest.mark.parametrize("axis", ["x", "y", "z", "-x", "-y", "-z"])
@pytest.mark.parametrize("phased", [True, False])
def test_an_imported_element_faces_its_axis(tabulate, axis, phased):
    facing = np.eye(3)["xyz".index(axis[-1])] * (-1 if "-" in axis else 1)
    target = Target(np.degrees(np.arctan2(facing[1], facing[0])), np.degrees(np.arcsin(facing[2])))
    table = tabulate(lambda u: patch(u, [1, 1j, 0]), phased=phased)
    design = Design(
        Layout([[0, 0]]),
        target=target,
        element=Element("imported", axis),
        element_pattern=table,
        region="sphere",
    )
    run = synthesize(design, "uniform")
    cosine = unit_vectors(25.0, 40.0) @ facing
    assert pattern_db(run, 25, 40) == pytest.approx(
        10 * np.log10((1 + cosine**2) * (1 + cosine) ** 2 / 8), abs=0.01
    )
    assert run.warnings == ()
    upwards = synthesize(
        replace(design, element=Element("imported"), target=Target(0, 90)), "uniform"
    )
    assert run.metrics.gain_dbi == pytest.approx(upwards.metrics.gain_dbi, abs=1e-3)


def test_the_wall_of_the_shared_samples(shared, command):
    line = f"run {shared}/faults/wall.csv --frequency 5.2GHz --method uniform"
    line += f" --element {shared}/faults/gain_deg.csv"
    assert command(f"{line} --element-axis x")["metrics"]["gain_dbi"] == pytest.approx(
        17.32, abs=0.01
    )
    assert "faces away" in command(line)["warnings"][-1]


@pytest.mark.parametrize(
    ("element", "elevation", "words"),
    [
        (Element("imported"), -20, "faces away"),
        (Element("cosine", "z"), 3, "faces away"),
        (Element("dipole", "z"), 80, "weaker towards the target"),
    ],
)
def test_an_element_that_faces_away_is_reported(tabulate, element, elevation, words):
    design = Design(
        PANEL, target=Target(0, elevation), element=element, element_pattern=tabulate(patch)
    )
    assert any(words in text for text in synthesize(design, "uniform").warnings)


FEEDS = {
    "alternate": np.resize([1, -1], 16),
    "one reversed": np.where(np.arange(16) == 5, -1, 1),
    "quarter turns": 1j ** np.arange(16),
    "any cable": np.exp(2j * np.pi * np.random.default_rng(1).random(16)),
}


@pytest.mark.parametrize("feeds", FEEDS)
@pytest.mark.parametrize(
    ("method", "settings"),
    [
        ("uniform", {}),
        ("taper", {}),
        ("damping", {"cycles": 5}),
        ("least-squares", {}),
        ("optimal", {"control": "amplitude", "hold_pointing": False}),
        ("compensate", {}),
        ("pso", {"generations": 3}),
        ("reduce", {"count": 12, "selection": "sequential"}),
    ],
)
def test_ports_with_phases_of_their_own_make_the_same_beam(tabulate, feeds, method, settings):
    def run_with(phasors):
        table = tabulate(
            lambda u: patch(u) * phasors[:, None], range(0, 181, 10), range(0, 360, 10)
        )
        data = SolverData(PANEL.positions_m, Design.frequency_hz, embedded=table)
        design = Design(
            PANEL, target=Target(20, 75), region="cut", coupling="imported", solver_data=data
        )
        return synthesize(design, method, settings)

    plain, turned = run_with(np.ones(16)), run_with(FEEDS[feeds])
    assert turned.metrics.gain_dbi == pytest.approx(plain.metrics.gain_dbi, abs=0.01)
    assert pattern_db(turned, 40, 70) == pytest.approx(pattern_db(plain, 40, 70), abs=0.01)
    assert "own phase" in " ".join(turned.notes) and "own phase" not in " ".join(plain.notes)


def test_reversed_ports_are_found_under_strong_coupling(tabulate, wire_fields):
    design = replace(example("wsn16"), coupling="dipole")
    signs = np.resize([1, -1, 1], 16)

    def own(u):
        back = np.exp(-2j * np.pi * u @ design.layout.positions_m.T)
        return wire_fields(design, u) * back[..., None]

    for feeds in (np.ones(16), signs):
        table = tabulate(lambda u, feeds=feeds: own(u) * feeds[:, None])
        data = SolverData(design.layout.positions_m, design.frequency_hz, embedded=table)
        run = synthesize(replace(design, coupling="imported", solver_data=data), "uniform")
        assert run.weights == pytest.approx(synthesize(design, "uniform").weights * feeds)


@pytest.mark.parametrize("coupling", ["none", "dipole", "nec2"])
def test_a_dipole_turned_end_for_end_is_driven_in_antiphase(run_deck, coupling):
    plain = replace(example("wsn8"), element=Element("dipole"), coupling=coupling)
    signs = np.resize([1, 1, -1], 8)
    flipped = replace(plain.layout, orientations_deg=np.outer(signs < 0, [180, 0, 0]))
    first, second = (synthesize(each, "taper") for each in (plain, replace(plain, layout=flipped)))
    assert abs(np.vdot(second.weights, first.weights * signs)) == pytest.approx(
        np.sum(abs(first.weights) ** 2)
    )
    assert vars(second.metrics) == pytest.approx(vars(first.metrics), abs=1e-3)
    ours, theirs = (
        run_deck(nec_deck(run.design, run.weights).replace("RP 0 181 360", "RP 0 91 5"))[1]
        for run in (first, second)
    )
    assert abs(ours) == pytest.approx(abs(theirs), rel=1e-3, abs=1e-4)
    if coupling != "none":
        assert s_matrix_of(second.design) == pytest.approx(
            s_matrix_of(plain) * np.outer(signs, signs)
        )


def test_sequentially_rotated_elements_make_a_pure_circular_beam(tabulate):
    layout = replace(PANEL, orientations_deg=np.outer(np.arange(16), [0, 0, 22.5]))
    table = tabulate(lambda u: patch(u, [1, -1j, 0]))
    design = Design(
        layout, target=Target(0, 90), element=Element("imported"), element_pattern=table
    )
    turned, plain = (
        synthesize(replace(design, layout=each), "uniform") for each in (layout, PANEL)
    )
    assert turned.metrics.gain_dbi == pytest.approx(plain.metrics.gain_dbi, abs=0.01)
    steps = np.angle(turned.weights[1:] / turned.weights[:-1], deg=True)
    assert abs(steps) == pytest.approx(np.full(15, 22.5), abs=0.01)


def test_elements_that_are_all_turned_alike_are_the_element_on_another_axis():
    turned = Design(
        replace(PANEL, orientations_deg=[[0, 90, 0]] * 16), element=Element("cosine", "z")
    )
    directions = fibonacci_sphere(100)
    ours, theirs = (
        Problem(each).manifold.response(directions)
        for each in (turned, Design(PANEL, element=Element("cosine", "x")))
    )
    assert ours == pytest.approx(theirs)


def test_what_cannot_serve_turned_elements_says_so(tmp_path):
    layout = replace(PANEL, orientations_deg=np.outer(np.arange(16) == 3, [30, 0, 0]))
    run = synthesize(Design(layout, element=Element("dipole")), "uniform")
    project = Project(run.design, (run,))
    for refused in (lambda: verify(run), lambda: export(project, "hfss", tmp_path / "a.py")):
        with pytest.raises(InputError, match="node 4 is not parallel"):
            refused()
    assert "orientations" in export(project, "csv", tmp_path / "a.csv")[0]
    assert not run.is_for(replace(run.design, layout=PANEL))


def test_orientations_follow_their_nodes():
    layout = Layout(np.eye(3), np.array([7, 8, 9]), orientations_deg=10 * np.eye(3))
    edited = layout.without([0]).extended([[5, 5]])
    assert edited.ids == ("8", "9", "3")
    assert edited.orientations_deg.tolist() == [[0, 10, 0], [0, 0, 10], [0, 0, 0]]
    for bad in ([[0, 0, 0]], [1, 2, 3], np.full((3, 3), np.nan), "up"):
        with pytest.raises(InputError, match=r"(?i)orientations"):
            Layout(np.eye(3), orientations_deg=bad)


@given(st.floats(-180, 180), st.floats(-360, 360))
def test_a_signed_theta_is_the_usual_direction(theta, phi):
    t, p = np.radians([theta, phi])
    expected = [np.sin(t) * np.cos(p), np.sin(t) * np.sin(p), np.cos(t)]
    assert Target.from_theta_phi(theta, phi).direction == pytest.approx(expected, abs=1e-12)
