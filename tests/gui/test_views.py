from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, QPoint
from PySide6.QtGui import QExposeEvent, QImage, QRegion, QSurface
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from beamstudio import (
    Design,
    Layout,
    Project,
    Target,
    distance_from_optimum,
    example,
    pattern_db,
    synthesize,
)
from beamstudio.gui.features.help.manual import Manual
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.runs.runs_model import KEYS
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.gui.features.specification.specification_panel import SpecificationPanel
from beamstudio.gui.patterns.surface_view import opengl_problem
from beamstudio.gui.toolkit.theme import DARK, LIGHT
from beamstudio.methods.registry import all_methods
from tests.gui.driving import (
    LEFT,
    PLAIN,
    choose_method,
    click,
    click_tab,
    drag,
    enter,
    menu_entry,
    run_method,
    settle,
)


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    return (
        np.frombuffer(image.constBits(), np.uint8)
        .reshape(image.height(), -1, 4)[..., 2::-1]
        .astype(int)
    )


def test_the_window_opens_on_a_result_that_a_script_can_repeat(bench):
    run, picture = bench.document.current, bench.views.polar.picture
    assert (run.method, len(run.weights)) == ("optimal", 16)
    curve, uniform = picture.curves
    np.testing.assert_allclose(curve.levels_db, pattern_db(run, curve.offsets_deg), atol=1e-6)
    assert uniform.levels_db[np.abs(uniform.offsets_deg) > 45].max() == pytest.approx(
        -8.93, abs=0.01
    )
    assert picture.sidelobe[1] == pytest.approx(run.metrics.peak_sidelobe_db, abs=1e-6)
    assert picture.half_power[1] - picture.half_power[0] == pytest.approx(run.metrics.hpbw_deg)
    assert bench.views.polar.read_out(0, 0.5) == f"az 90.0°, el 0.0°: {pattern_db(run, 90):.1f} dB"
    assert bench.minimumSizeHint().width() <= 1366 and bench.minimumSizeHint().height() <= 700


@pytest.mark.parametrize("software", [False, True])
def test_the_3d_beam_is_drawn_where_it_points(bench, software):
    if not software and opengl_problem():
        pytest.skip(opengl_problem())
    bench.preferences.set("software_3d", software)
    bench.document.reset(Project(example("sunflower64")))
    window = bench.winId()
    click_tab(bench.views, "3D")
    settle(bench)
    assert bench.winId() == window
    assert bench.windowHandle().surfaceType() == QSurface.SurfaceType.RasterSurface
    view = bench.views.surface
    assert (view.gl is None) == software
    image = pixels(view)
    x, y, _ = view.project(0.97 * view.picture.target) * view.devicePixelRatioF()
    red, green, blue = image[round(y), round(x)]
    assert min(red, green) > blue + 80
    assert pixels(bench.canvas).std() > 10


def test_the_uv_map_peaks_at_the_targets_direction_cosines(bench):
    bench.document.reset(Project(example("sunflower64")))
    click_tab(bench.views, "u-v")
    settle(bench)
    assert bench.views.uv.read_out(0.5, 0) == "az 0.0°, el 60.0°: 0.0 dB"
    assert float(bench.views.uv.read_out(-0.5, 0).split()[-2]) < -20


def test_hundreds_of_redraws_and_a_change_of_theme(bench):
    polar = bench.views.polar
    for floor_db in np.linspace(-60, -30, 300):
        polar.show_picture(polar.picture, floor_db)
        polar.viewport().repaint()
    for name, theme in (("Dark", DARK), ("Light", LIGHT)):
        menu_entry(bench, name).trigger()
        settle(bench)
        assert "#{:02x}{:02x}{:02x}".format(*pixels(polar)[-3, 3]) == theme.base


