"""Opening, saving, importing and recovering, through the real window."""

import errno
import os
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMenu

from beamstudio.gui.app import open_workbench
from beamstudio.gui.features.fault_reports import FaultDialog, log_path
from beamstudio.gui.features.layout_import.layout_dialog import Button, LayoutImportDialog
from beamstudio.gui.features.recovery.autosave import Autosave
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.toolkit.questions import Question
from beamstudio.io.project_file import load_project, save_project
from beamstudio.model.examples import example
from beamstudio.model.home import home_folder
from beamstudio.model.project import Project
from tests.gui.driving import (
    LEFT,
    PLAIN,
    answering,
    click,
    command,
    complaints,
    enter,
    menu_entry,
    pick,
    settle,
    shown,
)


@contextmanager
def another_window(source=None):
    window = open_workbench(source)
    try:
        settle(window)
        yield window
    finally:
        window.leave_guards.clear()
        window.close()
        window.deleteLater()


def move_node(bench, x=9.0):
    bench.document.edit_layout("Move", bench.document.design.layout.moved([0], [x, 0, 0]))
    settle(bench)


def first_x(project):
    return project.design.layout.positions_m[0, 0]


@pytest.fixture
def path(bench, tmp_path):
    """The file of the window's project."""
    path = tmp_path / "réseau & 天线.h5"
    save_project(Project(example("wsn8"), name="Eight"), path)
    bench.open_requested.emit(str(path))
    settle(bench)
    return path


def test_save_start_anew_and_reopen_from_the_recent_list(bench, tmp_path):
    move_node(bench)
    command(bench, "Save", tmp_path / "ring 2.4GHz")
    saved = bench.document.project
    assert load_project(tmp_path / "ring 2.4GHz.h5") == saved
    assert len(saved.runs) == 1, "the live preview is kept as a run"
    assert not bench.isWindowModified()
    command(bench, "New")
    assert (len(bench.document.design.layout), bench.document.path) == (0, None)
    (recent,) = (menu for menu in bench.findChildren(QMenu) if menu.title() == "Open &recent")
    recent.aboutToShow.emit()
    recent.actions()[0].trigger()
    settle(bench)
    assert bench.document.project == saved


def test_unsaved_changes_are_asked_about(bench, path):
    move_node(bench)
    command(bench, "Quit", "Cancel")
    assert bench.isVisible()
    command(bench, "Open", path, "Save")
    assert first_x(load_project(path)) == first_x(bench.document.project) == 9
    move_node(bench, 8)
    command(bench, "New", "Don't save")
    assert first_x(load_project(path)) == 9
    assert bench.document.path is None


def test_a_failed_save_is_told_and_keeps_the_window_open(bench, path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    move_node(bench)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        command(bench, "Quit", "Save")
    assert "No space left" in complaints(bench)[0]
    assert bench.isVisible()
    assert bench.document.modified
    assert first_x(load_project(path)) != 9


def test_a_damaged_file_leaves_the_project_alone(bench, path):
    move_node(bench)
    path.write_bytes(path.read_bytes()[:900])
    for name, answers in (("Open", [path]), ("Save", [])):
        command(bench, name, *answers)
        assert "cut short" in complaints(bench)[0]
    assert (first_x(bench.document.project), path.stat().st_size) == (9, 900)


def test_two_windows_on_one_file(bench, path, tmp_path):
    with another_window(str(path)) as other:
        move_node(other, 7)
        command(other, "Save")
    move_node(bench)
    command(bench, "Save", "Cancel")
    assert first_x(load_project(path)) == 7
    command(bench, "Save", "Overwrite")
    assert first_x(load_project(path)) == 9
    save_project(Project(example("wsn16")), path)
    command(bench, "Save", "Save as…", tmp_path / "mine.h5")
    assert len(load_project(path).design.layout) == 16
    assert load_project(tmp_path / "mine.h5") == bench.document.project


def test_a_dropped_file_opens(bench, tmp_path):
    save_project(Project(example("wsn8")), tmp_path / "a.h5")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "a.h5")])
    canvas = bench.canvas.plot
    place, copy = canvas.mapTo(bench, QPointF(60, 60)), Qt.DropAction.CopyAction
    QApplication.sendEvent(bench.windowHandle(), QDragEnterEvent(place, copy, data, LEFT, PLAIN))
    QApplication.sendEvent(bench.windowHandle(), QDropEvent(place, copy, data, LEFT, PLAIN))
    settle(bench)
    assert bench.document.path == tmp_path / "a.h5"


