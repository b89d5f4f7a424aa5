"""Layouts in workbooks, MATLAB, NumPy and XML files, our own exports, and beam tables."""

import io
import random
import zipfile
from contextlib import suppress

import h5py
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose
from scipy.io import savemat

from beamstudio.io.exports.export_request import ExportRequest, NoOptions
from beamstudio.io.exports.tables import weights_csv
from beamstudio.io.layouts import parse_layout, read_layout
from beamstudio.io.shape_table import read_shape_table
from beamstudio.io.text import read_text
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.layout import Layout
from beamstudio.model.metrics import Metrics
from beamstudio.model.progress import silent
from beamstudio.model.project import Project
from beamstudio.model.run import Run

NODES = np.array([[0.5, -1.25, 0.1], [2.5, 3.75, 0.2], [-4.5, 6.125, 0.3], [1, 2, 3], [7, 8, 9]])
WEIGHTS = np.array([1, 1j, -0.5, 0.25 - 1j, 0])
ACOULAR = """<?xml version="1.0" encoding="utf-8"?>
<MicArray name="ring">
{}</MicArray>"""


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_xlsx(path, nodes):
    workbook(path, Nodes=[["x", "y", "z"], *nodes.tolist()])


def write_mat(path, nodes):
    savemat(path, {"pos": nodes.T})


def write_xml(path, nodes):
    form = '<pos Name="Point\t{}" x="\t{}\t" y="{}" z="{}"/>\r\n'
    path.write_text(ACOULAR.format("".join(form.format(n, *p) for n, p in enumerate(nodes))))


WRITERS = {
    "xlsx": write_xlsx,
    "mat": write_mat,
    "npy": np.save,
    "xml": write_xml,
    "txt": np.savetxt,
}


@pytest.mark.parametrize("suffix", WRITERS)
@given(arrays(float, st.tuples(st.integers(4, 9), st.just(3)), elements=st.floats(-1e5, 1e5)))
def test_any_positions_come_back(tmp_path, suffix, nodes):
    path = tmp_path / f"nœuds.{suffix}"
    WRITERS[suffix](path, nodes)
    assert_allclose(read_layout(path).layout.positions_m, nodes, rtol=1e-15)


def test_workbook_with_a_cover_sheet_titles_and_numbers_as_text(tmp_path):
    rows = [["Survey", 2024], [], [None, "Name", "X (mm)", "Y (mm)", "On"]]
    rows += [[None, "a", 1.234, "2,5", True], [], [None, "b", "0,5", 4, False]]
    path = workbook(tmp_path / "a.xlsx", About=[["Issue", 3]], Nodes=rows)
    reading = read_layout(path)
    assert_allclose(reading.layout.positions_m, [[1.234e-3, 2.5e-3, 0], [5e-4, 4e-3, 0]])
    assert reading.layout.enabled.tolist() == [True, False]
    assert "Sheet 'Nodes' was read" in " ".join(reading.warnings)


def test_workbook_of_unsplit_text(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Sheet=[["y,x"], ["1,2"], ["3,4"]])
    assert read_layout(path).layout.positions_m.tolist() == [[2, 1, 0], [4, 3, 0]]


def test_workbook_names_the_row_of_a_formula_without_a_value(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Sheet=[["x", "y"], [1, 2], ["=A2+1", 3]])
    with pytest.raises(InputError, match="row 3: column 'x' has no value"):
        read_layout(path)


@pytest.mark.parametrize(
    "variables",
    [
        {"ElementPosition": NODES.T, "w": WEIGHTS, "fc": 1e9, "title": "test"},
        {"p": NODES, "weights": WEIGHTS[:, None]},
        {"normals": np.ones((3, 5)), "pos_mm": NODES.T * 1000, "coeffs": WEIGHTS},
        {"array": {"x": NODES[:, 0], "y": NODES[:, 1], "z": NODES[:, 2], "w": WEIGHTS}},
    ],
)
def test_matlab_variables(tmp_path, variables):
    savemat(tmp_path / "a.mat", variables, do_compression=True)
    layout = read_layout(tmp_path / "a.mat").layout
    assert_allclose(layout.positions_m, NODES)
    assert_allclose(layout.weights, WEIGHTS)


