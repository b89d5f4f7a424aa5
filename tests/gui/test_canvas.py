from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from beamstudio import Layout, synthesize
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.nodes.node_table import NodeTable
from beamstudio.model.generators import generate_layout
from tests.gui.driving import (
    LEFT,
    PLAIN,
    click_tab,
    command,
    complaints,
    drag,
    enter,
    menu_entry,
    move_mouse,
    settle,
)


def positions(bench):
    return bench.document.design.layout.positions_m


def click_at(plot, x, y):
    QTest.mouseClick(plot.viewport(), LEFT, PLAIN, plot.to_pixel(x, y).toPoint())


def test_a_drag_moves_the_node_reruns_the_method_and_undoes_as_one(bench):
    start, level = bench.document.project, bench.document.current.metrics.outside_level_db
    drag(bench.canvas.plot, positions(bench)[1, :2], (1.1, 0.8))
    settle(bench)
    assert positions(bench)[1] == pytest.approx([1.1, 0.8, 0], abs=0.02)
    assert bench.document.current.is_for(bench.document.design)
    assert bench.document.current.metrics.outside_level_db != level
    menu_entry(bench, "Undo").trigger()
    assert bench.document.project is start
    assert not bench.document.modified


def test_the_second_process_follows_a_drag_with_the_same_result(bench, qtbot, monkeypatch):
    sidecar = bench.synthesis.sidecar
    sidecar.start()
    qtbot.waitUntil(lambda: sidecar.free, timeout=60_000)
    plot = bench.canvas.plot
    QTest.mousePress(
        plot.viewport(), LEFT, PLAIN, plot.to_pixel(*positions(bench)[1, :2]).toPoint()
    )
    with monkeypatch.context() as patch:
        patch.setattr("beamstudio.methods.synthesis.solve", None)
        move_mouse(plot.viewport(), plot.to_pixel(1.1, 0.8).toPoint())
        settle(bench)
    QTest.mouseRelease(plot.viewport(), LEFT)
    run = bench.document.current
    assert run.design is bench.document.design
    np.testing.assert_array_equal(run.weights, synthesize(run.design).weights)


def test_click_adds_a_node_on_the_snap_grid(bench):
    menu_entry(bench, "Add nodes").trigger()
    menu_entry(bench, "Snap").trigger()
    click_at(bench.canvas.plot, 1.2, -0.7)
    assert list(positions(bench)[16]) == [1.25, -0.75, 0]


def test_a_rubber_band_selects_nodes_to_switch_off_and_delete(bench):
    plot, table = bench.canvas.plot, bench.part(NodeTable)
    drag(plot, (-0.2, 1.1), (1.3, 0.3))
    upper = np.flatnonzero(positions(bench)[:, 1] > 0.3)
    assert bench.document.selection == tuple(upper)
    assert [index.row() for index in table.selectionModel().selectedRows()] == list(upper)
    menu_entry(bench, "Switch on or off").trigger()
    settle(bench)
    assert list(np.flatnonzero(bench.document.current.weights == 0)) == list(upper)
    QTest.keyClick(plot, Qt.Key.Key_Delete)
    assert len(positions(bench)) == table.model().rowCount() == 16 - len(upper)


def test_the_beam_arrow_steers_and_stays_in_the_plane(bench):
    plot = bench.canvas.plot
    drag(plot, plot.compass.place(np.array([1.0, 0, 0])), plot.compass.place(np.array([0, 0.7, 0])))
    target = bench.document.design.target
    assert (target.azimuth_deg, target.elevation_deg) == (pytest.approx(90, abs=1), 0)


def test_the_wheel_zooms_and_the_pan_tool_moves_only_the_view(bench):
    plot, project = bench.canvas.plot, bench.document.project
    before = plot.view.viewRect()
    middle = QPointF(plot.rect().center())
    where = QPointF(plot.mapToGlobal(middle))
    phase = Qt.ScrollPhase.NoScrollPhase
    wheel = QWheelEvent(
        middle, where, QPoint(), QPoint(0, 240), Qt.MouseButton.NoButton, PLAIN, phase, False
    )
    QApplication.sendEvent(plot.viewport(), wheel)
    zoomed = plot.view.viewRect()
    assert zoomed.width() < 0.8 * before.width()
    menu_entry(bench, "Pan").trigger()
    drag(plot, (0.6, 0.2), (0.2, 0.2))
    assert plot.view.viewRect().left() > zoomed.left() + 0.05
    assert bench.document.project is project


