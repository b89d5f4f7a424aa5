"""Whole jobs, from the first click to the exported file."""

import shutil

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialogButtonBox, QMenu

from beamstudio import load_project, pattern_db, read_layout
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.export.export_dialog import ExportDialog
from beamstudio.gui.features.layout_import.layout_dialog import LayoutImportDialog
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.new_layouts.gallery import Gallery
from beamstudio.gui.features.new_layouts.generator_dialog import GeneratorDialog
from beamstudio.gui.features.runs.runs_model import KEYS
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.io.exports import FORMATS
from beamstudio.model.examples import all_examples
from beamstudio.model.resources import shipped
from tests.gui.driving import (
    LEFT,
    PLAIN,
    answering,
    choose_method,
    click,
    click_tab,
    command,
    drag,
    enter,
    menu_entry,
    pick,
    run_method,
    settle,
    shown,
)

Button = QDialogButtonBox.StandardButton


def press_tool(bench, name, *answers):
    with answering(bench, *answers):
        click(bench.commands.toolbar.widgetForAction(menu_entry(bench, name)))


def click_row(widget, row):
    QTest.mouseClick(widget.viewport(), LEFT, pos=widget.visualItemRect(widget.item(row)).center())


def export(bench, name, path):
    press_tool(bench, "Export")
    dialog = shown(bench, ExportDialog)
    click_row(dialog.formats, list(FORMATS).index(name))
    settle(bench)
    with answering(bench, path):
        click(dialog.save_button)
    for dialog in bench.findChildren(ExportDialog):
        dialog.close()


def generate(bench, kind, **values):
    press_tool(bench, "Generate")
    dialog = shown(bench, GeneratorDialog)
    pick(dialog.kind, dialog.kind.findText(kind))
    for name, value in values.items():
        dialog.form.editors[name].clear()
        QTest.keyClicks(dialog.form.editors[name], str(value))
    click(dialog.buttons.button(Button.Ok))
    bench.activateWindow()
    settle(bench)


def open_example(bench, name):
    command(bench, "Examples gallery")
    gallery = shown(bench, Gallery)
    click_row(gallery.list, list(all_examples()).index(name))
    click(gallery.buttons.button(Button.Open))
    settle(bench)


def from_layout_to_hfss(bench, path, frequency, elevation, folder):
    document = bench.document
    press_tool(bench, "Import layout", path)
    dialog = shown(bench, LayoutImportDialog)
    enter(dialog.form, "frequency_hz", frequency)
    settle(bench)
    click(dialog.buttons.button(Button.Ok))
    settle(bench)
    enter(bench.part(ArrayPanel).target, "elevation_deg", elevation)
    choose_method(bench, "least-squares")
    before = document.design.layout.positions_m
    row = np.argmax(before[:, 1])
    goal = before[row, :2] + [0, 0.05 * np.ptp(before[:, 1])]
    drag(bench.canvas.plot, before[row, :2], goal)
    after = document.design.layout.positions_m
    assert list(np.flatnonzero((after != before).any(axis=1))) == [row]
    run = run_method(bench, "least-squares")
    assert bench.views.polar.picture.curves[0].name == run.name
    click_tab(bench.views, "3D")
    settle(bench)
    assert bench.views.surface.picture.sidelobe_db == run.metrics.peak_sidelobe_db
    press_tool(bench, "Save", folder / "job.h5")
    saved = document.project
    command(bench, "New")
    press_tool(bench, "Open", folder / "job.h5")
    assert document.project == saved == load_project(folder / "job.h5")
    export(bench, "csv", folder / "weights.csv")
    np.testing.assert_array_equal(read_layout(folder / "weights.csv").layout.weights, run.weights)
    export(bench, "hfss", folder / "build.py")
    assert "AssignLumpedPort" in (folder / "build.py").read_text("ascii")
    return run


def test_a_bundled_layout_goes_from_import_to_hfss(bench, tmp_path):
    run = from_layout_to_hfss(
        bench, shipped("resources") / "examples" / "wsn32.csv", "299.792458 MHz", "0", tmp_path
    )
    assert run.metrics.peak_sidelobe_db < -15


