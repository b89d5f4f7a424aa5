"""In the window, the hardware stays while the beam changes, and a solver's folder opens whole."""

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from beamstudio import Target
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.export.export_options import ExportOptions
from beamstudio.gui.features.method.result_card import ResultCard
from beamstudio.io.exports.hfss_sources import SourceOptions
from tests.gui.driving import LEFT, PLAIN, choose_method, click, complaints, enter, settle
from tests.solver_files.test_solver_array import NAMES, PHIS, PLACES, THETAS, huygens
from tests.solver_files.writers import ffd_text


def drop(bench, path):
    data, copy = QMimeData(), Qt.DropAction.CopyAction
    data.setUrls([QUrl.fromLocalFile(path)])
    place = bench.canvas.plot.mapTo(bench, QPointF(60, 60))
    for event in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(bench.windowHandle(), event(place, copy, data, LEFT, PLAIN))
    settle(bench)


def card_says(bench, qtbot, text):
    card = bench.findChild(ResultCard)
    qtbot.waitUntil(lambda: any(text in label.text() for label in card.figures.values.values()))


def test_a_dropped_folder_becomes_the_design(bench, qtbot, tmp_path):
    field, index = huygens(np.eye(3)[2], np.eye(3)[0]), "Source Name File Name X Y Z\n"
    for number, (name, place) in enumerate(zip(NAMES, PLACES, strict=True)):
        (tmp_path / f"e{number}.ffd").write_text(ffd_text(THETAS, PHIS, {3e9: field}))
        index += f"{name} e{number} {' '.join(map(str, place))}\n"
    (tmp_path / "index.txt").write_text(index)
    drop(bench, tmp_path)
    design = bench.document.design
    assert (design.frequency_hz, design.target, design.layout.ids) == (
        3e9,
        Target(0, 90),
        tuple(NAMES),
    )
    card_says(bench, qtbot, f"{10 * np.log10(2.4 * 6):.2f} dBi")
    options = ExportOptions(SourceOptions, bench.preferences)
    qtbot.addWidget(options)
    options.show_for(design, "panel")
    assert options.table.ports.names == NAMES


def test_the_real_panel_shows_its_gain_and_sidelobes(bench, qtbot, shared):
    drop(bench, shared / "hfss-panel")
    assert bench.document.current.method == "uniform"
    card_says(bench, qtbot, "22.76 dBi")
    card_says(bench, qtbot, "-13.20 dB")


def test_a_folder_of_something_else_changes_nothing(bench, tmp_path):
    (tmp_path / "notes.txt").write_text("Nothing here.")
    before = bench.document.project
    drop(bench, tmp_path)
    assert "no solver results" in complaints(bench)[0]
    assert bench.document.project is before


def test_dipoles_keep_their_axis_and_length_until_they_are_turned(bench, qtbot):
    panel, document = bench.findChild(ArrayPanel), bench.document
    choose_method(bench, "uniform")
    panel.element.set_values({"kind": "dipole"})
    panel.element.edited.emit("kind")
    enter(panel.target, "elevation_deg", "44")
    settle(bench)
    built = document.keep_current().design.array
    enter(panel.target, "elevation_deg", "60")
    enter(panel.carrier, "frequency_hz", "330 MHz")
    array = document.design.array
    assert array.mounting[:, 2] == pytest.approx([0, 0, 1])
    assert array.element.length_m == pytest.approx(built.element.length_m)
    qtbot.waitUntil(panel.turn.isVisible)
    click(panel.turn)
    assert document.design.array.mounting[:, 2] == pytest.approx([0, 1, 0])
    document.undo()
    assert document.design.array == array


def test_a_negative_theta_and_a_port_power_are_taken_as_typed(bench, qtbot):
    panel = bench.findChild(ArrayPanel)
    choose_method(bench, "uniform")
    bench.preferences.set("theta_phi", True)
    enter(panel.spherical, "theta_deg", "-30")
    enter(panel.spherical, "phi_deg", "90")
    enter(panel.power, "port_power_w", "20 dBm")
    settle(bench)
    assert bench.document.design.target == Target(-90, 60)
    assert panel.spherical.values() == {"theta_deg": -30, "phi_deg": 90}
    metrics = bench.document.current.metrics
    assert metrics.eirp_dbw - metrics.gain_dbi == pytest.approx(
        10 * np.log10(0.1 * metrics.active_nodes)
    )
