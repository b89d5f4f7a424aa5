"""Saving and reopening projects, and what happens when that goes wrong."""

import errno
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from beamstudio import Target, synthesize
from beamstudio.io.atomic import write_atomically
from beamstudio.io.project_file import is_project_file, load_project, save_project
from beamstudio.model.design import Design, with_dipoles
from beamstudio.model.errors import InputError
from beamstudio.model.examples import example
from beamstudio.model.imported import PatternTable
from beamstudio.model.layout import Layout
from beamstudio.model.metrics import Metrics
from beamstudio.model.project import Project
from beamstudio.model.run import Run
from tests.io.project_files.make_version_1 import every_field_project
from tests.io.project_files.make_version_2 import format_2_project
from tests.releases.designs import embedded_panel

VERSION_1 = Path(__file__).parent / "project_files" / "version-1.h5"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and permissions")


def bits(value):
    """A form that is equal only if every bit is, as for -0.0 and NaN."""
    if is_dataclass(value):
        return type(value), [bits(getattr(value, item.name)) for item in fields(value)]
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, Mapping):
        return [(key, bits(item)) for key, item in value.items()]
    return tuple(map(bits, value)) if isinstance(value, tuple) else repr(value)


def small_project(name="Small"):
    design = example("wsn8")
    run = Run("first", design, "uniform", {"samples": 3}, 1, np.ones(8), Metrics(-7.5))
    return Project(design, (run,), name=name)


@pytest.fixture
def saved(tmp_path):
    path = tmp_path / "réseau 天线.h5"
    save_project(small_project(), path)
    return path


texts = st.text(st.characters(exclude_categories=["Cs"])) | st.sampled_from(["\0", "\udc80", "."])
plain = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | texts,
    lambda inner: (
        st.lists(inner, max_size=3).map(tuple) | st.dictionaries(texts, inner, max_size=3)
    ),
    max_leaves=6,
)
any_array = arrays(
    st.sampled_from([bool, np.int32, np.int64, np.float32, float, complex]),
    st.lists(st.integers(0, 3), max_size=3).map(tuple),
)


@st.composite
def projects(draw):
    ids = draw(st.lists(texts, max_size=4, unique=True))
    weights = arrays(complex, len(ids), elements=st.complex_numbers(max_magnitude=1))
    layout = Layout(
        draw(arrays(float, (len(ids), 3), elements=st.floats(-1e9, 1e9))),
        tuple(ids),
        draw(arrays(bool, len(ids))),
        draw(st.none() | weights),
        draw(st.booleans()),
    )
    design = Design(layout, draw(st.floats(1, 1e16)))
    runs = st.builds(
        Run,
        name=texts,
        design=st.just(design),
        method=texts,
        settings=st.dictionaries(texts, plain, max_size=3),
        seed=st.integers(0, 2**80),
        weights=weights,
        metrics=st.builds(Metrics, st.none() | st.floats(), active_nodes=st.integers(0, 9)),
        history=arrays(float, st.integers(0, 4)),
        warnings=st.lists(texts, max_size=2).map(tuple),
        details=st.dictionaries(texts, any_array, max_size=2),
    )
    return Project(design, tuple(draw(st.lists(runs, max_size=3))), name=draw(texts))


@given(projects())
def test_any_project_reopens_bit_for_bit(tmp_path, project):
    save_project(project, tmp_path / "a.h5")
    assert bits(load_project(tmp_path / "a.h5")) == bits(project)


def test_a_file_of_format_1_opens_whole(tmp_path):
    opened = load_project(VERSION_1)
    assert bits(opened) == bits(as_migrated(every_field_project(), opened))
    save_project(opened, tmp_path / "a.h5")
    assert bits(load_project(tmp_path / "a.h5")) == bits(opened) == bits(load_project(VERSION_1))
    earlier, run = opened.runs
    assert earlier.id != run.id == opened.studies[0].subjects[0].id