def test_matlab_version_7_3(tmp_path):
    path = tmp_path / "a.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        file["pos"] = NODES
        file["w"] = WEIGHTS.view([("real", float), ("imag", float)])[None]
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")
    layout = read_layout(path).layout
    assert_allclose(layout.positions_m, NODES)
    assert_allclose(layout.weights, WEIGHTS)


def test_a_square_array_follows_its_program_and_says_so(tmp_path):
    savemat(tmp_path / "a.mat", {"pos": NODES[:3].T})
    np.save(tmp_path / "a.npy", NODES[:3])
    for name in ("a.mat", "a.npy"):
        reading = read_layout(tmp_path / name)
        assert_allclose(reading.layout.positions_m, NODES[:3])
        assert "3×3" in reading.warnings[0]


def test_numpy_archives_and_records(tmp_path):
    np.savez(tmp_path / "a.npz", positions=NODES.T, weights=WEIGHTS)
    np.save(tmp_path / "a.npy", np.rec.fromarrays([*NODES.T, WEIGHTS], names="x,y,z,w"))
    for name in ("a.npz", "a.npy"):
        layout = read_layout(tmp_path / name).layout
        assert_allclose(layout.positions_m, NODES)
        assert_allclose(layout.weights, WEIGHTS)


@pytest.mark.parametrize(
    "array",
    [np.array([{}], object), np.zeros((2, 3, 4)), np.zeros((0, 3)), np.full((4, 3), np.nan)],
)
def test_arrays_that_are_no_layout(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(InputError, match=r"a\.npy"):
        read_layout(tmp_path / "a.npy")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ACOULAR.format('<pos x="1" y="2"/><pos y="3"/>'), "node 2"),
        (ACOULAR.format('<pos x="1" y="2">'), "line 3"),
        ('<!DOCTYPE a [<!ENTITY b "1">]><a><pos x="&b;" y="2"/></a>', "entities"),
    ],
)
def test_bad_xml(text, words):
    with pytest.raises(InputError, match=words):
        parse_layout(text)


def test_files_that_cannot_be_read(tmp_path):
    (tmp_path / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)))
    (tmp_path / "large.txt").write_text("0" * 2000)
    for name, words in [("absent", "no file"), ("", "folder"), ("picture.png", "not a text file")]:
        with pytest.raises(InputError, match=words):
            read_layout(tmp_path / name)
    with pytest.raises(InputError, match="limit"):
        read_text(tmp_path / "large.txt", most_bytes=1000)


def test_one_stray_byte_does_not_spoil_utf8(tmp_path):
    (tmp_path / "a.txt").write_bytes("λ θ φ ° µ".encode() + b" \xe9")
    assert read_text(tmp_path / "a.txt") == "λ θ φ ° µ \ufffd"