def test_runs_are_sorted_overlaid_renamed_restored_and_deleted(bench):
    table, document = bench.part(RunsTable), bench.document
    for name in ("uniform", "least-squares", "optimal"):
        run_method(bench, name)
    model = table.model()
    table.sortByColumn(KEYS.index("sll_with_errors"), table.horizontalHeader().sortIndicatorOrder())
    assert [model.index(row, 0).data() for row in range(3)] == [
        "optimal",
        "uniform",
        "least-squares",
    ]
    gap_db = distance_from_optimum(bench.document.project.run("least-squares"))
    assert model.index(2, KEYS.index("gap_to_optimum")).data() == f"{gap_db:.2f} dB"
    box = table.visualRect(model.index(2, 0))
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, box.topLeft() + QPoint(10, box.height() // 2))
    model.setData(model.index(2, 0), "<b>paper</b>")
    document.show_run(document.project.run("optimal"))
    settle(bench)
    assert [curve.name for curve in bench.views.polar.picture.curves][1] == "<b>paper</b>"
    bench.synthesis.set_live(False)
    document.edit_layout("Move", document.design.layout.moved([0], [2, 2, 0]))
    card = bench.part(MethodPanel).result
    assert card.state.text().startswith("Made for other nodes")
    click(card.adopt)
    assert document.design == example("wsn16")
    menu_entry(bench, "Delete runs").trigger()
    assert [run.name for run in document.project.runs] == ["uniform", "<b>paper</b>"]


def test_a_search_draws_as_it_goes_and_cancel_keeps_its_best(bench, qtbot):
    panel = choose_method(bench, "ga")
    enter(panel.form, "generations", "100000")
    convergence = click_tab(bench.tabs, "Convergence").content
    click(panel.run_button)
    qtbot.waitUntil(
        lambda: bench.views.polar.picture.curves[0].name == "best so far", timeout=30_000
    )
    qtbot.waitUntil(lambda: convergence.item.listDataItems()[0].yData is not None, timeout=30_000)
    click(panel.cancel_button)
    assert not panel.cancel_button.isEnabled()
    settle(bench)
    assert bench.document.project.run().cancelled
    click(panel.run_button)


def test_a_fault_in_a_method_becomes_a_message(bench, monkeypatch):
    monkeypatch.setitem(
        all_methods(), "damping", replace(all_methods()["damping"], solve=lambda *_: 1 / 0)
    )
    panel = choose_method(bench, "damping")
    click(panel.run_button)
    settle(bench)
    assert "ZeroDivisionError" in panel.result.failure.text()
    assert run_method(bench, "uniform").method == "uniform"
    assert not panel.result.failure.isVisible()


def test_a_mask_is_placed_and_dragged_on_the_cut(bench):
    click_tab(bench.views, "Cut")
    settle(bench)
    view, menu = bench.views.cut, QMenu(bench)
    view.filling_menu.emit(menu, 120.0, -30.0)
    menu.actions()[1].trigger()
    settle(bench)
    drag(view, (135, -30), (170, -36))
    settle(bench)
    (segment,) = bench.document.design.demands.mask
    assert (segment.start_deg, segment.stop_deg, segment.level_db) == pytest.approx(
        (105, 170, -36), abs=1
    )
    assert pattern_db(bench.document.current, np.arange(105, 169)).max() <= segment.level_db
    click(bench.part(SpecificationPanel).remove_button)
    assert not bench.document.design.demands.mask


def test_clicking_the_tradeoff_curve_adopts_that_point(bench):
    run_method(bench, "least-squares")
    menu_entry(bench, "Trade-off curve").trigger()
    settle(bench)
    plot = bench.views.currentWidget().content.plot
    QApplication.processEvents()
    point = plot.points[8]
    QTest.mouseClick(plot.viewport(), LEFT, PLAIN, plot.to_pixel(*point).toPoint())
    settle(bench)
    metrics = bench.document.project.run("optimal").metrics
    assert (metrics.efficiency_db, metrics.outside_level_db) == pytest.approx(
        tuple(point), abs=0.01
    )


def test_every_command_is_in_a_menu_with_a_tip_and_no_shortcut_clashes(bench):
    def entries(menu):
        for action in menu.actions():
            if action.menu():
                yield from entries(action.menu())
            elif not action.isSeparator():
                yield action

    actions = [action for menu in bench.commands.menus.values() for action in entries(menu)]
    assert set(entries(bench.commands.toolbar)) <= set(actions)
    assert [action.text() for action in actions if not action.statusTip()] == []
    keys = [action.shortcut().toString() for action in actions if not action.shortcut().isEmpty()]
    assert len(keys) == len(set(keys))


def test_the_manual_opens_offline_and_its_links_work(bench):
    menu_entry(bench, "Manual").trigger()
    browser = bench.part(Manual).browser
    assert "Tutorial" in browser.toPlainText()
    browser.setSource("tutorial.md")
    assert browser.toPlainText().startswith("Tutorial")
    assert pixels(browser).std() > 10


def test_the_window_is_repainted_when_uncovered_after_opengl_was_used(bench, qtbot):
    if opengl_problem():
        pytest.skip(opengl_problem())
    click_tab(bench.views, "3D")
    settle(bench)
    qtbot.wait(100)
    painted = []

    class Watcher(QObject):
        def eventFilter(self, watched, event):
            painted.append(event.type() == QEvent.Type.Paint)
            return False

    bench.menuBar().installEventFilter(Watcher(bench))
    QApplication.sendEvent(bench.windowHandle(), QExposeEvent(QRegion(bench.menuBar().geometry())))
    settle(bench)
    assert any(painted)


@pytest.mark.parametrize(("theta", "phi"), [(-30, 20), (30, 20), (-30, 0), (0, 90)])
def test_the_cuts_follow_the_choice_of_angles(bench, theta, phi):
    panel = Layout([[x / 2, y / 2] for x in range(4) for y in range(4)])
    design = Design(panel, target=Target.from_theta_phi(theta, phi))
    bench.document.reset(Project(design).with_run(synthesize(design, "uniform")))
    settle(bench)
    cut, polar = bench.views.cut, bench.views.polar
    cut.show_picture(polar.picture, -50)
    assert cut.place(0, 0)[0] == 90 - abs(theta)
    bench.preferences.set("theta_phi", True)
    assert cut.item.getAxis("bottom").labelText == f"θ (°) at φ = {phi}°"
    assert cut.place(0, 0)[0] == theta
    assert polar.place(0, 0) == pytest.approx(
        (np.sin(np.radians(theta)), np.cos(np.radians(theta)))
    )
    assert cut.read_out(50, 0).startswith(f"θ 50.0°, φ {phi:.1f}°")
    for view in (cut, polar):
        assert view.locate(*view.place(25, -10)) == pytest.approx((25, -10))
