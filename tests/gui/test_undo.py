"""What makes one step of Undo, and how the menu shows it."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from beamstudio import MaskSegment, Null, Project, example
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.specification import requirements
from tests.gui.driving import click_tab, drag, menu_entry, settle


def assert_each_is_one_step(bench, act):
    """`act(number)` is done twice, and undone and redone through the menu."""
    document = bench.document
    projects = [document.project]
    for number in (0, 1):
        act(number)
        settle(bench)
        assert document.project != projects[-1]
        projects.append(document.project)
    for caption, place in (("Undo", 1), ("Undo", 0), ("Redo", 1), ("Redo", 2)):
        menu_entry(bench, caption).trigger()
        assert document.project is projects[place]


def drag_slowly(plot, start, stop):
    """With a pause after each move, so that every one of them makes an edit."""
    drag(plot, start, stop, pause_ms=30)


def test_two_drags_of_one_node_are_two_steps(bench):
    plot = bench.canvas.plot
    goals = [(1.1, 0.8), (1.1, -0.8)]
    assert_each_is_one_step(bench, lambda n: drag_slowly(plot, plot.points[1], goals[n]))


@pytest.mark.parametrize("grip", [0, 1], ids=["beam", "null"])
def test_two_drags_of_a_marker_on_the_canvas_are_two_steps(bench, grip):
    requirements.add(bench.document, Null(-120))
    plot = bench.canvas.plot
    plot.draw_directions()
    goals = plot.compass.place(np.array([[0.0, 1, 0], [-1, 0, 0]]))

    def act(number):
        drag_slowly(plot, (plot.grips[grip].x, plot.grips[grip].y), goals[number])

    assert_each_is_one_step(bench, act)


@pytest.mark.parametrize(
    "requirement", [MaskSegment(100, 130, -30), Null(110, 0, 20, -40)], ids=["mask", "sector"]
)
def test_two_drags_of_an_end_on_the_cut_are_two_steps(bench, requirement):
    requirements.add(bench.document, requirement)
    click_tab(bench.views, "Cut")
    settle(bench)
    view = bench.views.cut

    def act(number):
        end = view.grips[-1]
        drag_slowly(view, (end.x, end.y), (end.x + 12, end.y))

    assert_each_is_one_step(bench, act)


def test_each_arrow_key_on_the_canvas_is_a_step(bench):
    bench.document.select([1])
    assert_each_is_one_step(bench, lambda _: QTest.keyClick(bench.canvas.plot, Qt.Key.Key_Up))


def test_each_arrow_key_in_a_field_is_a_step(bench):
    field = bench.part(ArrayPanel).target.editors["azimuth_deg"]
    assert_each_is_one_step(bench, lambda _: QTest.keyClick(field, Qt.Key.Key_Up))
    assert bench.document.design.target.azimuth_deg == 2


def test_the_menu_names_what_it_will_undo_and_redo(bench):
    document = bench.document
    undo, redo = menu_entry(bench, "Undo"), menu_entry(bench, "Redo")

    def state():
        enabled = [action.isEnabled() for action in (undo, redo)]
        return undo.text(), redo.text(), *enabled, bench.isWindowModified()

    assert state() == ("&Undo", "&Redo", False, False, False)
    for text, x in (("Move nodes", 2), ("Import R&D.csv", 3)):
        document.edit_layout(text, document.design.layout.moved([0], [x, 2, 0]))
    assert state() == ("&Undo import R&&D.csv", "&Redo", True, False, True)
    undo.trigger()
    assert state() == ("&Undo move nodes", "&Redo import R&&D.csv", True, True, True)
    undo.trigger()
    assert state() == ("&Undo", "&Redo move nodes", False, True, False)
    document.reset(Project(example("wsn8")))
    assert state() == ("&Undo", "&Redo", False, False, False)