def as_migrated(project, opened):
    """With what format 1 did not hold: the runs' ids, and the unit of an .ffd file."""
    data = project.design.solver_data
    embedded = replace(data.embedded, gain_factor=2 * np.pi / 376.73)
    design = replace(project.design, solver_data=replace(data, embedded=embedded))
    earlier = replace(project.runs[0], id=opened.runs[0].id)
    run = replace(project.runs[1], design=design, id=opened.runs[1].id)
    study = replace(project.studies[0], design=design, subjects=(run,), runs=(earlier,))
    return Project(design, (earlier, run), (study,), project.name)


def test_runs_of_format_1_keep_their_patterns_and_get_a_gain_when_run_again():
    project = load_project(VERSION_1.with_name("version-1-imported.h5"))
    assert len({run.id for run in project.runs}) == 3
    for run in project.runs:
        again = synthesize(run.design, "uniform").metrics
        for key in ("peak_sidelobe_db", "directivity_dbi", "hpbw_deg"):
            assert getattr(again, key) == pytest.approx(getattr(run.metrics, key), abs=1e-6)
    assert again.gain_dbi == pytest.approx(synthesize(embedded_panel(), "uniform").metrics.gain_dbi)


@pytest.mark.parametrize("axis", ["x", "y", "z"])
def test_an_imported_element_of_format_1_keeps_its_pattern_and_its_wires(tmp_path, axis):
    runs = load_project(VERSION_1.with_name("version-1-imported.h5")).runs
    design = next(run.design for run in runs if run.design.element.kind == "imported")
    design = replace(design, element=replace(design.element, axis=axis))
    save_project(Project(design), tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        file.attrs["format_version"] = 1
    save_project(load_project(tmp_path / "a.h5"), tmp_path / "b.h5")
    opened = load_project(tmp_path / "b.h5").design
    for each in (opened, opened.with_beam(target=Target(10, 20))):
        assert each.array.mounting == pytest.approx(np.eye(3))
        assert with_dipoles(each).array.mounting[:, 2] == pytest.approx(
            np.eye(3)["xyz".index(axis)]
        )


def test_a_superdirective_run_of_format_1_is_still_known_as_one(tmp_path):
    run = synthesize(example("wsn16-published"), "given")
    save_project(Project(run.design, (run,)), tmp_path / "a.h5")
    with h5py.File(tmp_path / "a.h5", "r+") as file:
        file.attrs["format_version"] = 1
        del file["runs/1"].attrs["superdirective"]
    assert load_project(tmp_path / "a.h5").run().superdirective


def test_a_file_of_format_2_opens_whole():
    assert bits(load_project(VERSION_1.with_name("version-2.h5"))) == bits(format_2_project())


def test_runs_keep_their_order(tmp_path):
    project = small_project()
    for _ in range(11):
        project = project.with_run(project.run())
    save_project(project, tmp_path / "a.h5")
    assert load_project(tmp_path / "a.h5") == project


def test_plain_h5py_reads_it(saved):
    with h5py.File(saved) as file:
        assert file.attrs["format_version"] == 2
        assert file["runs/1"].attrs["method"] == b"uniform"
        assert file["runs/1/metrics"].attrs["peak_sidelobe_db"] == -7.5
        assert file["runs/1/weights"][()].tolist() == [1] * 8
        assert file["design/layout/positions_m"].shape == (8, 3)


def test_an_imported_pattern_is_stored_once(tmp_path):
    field = np.random.default_rng(0).normal(size=(8, 91, 90)) + 0j
    project = small_project()
    for number in range(1, 6):
        table = PatternTable(np.arange(91.0), np.arange(90.0), field.copy(), 2 * field)
        design = replace(project.design, frequency_hz=number * 1e9, element_pattern=table)
        project = project.with_run(replace(project.run(), design=design))
    save_project(project, tmp_path / "a.h5")
    assert (tmp_path / "a.h5").stat().st_size < 2.3 * field.nbytes
    first, second = (
        run.design.element_pattern for run in load_project(tmp_path / "a.h5").runs[1:3]
    )
    assert first.e_theta is second.e_theta


def test_an_absent_field_takes_its_default(saved):
    with h5py.File(saved, "r+") as file:
        del file["design/element"], file.attrs["name"]
    assert load_project(saved) == replace(small_project(), name="Untitled")


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-100])


