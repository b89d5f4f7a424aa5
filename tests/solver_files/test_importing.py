import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from beamstudio.cli.main import main
from beamstudio.io.project_file import load_project, save_project
from beamstudio.io.solver_files import import_solver_data
from beamstudio.methods.synthesis import synthesize
from beamstudio.model.design import Design
from beamstudio.model.errors import Cancelled, InputError
from beamstudio.model.layout import Layout
from beamstudio.model.project import Project
from beamstudio.model.target import Target
from tests.exports.rebuilt import Antenna, needs_nec2c
from tests.solver_files.writers import cst_text, dipole_field, ffd_text, touchstone_text

HERTZ = 2.99792458e9
THETAS, PHIS = np.arange(0, 181, 20), np.arange(0, 360, 20)
PLACES = np.random.default_rng(3).uniform(-1, 1, (11, 3))
DESIGN = Design(Layout(PLACES / 10), HERTZ)
SHUFFLED = np.random.default_rng(4).permutation(11)


def design_of(count, hertz=HERTZ):
    return Design(Layout(np.outer(np.arange(count), [1, 0, 0])), hertz)


def port_field(row, place=(0, 0, 0)):
    return dipole_field(THETAS, PHIS, place, moment=(1, 0.05j * row, -0.3))


def write_set(write, reference, folder="set", scale=1):
    for row, place in enumerate(PLACES):
        field = scale * port_field(row, place if reference == "origin" else (0, 0, 0))
        path = write(f"{folder}/field_{row}.ffd", ffd_text(THETAS, PHIS, {HERTZ: field}))
    return path.parent


def assert_embedded(design):
    table = design.solver_data.embedded
    expected = [port_field(row) for row in range(11)]
    assert np.allclose(np.stack([table.e_theta, table.e_phi], -1), expected, atol=1e-7)


def text_index(shift=0.0):
    rows = [
        f"A[1,{rank}]1:1 field_{row} {' '.join(map(str, PLACES[row] / 10 + shift))}"
        for rank, row in enumerate(SHUFFLED)
    ]
    return "\n".join(["Source Name File Name    X    Y    Z", *rows])


def xml_index():
    sources = "".join(
        f'<Source name="S{rank}:1"><Filename>field_{row}.ffd</Filename><ReferenceLocation>'
        f"{','.join(map(str, PLACES[row] / 10))}</ReferenceLocation><PowerInfo>"
        '<Power Freq="2.99792458GHz"><IncidentPower>4</IncidentPower></Power></PowerInfo>'
        "</Source>\n"
        for rank, row in enumerate(SHUFFLED)
    )
    return (
        f'<?xml version="1.0"?>\n<Metadata><ElementPatterns>{sources}</ElementPatterns></Metadata>'
    )


def json_index():
    entries = {
        f"S{rank}": {
            "file_name": rf"D:\elsewhere\field_{row}.ffd",
            "location": list(PLACES[row] / 10),
            "incident_power": None,
        }
        for rank, row in enumerate(SHUFFLED)
    }
    return json.dumps({"variation": {}, "element_pattern": entries}, indent=1)


@pytest.mark.parametrize("reference", ["origin", "element"])
@pytest.mark.parametrize(
    "index",
    [
        None,
        text_index(shift=0.7),
        json_index(),
        "Source Name File Name\n" + "".join(f"P{row + 1}:1 field_{row}\n" for row in SHUFFLED),
    ],
    ids=["none", "text", "json", "names alone"],
)
def test_a_set_is_paired_with_its_nodes_and_referred_to_them(write, reference, index):
    folder = write_set(write, reference)
    write("set/log.txt", "Done: solve\n")
    chosen = [folder] if index is None else [folder, write("set/index.txt", index)]
    for path in chosen:
        design, notes = import_solver_data(DESIGN, path)
        assert_embedded(design)
        assert design.solver_data.total is None
        assert ("one origin" if reference == "origin" else "its own element") in notes[-1]


def test_an_xml_index_gives_folders_and_powers(write):
    write_set(write, "element", "Array.metadata/element_pattern", scale=2)
    assert_embedded(import_solver_data(DESIGN, write("Array.xml", xml_index()))[0])