def test_the_table_takes_units_and_names_a_bad_cell(bench):
    model = bench.part(NodeTable).model()
    assert model.setData(model.index(2, 3), "25 cm")
    assert positions(bench)[2, 2] == 0.25
    assert not model.setData(model.index(2, 1), "near")
    assert complaints(bench) == ["Row 3, x (m): 'near' is not a number."]
    model.setData(model.index(0, 4), "0")
    settle(bench)
    assert (bench.document.current.method, bench.document.current.weights[0]) == ("given", 0)


def test_cells_and_whole_layouts_paste_from_a_spreadsheet(bench):
    table = click_tab(bench.tabs, "Nodes")
    table.setFocus()
    table.setCurrentIndex(table.model().index(15, 1))
    QApplication.clipboard().setText("1,5\t2\r\n3\t4\r\n")
    menu_entry(bench, "Paste").trigger()
    assert positions(bench)[15:].tolist() == [[1.5, 2, 0], [3, 4, 0]]
    QApplication.clipboard().setText("Name\tx (mm)\ty (mm)\n=A\t0\t500\nB\t0\t1000\n")
    menu_entry(bench, "Paste").trigger()
    settle(bench)
    layout = bench.document.design.layout
    assert (layout.ids, layout.positions_m[:, 1].tolist()) == (("=A", "B"), [0.5, 1])
    menu_entry(bench, "Copy").trigger()
    assert QApplication.clipboard().text().splitlines()[1].startswith("'=A\t0.0\t0.5\t")


def test_typed_values_theta_and_phi_and_bad_text(bench):
    panel = bench.part(ArrayPanel)
    enter(panel.carrier, "frequency_hz", "2,4GHz")
    assert bench.document.design.frequency_hz == 2.4e9
    menu_entry(bench, "Angles as θ and φ").trigger()
    enter(panel.spherical, "theta_deg", "30")
    assert bench.document.design.target.elevation_deg == 60
    enter(panel.spherical, "theta_deg", "200")
    assert "above the most allowed" in panel.spherical.complaint.text()
    assert bench.document.design.target.elevation_deg == 60


def is_framed(plot):
    low, high = np.array(plot.view.viewRange()).T
    inside = ((plot.points > low) & (plot.points < high)).all()
    return inside and np.ptp(plot.points, axis=0).max() > 0.3 * (high - low).min()


def test_the_view_follows_another_layout_and_its_undo_even_when_zoomed(bench):
    plot, document = bench.canvas.plot, bench.document
    line = np.outer(np.arange(16), [1, 0, 0])
    for layout in (Layout(line), Layout(line * 50), Layout(line[:4] * 50)):
        document.edit_layout("Import", layout)
        assert is_framed(plot)
    for zoom in (False, True, True):
        if zoom:
            plot.view.scaleBy((0.2, 0.2))
            plot.view.sigRangeChangedManually.emit([True, True])
        menu_entry(bench, "Undo").trigger()
        assert is_framed(plot)


def test_the_view_takes_in_a_typed_position_unless_the_user_has_zoomed(bench):
    plot, model = bench.canvas.plot, bench.part(NodeTable).model()
    model.setData(model.index(2, 1), "40")
    assert is_framed(plot)
    menu_entry(bench, "Undo").trigger()
    assert is_framed(plot)
    plot.view.sigRangeChangedManually.emit([True, True])
    before = plot.view.viewRect()
    model.setData(model.index(2, 1), "40")
    assert plot.view.viewRect() == before


def test_an_empty_canvas_stays_a_few_wavelengths_wide_at_any_frequency(bench):
    command(bench, "New")
    bench.document.edit_design("Tune", replace(bench.document.design, frequency_hz=28e9))
    assert 4 < bench.canvas.plot.view.viewRect().width() / bench.document.design.wavelength_m < 8


def test_nodes_are_named_when_they_are_few_or_selected(bench):
    plot = bench.canvas.plot

    def named():
        settle(bench)
        plot.viewport().repaint()
        return plot.names.named

    assert named() == list(bench.document.design.layout.ids)
    bench.document.edit_layout("Generate", generate_layout("disk", {"count": 70}))
    assert named() == []
    bench.document.select([4, 6])
    assert named() == ["5", "7"]
    menu_entry(bench, "Node ids").trigger()
    assert named() == []


def test_a_shift_click_adds_a_node_to_the_selection_or_takes_it_out(bench):
    plot = bench.canvas.plot
    click_at(plot, *plot.points[1])
    for row, selection in ((15, (1, 15)), (1, (15,))):
        pixel = plot.to_pixel(*plot.points[row]).toPoint()
        QTest.mouseClick(plot.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, pixel)
        assert bench.document.selection == selection


def test_a_row_of_the_table_selects_its_node(bench):
    click_tab(bench.tabs, "Nodes").selectRow(2)
    assert bench.document.selection == (2,)