def make_text(path):
    path.write_text("x,y\n1,2\n")


def make_foreign(path):
    with h5py.File(path, "w") as file:
        file["data"] = [1, 2]


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 3


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (cut_short, "cut short"),
        (make_text, "not a Beam Studio project"),
        (make_foreign, "not a Beam Studio project"),
        (make_newer, "newer"),
    ],
)
def test_unknown_files_are_explained_and_never_overwritten(saved, spoil, words):
    spoil(saved)
    before = saved.read_bytes()
    with pytest.raises(InputError, match=words):
        load_project(saved)
    with pytest.raises(InputError, match=f"{words}.*another name"):
        save_project(small_project(), saved)
    assert saved.read_bytes() == before


def test_projects_are_known_by_name_or_content(saved, tmp_path):
    (tmp_path / "nodes.csv").write_text("1,2")
    assert is_project_file(saved.rename(tmp_path / "renamed"))
    assert is_project_file(tmp_path / "absent.h5")
    assert not is_project_file(tmp_path / "nodes.csv")
    assert not is_project_file(tmp_path)


@pytest.mark.parametrize("kind", ["external", "soft", "raw", "virtual"])
def test_no_link_is_followed(saved, tmp_path, kind):
    other, name = tmp_path / "other.h5", "design/layout/positions_m"
    save_project(small_project(), other)
    with h5py.File(saved, "r+") as file:
        file.move(name, "spare")
        if kind == "external":
            file[name] = h5py.ExternalLink(other, name)
        elif kind == "soft":
            file[name] = h5py.SoftLink("/spare")
        elif kind == "raw":
            file.create_dataset(name, (8, 3), float, external=[(other, 0, 192)])
        else:
            virtual = h5py.VirtualLayout((8, 3), float)
            virtual[:] = h5py.VirtualSource(other, name, (8, 3))
            file.create_virtual_dataset(name, virtual)
    with pytest.raises(InputError, match="links are not followed"):
        load_project(saved)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"shape": (10**6, 10**6), "chunks": (8, 8)}, "more data"),
        ({"shape": (8, 3), "compression": 32015, "allow_unknown_filter": True}, "plug-in"),
    ],
)
def test_data_that_should_not_be_unpacked(saved, options, words):
    with h5py.File(saved, "r+") as file:
        del file["runs/1/history"]
        file.create_dataset("runs/1/history", dtype=float, **options)
    with pytest.raises(InputError, match=words):
        load_project(saved)


@pytest.mark.parametrize(
    ("group", "name", "value"),
    [
        ("runs/1", "seed", "one"),
        ("design", "frequency_hz", -1.0),
        ("runs/1/metrics", "hpbw_deg", "x"),
    ],
)
def test_a_wrong_value_is_named(saved, group, name, value):
    with h5py.File(saved, "r+") as file:
        file[group].attrs[name] = value
    with pytest.raises(InputError, match=name):
        load_project(saved)


def test_a_changed_byte_is_noticed_or_harmless(saved):
    whole, rng, noticed = saved.read_bytes(), random.Random(0), 0
    for place in rng.sample([index for index, byte in enumerate(whole) if byte], 150):
        saved.write_bytes(whole[:place] + bytes([whole[place] ^ 0x14]) + whole[place + 1 :])
        try:
            assert load_project(saved) == small_project()
        except InputError:
            noticed += 1
    assert noticed > 100