def test_the_user_has_the_last_word_on_reference_and_order(write):
    folder = write_set(write, "origin")
    options = {"phase_reference": "element", "ports": [f"field_{row}" for row in SHUFFLED]}
    table = import_solver_data(DESIGN, folder, options)[0].solver_data.embedded
    assert np.allclose(table.e_phi[0], port_field(SHUFFLED[0], PLACES[SHUFFLED[0]])[..., 1])


def test_cst_files_about_the_array_s_centre(write):
    centre = (PLACES.min(axis=0) + PLACES.max(axis=0)) / 2
    paths = [
        write(f"farfield (f=3) [{row + 1}].txt", cst_text(THETAS, PHIS, port_field(row, place)))
        for row, place in enumerate(PLACES - centre)
    ]
    far_off = Design(Layout(PLACES / 10 + 40), HERTZ)
    assert_embedded(import_solver_data(far_off, sorted(paths))[0])


def test_positions_in_an_index_also_order_the_touchstone_file(write):
    folder = write_set(write, "element")
    write("set/eep.txt", text_index())
    matrix = np.arange(1, 122).reshape(11, 11) / 200
    names = [f"A[1,{rank}]1:1" for rank in range(11)]
    write("set/a.s11p", touchstone_text({HERTZ: matrix[np.ix_(SHUFFLED, SHUFFLED)]}, names))
    write("set/total.ffd", ffd_text(THETAS, PHIS, {None: port_field(0)}))
    data = import_solver_data(DESIGN, folder)[0].solver_data
    assert np.allclose(data.s_matrix, matrix) and data.total.source == "total.ffd"


def test_a_set_that_does_not_fit_is_refused(write):
    folder = write_set(write, "element")
    with pytest.raises(InputError, match="is 11, but the design has 12"):
        import_solver_data(design_of(12), folder)
    with pytest.raises(InputError, match=r"2\.99792 GHz, but the design is at 3\.1 GHz"):
        import_solver_data(replace(DESIGN, frequency_hz=3.1e9), folder)
    index = write("set/eep.txt", text_index())
    with pytest.raises(InputError, match="nearest to node 3 "):
        import_solver_data(replace(DESIGN, layout=DESIGN.layout.moved([2], [0.3, 0, 0])), index)
    write("set/field_4.ffd", ffd_text(THETAS[1:], PHIS, {None: port_field(4)[1:]}))
    with pytest.raises(InputError, match=r"field_4\.ffd: Its angles differ"):
        import_solver_data(DESIGN, index)
    (folder / "field_4.ffd").unlink()
    with pytest.raises(InputError, match=r"field_4\.ffd', which is not beside it"):
        import_solver_data(DESIGN, index)


def test_reading_a_set_can_be_cancelled(write):
    def cancel(_):
        raise Cancelled

    with pytest.raises(Cancelled):
        import_solver_data(DESIGN, write_set(write, "element"), progress=cancel)


def test_results_add_up_until_they_are_stale(write):
    matrix = write("a.s11p", touchstone_text({HERTZ: np.eye(11) / 2}))
    design, _ = import_solver_data(DESIGN, write_set(write, "element"))
    design, _ = import_solver_data(design, matrix)
    assert design.solver_data.embedded is not None and not design.solver_data_is_stale
    moved = replace(design, layout=design.layout.moved([0], [1, 1, 1]))
    assert moved.solver_data_is_stale
    design, notes = import_solver_data(moved, matrix)
    assert design.solver_data.embedded is None and "removed" in notes[-1]


@given(st.integers(1, 6).flatmap(lambda n: st.permutations(range(n))), st.integers(0, 99))
def test_touchstone_ports_follow_their_names(write, order, seed):
    size = len(order)
    matrix = np.random.default_rng(seed).normal(size=(size, size, 2)) @ [0.2, 0.2j]
    listed = matrix[np.ix_(order, order)]
    text = touchstone_text({1e9: 0 * listed, HERTZ: listed}, [f"Port{n + 8}:1" for n in order])
    design, _ = import_solver_data(design_of(size), write(f"a.S{size}P", text, "utf-16"))
    assert np.allclose(design.solver_data.s_matrix, matrix)