def test_the_import_dialog_shows_its_assumptions_and_takes_corrections(bench, tmp_path):
    (tmp_path / "site.txt").write_text("A 10.5 20 0 -6 90\nB 30.5 45 0 0 0\n")
    before = bench.document.project
    command(bench, "Import layout", tmp_path / "site.txt")
    dialog = shown(bench, LayoutImportDialog)
    roles, units = dialog.columns.roles, dialog.columns.units
    assert [role.currentText() for role in roles] == ["id", "x", "y", "z", "ignore", "ignore"]
    assert "metres were assumed" in dialog.notes.text()
    for choice, text in ((roles[4], "amplitude"), (units[4], "dB"), (roles[5], "phase")):
        pick(choice, choice.findText(text))
        settle(bench)
    pick(dialog.unit, dialog.unit.findText("wavelength"))
    enter(dialog.form, "frequency_hz", "2997,92458 MHz")
    assert dialog.isVisible()
    dialog.zenith.click()
    click(dialog.buttons.button(Button.Ok))
    settle(bench)
    assert bench.document.design.target.elevation_deg == 90
    layout = bench.document.design.layout
    np.testing.assert_allclose(layout.positions_m, [[1.05, 2, 0], [3.05, 4.5, 0]])
    np.testing.assert_allclose(layout.weights, [10**-0.3 * 1j, 1], atol=1e-12)
    assert (layout.ids, bench.document.project.name) == (("A", "B"), "site")
    menu_entry(bench, "Undo").trigger()
    assert bench.document.project is before


def test_import_waits_until_the_file_makes_sense(bench, tmp_path):
    (tmp_path / "a.csv").write_text("p,q\n1,2\n3,4\n")
    bench.open_requested.emit(str(tmp_path / "a.csv"))
    settle(bench)
    dialog = shown(bench, LayoutImportDialog)
    assert not dialog.buttons.button(Button.Ok).isEnabled()
    assert "no columns of coordinates" in dialog.notes.text()
    for choice in dialog.columns.roles:
        pick(choice, choice.findText("x"))
        settle(bench)
    assert dialog.reading.layout.positions_m[:, 0].tolist() == [2, 4]
    click(dialog.buttons.button(Button.Reset))
    settle(bench)
    assert dialog.reading is None
    dialog.reject()


def autosave_now(bench):
    timer = bench.findChild(Autosave).timer
    assert timer.isActive()
    timer.timeout.emit()
    settle(bench)


def copies():
    return list((home_folder() / "autosave").glob("*"))


def test_the_copy_lasts_only_while_there_is_unsaved_work(bench, path):
    move_node(bench)
    autosave_now(bench)
    assert [first_x(load_project(copy)) for copy in copies() if copy.suffix == ".h5"] == [9]
    assert not bench.findChild(Autosave).offer_recovery(), "a living window's copy is its own"
    command(bench, "Save")
    assert not copies()
    move_node(bench, 8)
    autosave_now(bench)
    command(bench, "Quit", "Don't save")
    assert not copies()


def test_an_autosave_that_fails_is_told_once(bench):
    (home_folder() / "autosave").write_text("in the way")
    said = []
    bench.said.connect(lambda text, _: said.append(text))
    for x in (8, 9):
        move_node(bench, x)
        autosave_now(bench)
    assert sum("Autosave is not working" in text for text in said) == 1


CRASH = """
import os, sys, time
from PySide6.QtWidgets import QApplication
from beamstudio.gui.app import open_workbench
from beamstudio.gui.features.recovery.autosave import Autosave
from beamstudio.model.home import home_folder
from tests.gui.driving import settle

application = QApplication([])
bench = open_workbench(sys.argv[1])
settle(bench)
bench.findChild(Autosave).timer.setInterval(1)
bench.document.edit_layout("Move", bench.document.design.layout.moved([0], [5, 0, 0]))
while not list(home_folder().glob("autosave/*.json")):
    application.processEvents()
os._exit(0)
"""


def test_work_is_recovered_after_a_crash(bench, path, pytestconfig):
    crash = [sys.executable, "-c", CRASH, str(path)]
    subprocess.run(crash, cwd=pytestconfig.rootpath, check=True, timeout=120)
    with another_window() as restarted:
        assert path.name in shown(restarted, Question).text()
        with answering(restarted, "Later"):
            pass
        command(restarted, "Recover unsaved work", "Recover")
        document = restarted.document
        assert (first_x(document.project), document.path, document.modified) == (5, path, True)
        assert copies()
        command(restarted, "Save")
    assert first_x(load_project(path)) == 5
    assert not copies()


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize("where", ["slot", "job"])
def test_an_unexpected_exception_is_reported_and_survived(bench, where):
    def fault(*_):
        raise ZeroDivisionError("<b>on purpose</b>")

    bench.commands.add(Menu.HELP, "Fault", fault, tip="")
    for _ in range(2):
        if where == "slot":
            QTimer.singleShot(0, menu_entry(bench, "Fault").trigger)
        else:
            bench.jobs.start("fault", fault, print, failed=bench.say)
        settle(bench)
    dialog = shown(bench, FaultDialog)
    click(dialog.copy)
    report = QApplication.clipboard().text()
    assert report.count("ZeroDivisionError: <b>on purpose</b>") == 1
    assert report in log_path().read_text(encoding="utf-8")
    dialog.reject()
    move_node(bench)
    assert first_x(bench.document.current) == 9