# Dies at each line of the save in turn, in a forked copy of itself, and then in mid-write.
KILLER = """
import os, sys, signal, resource
from dataclasses import replace
from beamstudio.io import atomic
from beamstudio.io.project_file import load_project, save_project

path = sys.argv[1]
old = load_project(path)
new = replace(old, name="New")

def die_at_line(countdown):
    def trace(frame, event, _):
        nonlocal countdown
        if frame.f_code.co_filename == atomic.__file__:
            countdown -= 1
            if countdown < 0:
                os.kill(os.getpid(), signal.SIGKILL)
            return trace
    sys.settrace(trace)

def die_at_byte(size):
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

points = [(die_at_line, n) for n in range(36)] + [(die_at_byte, n) for n in (0, 1, 500, 9000)]
for arrange, point in points:
    if not os.fork():
        arrange(point)
        save_project(new, path)
        os._exit(0)
    was_killed = os.WIFSIGNALED(os.wait()[1])
    found = load_project(path)
    assert found in (old, new)
    print(was_killed, found.name)
    if found == new:
        save_project(old, path)
"""


def run_python(code, *arguments):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_killed_at_any_point_of_a_save_the_file_is_whole(saved):
    outcomes = run_python(KILLER, saved).splitlines()
    assert outcomes.count("True Small") > 20
    assert "True New" in outcomes


FULL_DISK = """
import resource, sys
from beamstudio.io.project_file import load_project, save_project
from beamstudio.model.errors import InputError

project = load_project(sys.argv[1])
resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))
try:
    save_project(project.with_run(project.run()), sys.argv[1])
except InputError as error:
    print(ascii(error))
"""


@posix_only
def test_a_disk_that_fills_in_mid_write_leaves_the_old_file(saved):
    assert "Cannot write" in run_python(FULL_DISK, saved)
    assert load_project(saved) == small_project()
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("owner", "step", "code"),
    [
        (os, "fsync", errno.ENOSPC),
        (Path, "write_bytes", errno.EACCES),
        (Path, "replace", errno.EIO),
    ],
)
def test_a_failure_at_any_step_is_told_and_leaves_the_old_file(
    saved, monkeypatch, owner, step, code
):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(owner, step, fail)
    with pytest.raises(InputError, match=os.strerror(code)):
        save_project(small_project("New"), saved)
    assert load_project(saved).name == "Small"
    assert list(saved.parent.iterdir()) == [saved]


# The superuser may write anywhere, so the child gives that up once it has imported everything.
READ_ONLY = """
import os, sys
from beamstudio.io.project_file import load_project, project_bytes, save_project
from beamstudio.model.errors import InputError

project = load_project(sys.argv[1])
project_bytes(project)
if os.getuid() == 0:
    os.setuid(65534)
try:
    save_project(project.with_run(project.run()), sys.argv[1])
except InputError as error:
    print(error)
"""


@posix_only
@pytest.mark.parametrize(
    ("folder_mode", "file_mode", "words"),
    [(0o555, 0o666, "Permission denied"), (0o777, 0o444, "read-only")],
)
def test_read_only_places_are_respected(folder_mode, file_mode, words):
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        path = Path(folder, "a.h5")
        save_project(small_project(), path)
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        message = run_python(READ_ONLY, path)
        path.parent.chmod(0o700)
        assert message.startswith("Cannot write")
        assert words in message
        assert load_project(path) == small_project()


@posix_only
def test_saving_keeps_permissions_and_links_and_spares_special_files(saved, tmp_path):
    saved.chmod(0o640)
    (tmp_path / "link.h5").symlink_to(saved)
    save_project(small_project("New"), tmp_path / "link.h5")
    assert (load_project(saved).name, saved.stat().st_mode & 0o777) == ("New", 0o640)
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="not an ordinary file"):
        write_atomically(tmp_path / "pipe", b"")
    with pytest.raises(InputError, match="no folder"):
        write_atomically(tmp_path / "absent" / "a.csv", b"")
