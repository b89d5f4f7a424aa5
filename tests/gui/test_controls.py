"""Keys, menus and fields."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Literal

import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.export.export_dialog import ExportDialog
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.toolkit.forms import SettingsForm
from beamstudio.model.settings import setting
from tests.gui.driving import click, enter, menu_entry, pick, run_method, settle, shown


def press(widget, keys):
    widget.setFocus()
    QTest.keySequence(widget, QKeySequence(keys))


def test_no_menu_has_two_entries_on_one_letter_and_no_two_commands_share_keys(bench):
    for menu in (bench.menuBar(), *bench.findChildren(QMenu)):
        marks = (re.search(r"&([^&])", entry.text().replace("&&", "")) for entry in menu.actions())
        letters = Counter(mark[1].lower() for mark in marks if mark)
        assert all(count == 1 and letter.isascii() for letter, count in letters.items()), letters
    keys = [
        each.toString() for action in bench.findChildren(QAction) for each in action.shortcuts()
    ]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("redo", ["Ctrl+Y", "Ctrl+Shift+Z"])
def test_undo_and_redo_work_from_the_field_that_was_just_typed_in(bench, redo):
    form = bench.part(ArrayPanel).target
    enter(form, "azimuth_deg", "30")
    field = form.editors["azimuth_deg"]
    press(field, "Ctrl+Z")
    assert (bench.document.design.target.azimuth_deg, field.text()) == (0, "0")
    press(field, redo)
    assert bench.document.design.target.azimuth_deg == 30


def test_export_opens_from_a_field(bench):
    press(bench.part(ArrayPanel).target.editors["azimuth_deg"], "Ctrl+E")
    settle(bench)
    shown(bench, ExportDialog).close()


def test_escape_takes_back_bad_text(bench):
    form = bench.part(ArrayPanel).target
    enter(form, "azimuth_deg", "north")
    assert form.complaint.isVisible()
    press(form.editors["azimuth_deg"], "Esc")
    assert form.editors["azimuth_deg"].text() == "0"
    assert not form.complaint.isVisible()


def test_a_method_is_found_by_typing_its_name(bench):
    QTest.keyClicks(bench.part(MethodPanel).chooser, "nsga")
    assert bench.synthesis.method.name == "nsga2"


def test_making_it_robust_puts_no_setting_under_the_keys(bench):
    run_method(bench, "least-squares")
    panel = bench.part(MethodPanel)
    click(panel.result.cure)
    settle(bench)
    assert not panel.form.isAncestorOf(QApplication.focusWidget())


def test_commands_on_runs_wait_for_a_run(bench):
    commands = [menu_entry(bench, name) for name in ("Rename run", "Delete runs")]
    assert not any(command.isEnabled() for command in commands)
    run_method(bench, "uniform")
    assert all(command.isEnabled() for command in commands)


def test_the_element_reads_dipole_while_the_coupling_model_uses_dipoles(bench):
    panel = bench.part(ArrayPanel)
    kind = panel.element.editors["kind"]
    enter(panel.coupling, "coupling", "dipole")
    enter(panel.element, "length_wavelengths", "0.45")
    assert (kind.currentText(), kind.isEnabled()) == ("dipole", False)
    enter(panel.coupling, "coupling", "none")
    assert (kind.currentText(), kind.isEnabled()) == ("isotropic", True)


def test_a_long_message_ends_in_dots_in_the_status_bar(bench):
    bench.say("word " * 200)
    assert bench.statusBar().currentMessage().endswith("…")


def test_panel_sizes_from_another_screen_are_not_restored(bench):
    (dock,) = (dock for dock in bench.docks if dock.windowTitle() == "Method")
    dock.hide()
    bench.preferences.set("window/state", bench.saveState())
    for screen, restored in ((QSize(9000, 5000), False), (bench.screen().size(), True)):
        bench.preferences.set("window/screen", screen)
        bench.restore_layout()
        assert dock.isHidden() == restored


def test_an_unticked_box_shows_in_the_dark_theme(bench):
    menu_entry(bench, "Dark").trigger()
    box = bench.part(ArrayPanel).region.editors["count_mirror"]
    image = box.grab().toImage()
    lightness = [image.pixelColor(x, image.height() // 2).lightness() for x in range(10)]
    menu_entry(bench, "Light").trigger()
    assert max(lightness) - min(lightness) > 60


def test_a_choice_works_whatever_its_entries_read(bench):
    plane, form = bench.canvas.plane, bench.part(ArrayPanel).coupling
    for combo in (plane, form.editors["coupling"], bench.views.plane):
        for row in range(combo.count()):
            combo.setItemText(row, f"Entrée {row}")
        pick(combo, 1)
    settle(bench)
    assert (bench.canvas.plot.axes, bench.document.design.coupling) == ([0, 2], "dipole")
    assert bench.views.polar.picture is not None


def test_an_optional_choice_goes_back_to_none(qtbot):
    @dataclass
    class Settings:
        axis: Literal["x", "y"] | None = setting(None, "Any.")

    form = SettingsForm(Settings)
    form.set_values({"axis": "y"})
    form.set_values({"axis": None})
    assert form.editors["axis"].currentIndex() == 0
    for row, value in ((1, "x"), (0, None)):
        pick(form.editors["axis"], row)
        assert form.values() == {"axis": value}