def test_a_real_station_goes_from_import_to_hfss(bench, shared, tmp_path):
    path = shared / "layouts" / "skalow_s8-1_antenna_locations.txt"
    run = from_layout_to_hfss(bench, path, "160 MHz", "90", tmp_path)
    assert len(run.weights) == 256
    assert run.metrics.hpbw_elevation_deg == pytest.approx(3.2, abs=0.3)


def test_a_25_db_beam_for_40_scattered_nodes_with_a_null(bench):
    generate(bench, "disk", count=40)
    plot = bench.canvas.plot
    interferer = plot.compass.place(np.array([0.5, np.sqrt(0.75), 0]))
    QTest.mouseClick(
        plot.viewport(), Qt.MouseButton.RightButton, PLAIN, plot.to_pixel(*interferer).toPoint()
    )
    menu = shown(plot, QMenu)
    (action,) = (entry for entry in menu.actions() if entry.text() == "Add a null here")
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
    drag(plot, interferer, plot.compass.place(np.array([0.0, 1, 0])))
    enter(bench.part(MethodPanel).form, "goal", "beamwidth")
    run = run_method(bench, "optimal")
    (null,) = run.design.demands.nulls
    assert null.azimuth_deg == pytest.approx(90, abs=1)
    assert pattern_db(run, null.azimuth_deg) <= -60
    assert -25.1 < run.metrics.peak_sidelobe_db <= -25
    assert run.metrics.efficiency_db >= -3.001


def test_100_nodes_are_cut_to_30(bench):
    open_example(bench, "half-disk100")
    enter(bench.part(MethodPanel).form, "count", "30")
    run = run_method(bench, "reduce")
    assert run.metrics.active_nodes == 30
    assert run.metrics.fit_error_db < -44.4


def test_a_grid_is_tapered_scanned_and_loses_three_elements(bench):
    generate(bench, "grid", columns=20, rows=20)
    panel = choose_method(bench, "taper")
    enter(panel.form, "window", "chebyshev")
    enter(panel.form, "sidelobe_db", "35")
    enter(bench.part(ArrayPanel).target, "elevation_deg", "50")
    whole = run_method(bench, "taper")
    assert whole.metrics.peak_sidelobe_db == pytest.approx(-35, abs=0.01)
    plot = bench.canvas.plot
    for row in (167, 208, 252):
        QTest.mouseClick(
            plot.viewport(),
            LEFT,
            Qt.KeyboardModifier.ShiftModifier,
            plot.to_pixel(*plot.points[row]).toPoint(),
        )
    command(bench, "Switch on or off")
    failed = bench.document.current
    assert list(np.flatnonzero(failed.weights == 0)) == [167, 208, 252]
    kept = failed.weights != 0
    np.testing.assert_allclose(failed.weights[kept], whole.weights[kept], atol=1e-9)
    assert -33 < failed.metrics.peak_sidelobe_db < -25


@pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")
def test_a_fragile_design_is_found_cured_verified_and_exported(bench, tmp_path):
    open_example(bench, "wsn16-published")
    card = bench.part(MethodPanel).result
    assert "superdirective" in card.warnings.text()
    click(card.cure)
    settle(bench)
    model = bench.part(RunsTable).model()
    fragile, robust = (
        float(model.index(row, KEYS.index("sll_with_errors")).data().split()[0]) for row in (0, 1)
    )
    assert (fragile, robust) == pytest.approx((-5.3, -22.4), abs=0.4)
    press_tool(bench, "Check coupling")
    page = bench.pages.currentWidget().content
    assert page.verdict.text().startswith("The pattern is ruined")
    for button in (page.cure, page.nec):
        click(button)
        settle(bench)
    assert page.model.currentText() == "NEC-2"
    assert page.verdict.text().startswith("The pattern holds")
    export(bench, "hfss", tmp_path / "array.py")
    assert (tmp_path / "array.py").stat().st_size > 3000