def test_an_archive_that_unpacks_to_too_much_is_refused(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = 10**9
    (tmp_path / "a.xlsx").write_bytes(packed.getvalue())
    with pytest.raises(InputError, match="limit"):
        read_layout(tmp_path / "a.xlsx")


@given(st.data())
def test_our_own_export_comes_back_bit_for_bit(tmp_path, data):
    names = st.text(min_size=1) | st.sampled_from(
        ["=A1", "'=A1", "#1", " a ", "'", "-1", "x", "nan"]
    )
    ids = data.draw(st.lists(names, min_size=1, max_size=6, unique=True))
    positions = data.draw(arrays(float, (len(ids), 3), elements=st.floats(-1e5, 1e5)))
    weights = data.draw(arrays(complex, len(ids), elements=st.complex_numbers(max_magnitude=1)))
    layout = Layout(positions, tuple(ids), data.draw(arrays(bool, len(ids))))
    run = Run("a", Design(layout), "given", {}, 0, weights, Metrics())
    path = tmp_path / "a.csv"
    path.write_bytes(
        weights_csv(ExportRequest(Project(run.design), run, silent), NoOptions()).text.encode()
    )
    again = read_layout(path).layout
    assert again.ids == layout.ids
    assert again.positions_m.tobytes() == positions.tobytes()
    assert again.weights.tobytes() == weights.tobytes()
    assert again.enabled.tolist() == layout.enabled.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "-10,-20\n0,0\n10,-6",
        "Wanted beam\nLevel (dB);Offset (°)\n-6,0;10\n0;0\n-20;-10",
        "n angle_deg amplitude\n1 -10 0.1\n2 0 1\n3 10 0.501187234",
        "theta_rad,power\n-0.1745329252,0.01\n0,1\n0.1745329252,0.251188643",
    ],
)
def test_beam_tables(tmp_path, text):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    shape = read_shape_table(tmp_path / "a.csv")
    assert_allclose(shape.table_offsets_deg, [-10, 0, 10])
    assert_allclose(shape.table_levels_db, [-20, 0, -6], atol=1e-6)
    assert (shape.start_deg, shape.stop_deg) == pytest.approx((-10, 10))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,1\n5,0.5", "dB or linear"),
        ("0,0\n5,-1\n0,-2", "line 3.*repeats"),
        ("0,0\n200,-1", "line 2"),
        ("0,-1", "two or more"),
        ("0,0,1\n5,-1,2", "3 columns"),
    ],
)
def test_doubtful_beam_tables_are_refused(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_shape_table(tmp_path / "a.csv")


SEEDS = [
    "# Units: mm\nid,x,y,z,amp_dB,phase,on\na,1,2,3,0,10,yes\nb,4,5,6,-3,20,no\n",
    'Title\nlat;lon;h;w\n45°1\'2"N;7,5;1;1+2i\n45,1;7,6;2;"0,5∠3"\n',
    "1 0.5 0.25 0 0 1 0.5\n2 1.5 0.75 0 1 0 0.5\n3 2.5 1.25 1 0 0 1\n",
    "r\ttheta\tphi\tre\tim\nm\tdeg\tdeg\t\t\n1\t2\t3\t4\t5\n",
    "offset_deg,level_db\n-5,-3\n5,0\n",
    ACOULAR.format('<pos Name="a" x="1" y="2" z="3"/>'),
]
PIECES = [
    *"\n\n\t ,,;|\"'#%()[]<>=.-+e0x\0\r²٣∞λ",
    "1e999",
    "nan",
    "9" * 400,
    "sep=",
    "\ud800",
    "1e308",
]


def mutated(text, rng):
    for _ in range(rng.randint(1, 5)):
        start = rng.randrange(len(text) + 1)
        piece = rng.choice([*PIECES, "", text[rng.randrange(len(text) + 1) :][:12]])
        text = text[:start] + piece + text[start + rng.choice([0, 0, 1, 3, 20]) :]
    return text


def test_mangled_text_gives_a_layout_or_a_message(tmp_path):
    rng, read = random.Random(1), 0
    for _ in range(1500):
        text = mutated(rng.choice(SEEDS), rng)
        with suppress(InputError):
            read += np.isfinite(parse_layout(text).layout.positions_m).all()
        (tmp_path / "a").write_bytes(text.encode(errors="replace"))
        with suppress(InputError):
            assert np.isfinite(read_shape_table(tmp_path / "a").table_levels_db).all()
    assert read > 200


def test_no_changed_byte_crashes_the_matlab_reader(tmp_path):
    path, refused = tmp_path / "a.mat", 0
    savemat(path, {"pos": NODES[:2], "about": {"site": "A", "w": [1j]}})
    whole = path.read_bytes()
    for place in range(124, len(whole)):
        for change in (0x14, 0x08):
            path.write_bytes(whole[:place] + bytes([whole[place] ^ change]) + whole[place + 1 :])
            try:
                read_layout(path)
            except InputError:
                refused += 1
    assert refused > 200


@pytest.mark.parametrize("suffix", WRITERS)
def test_files_cut_short_give_a_layout_or_a_message(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    WRITERS[suffix](path, NODES)
    whole, refused = path.read_bytes(), 0
    for size in range(0, len(whole), len(whole) // 40):
        path.write_bytes(whole[:size])
        try:
            read_layout(path)
        except InputError:
            refused += 1
    assert refused > (0 if suffix == "txt" else 38)