@pytest.mark.parametrize(
    ("option", "after", "ohms"),
    [
        ("# GHz S MA R 75", "", 75),
        ("# GHZ S MA", "! Port Impedance20 0", 20),
        ("# GHZ S MA R 50", "! Port Impedance20 0", 50),
    ],
)
def test_a_matched_load_is_renormalised_to_the_source(write, option, after, ohms):
    text = touchstone_text({HERTZ: np.zeros((1, 1))}, option=option, after=after)
    design, _ = import_solver_data(design_of(1), write("load.s1p", text))
    assert design.solver_data.s_matrix[0, 0] == pytest.approx((ohms - 50) / (ohms + 50))


def test_only_a_fine_sweep_is_interpolated(write):
    sweep = {hertz: np.array([[hertz / 1e10]]) for hertz in (2.9e9, 3e9, 4e9)}
    path = write("a.s1p", touchstone_text(sweep))
    design, notes = import_solver_data(design_of(1, 2.93e9), path)
    assert design.solver_data.s_matrix[0, 0] == pytest.approx(0.293) and "interpolated" in notes[1]
    with pytest.raises(InputError, match=r"4 GHz, but the design is at 3\.5 GHz"):
        import_solver_data(design_of(1, 3.5e9), path)
    with pytest.raises(InputError, match="ports is 1, but the design has 4"):
        import_solver_data(design_of(4, 3e9), path)


@pytest.mark.parametrize(
    "row", ["3 1e308 0", "3 nan 0", "3 .1 0\n! Port Impedance 1e999 0", "3 .1"]
)
def test_touchstone_without_usable_numbers(write, row):
    with pytest.raises(InputError, match=r"a\.s1p"):
        import_solver_data(design_of(1, 3e9), write("a.s1p", f"# GHz S MA\n{row}\n"))


def test_touchstone_version_2(write):
    text = (
        "[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n"
        "[Number of Frequencies] 1\n[Network Data]\n3 .1 0 .2 0 .3 0 .4 0\n[End]\n"
    )
    design, _ = import_solver_data(design_of(2, 3e9), write("a.ts", text))
    assert np.allclose(design.solver_data.s_matrix, [[0.1, 0.2], [0.3, 0.4]])


@given(
    st.lists(st.tuples(st.floats(1e-3, 1), st.floats(-3, 3)), min_size=1, max_size=5),
    st.sampled_from(["W", "mW", "dBm", "V", ""]),
    st.sampled_from(["deg", "rad", ""]),
)
def test_edit_sources_become_weights(write, drives, unit, phase_unit):
    amplitudes, phases = np.transpose(drives)
    watts = amplitudes**2
    scales = {"mW": 1000 * watts, "dBm": 30 + 10 * np.log10(watts), "V": amplitudes}
    angles = np.degrees(phases) if phase_unit == "deg" else phases
    rows = [
        f"Port{n}:1,{magnitude}{unit},{angle}{phase_unit}"
        for n, (magnitude, angle) in enumerate(zip(scales.get(unit, watts), angles, strict=True))
    ]
    path = write("sources.csv", "\n".join(["Source,Magnitude,Phase", *rows[::-1]]))
    design, _ = import_solver_data(design_of(len(rows)), path)
    assert np.allclose(design.layout.weights, amplitudes / amplitudes.max() * np.exp(1j * phases))
    assert design.solver_data is None


def test_terminated_sources_and_expressions(write):
    text = (
        "Source,Magnitude,Phase,Terminated,Resistance,Reactance\na,2V,90deg,0,,\nb,,,1,50ohm,0ohm"
    )
    design, _ = import_solver_data(design_of(2), write("a.csv", text))
    assert np.allclose(design.layout.weights, [1j, 0])
    with pytest.raises(InputError, match=r"Line 2 has '2\*shift'"):
        import_solver_data(design_of(2), write("a.csv", text.replace("90deg", "2*shift")))


@needs_nec2c
def test_nec_output_with_each_port_in_turn(tmp_path):
    centres, arm = np.array([[0, 0, 0], [0.06, 0.02, 0], [0, 0.09, 0.01]]), np.array([0, 0, 0.0235])
    antenna = Antenna([1, 2, 3], centres - arm, centres + arm, 1e-4, 50.0, HERTZ)
    fields, _ = antenna.solve(tmp_path, 2j * np.eye(3), THETAS, PHIS)
    design = Design(Layout(centres), HERTZ)
    table = import_solver_data(design, tmp_path / "rebuilt.out")[0].solver_data.embedded
    shift = np.array([dipole_field(THETAS, PHIS, 10 * at, (0, 0, 1))[1:-1, :, 0] for at in centres])
    assert np.allclose(table.e_theta[:, 1:-1] * -shift / abs(shift), fields[:, 1:-1, :, 0] / 2j)
    with pytest.raises(InputError, match="ports is 3, but the design has 2"):
        import_solver_data(design_of(2), tmp_path / "rebuilt.out")
    with pytest.raises(InputError, match=r"2\.998 GHz, but the design is at 1 GHz"):
        import_solver_data(design_of(3, 1e9), tmp_path / "rebuilt.out")


def test_real_files(shared):
    def read(name, count, hertz):
        return import_solver_data(design_of(count, hertz), shared / "em-samples" / name)[0]

    matrix = read("array_2x2_terminal.s4p", 4, 26e9).solver_data.s_matrix
    assert matrix[1, 2] == pytest.approx(0.0987683 * np.exp(1j * np.radians(97.92139)), abs=1e-6)
    matrix = read("modal_50ohm_wrapped.s8p", 8, 45e6).solver_data.s_matrix
    assert abs(matrix[1, 7]) == pytest.approx(0.557303956869274)
    # The ports of a small junction, unlike in the file, reflect alike once all are 50 ohms.
    matrix = read("modal_not_renormalised.s3p", 3, 20e6).solver_data.s_matrix
    assert np.ptp(abs(matrix.diagonal())) < 0.002
    weights = read("edit_sources_modal.csv", 1, 1e9).layout.weights
    assert np.angle(weights[0], deg=True) == pytest.approx(-31.3404056)


def test_a_real_index_of_two_modes_at_each_place(shared, write):
    text = (shared / "em-samples" / "eep_index.txt").read_text()
    rows = [line.split() for line in text.splitlines()[1:]]
    for number, row in enumerate(rows, 1):
        write(f"{row[1]}.ffd", ffd_text(THETAS, PHIS, {None: number * port_field(0)}))
    design = Design(Layout(np.array([row[2:] for row in rows], float)), 26e9)
    table = import_solver_data(design, write("eep.txt", text))[0].solver_data.embedded
    assert np.allclose(table.e_phi[:, 3, 2] / port_field(0)[3, 2, 1], np.arange(1, 21))


def test_the_command_stores_results_in_the_project(write, tmp_path, capsys):
    saved, folder = tmp_path / "projet é.h5", write_set(write, "origin", "résultats")
    save_project(Project(DESIGN), saved)
    before = saved.read_bytes()
    assert main(["import", str(saved), str(folder), str(write("a.s2p", ""))]) == 2
    assert "is 2, but the design has 11" in capsys.readouterr().err and saved.read_bytes() == before
    assert (
        main(["import", str(saved), str(folder), "--set", "phase_reference=origin", "--json"]) == 0
    )
    assert json.loads(capsys.readouterr().out)["holds"] == ["embedded"]
    assert_embedded(load_project(saved).design)


def test_sources_in_different_units_of_power_are_compared_in_watts(write):
    text = "Source,Magnitude,Phase\nP1,1W,0deg\nP2,10dBm,0deg\nP3,-20dBW,0deg\nP4,10mW,0deg"
    design, _ = import_solver_data(design_of(4), write("a.csv", text))
    assert np.allclose(design.layout.weights, [1, 0.1, 0.1, 0.1])


def test_cst_s_realised_gain_is_the_gain_of_the_run(write):
    # Two short dipoles that each radiate 60 % of their watt, and add in phase at the target.
    design = replace(design_of(2), target=Target(90))
    field = np.sqrt(0.6 * 1.5) * dipole_field(range(0, 181, 10), PHIS, (0, 0, 0), (0, 0, 1))
    text = cst_text(range(0, 181, 10), PHIS, field, "Grlz", "", lambda part: abs(part) ** 2)
    paths = [write(f"farfield [{port}].txt", text) for port in (1, 2)]
    design, _ = import_solver_data(design, paths, {"phase_reference": "element"})
    run = synthesize(replace(design, coupling="imported"), "uniform")
    assert run.metrics.gain_dbi == pytest.approx(10 * np.log10(2 * 0.6 * 1.5), abs=0.01)
