import numpy as np
import pytest
from PySide6.QtTest import QTest

from tests.gui.driving import LEFT, PLAIN, click, click_tab, menu_entry, move_mouse, settle


def searched(bench, method):
    bench.synthesis.choose(method, {"generations": 30, "population": 40}, preview=False)
    bench.synthesis.run()
    settle(bench)
    view = click_tab(bench.views, "Front").content
    settle(bench)
    return view, bench.document.current


def click_point(bench, view, number):
    pixel = view.plot.to_pixel(*view.plot.front.points[number - 1]).toPoint()
    move_mouse(view.plot.viewport(), pixel, buttons=LEFT.NoButton)
    assert view.plot.readout.text().startswith(f"Point {number}:")
    QTest.mouseClick(view.plot.viewport(), LEFT, PLAIN, pixel)
    settle(bench)


def test_a_run_without_a_front_says_how_to_get_one(bench):
    menu_entry(bench, "Pareto front").trigger()
    view = bench.views.currentWidget().content
    assert view.empty.isVisible() and "NSGA-II" in view.empty.text()
    assert not view.plot.isVisible()


@pytest.mark.parametrize("method", ["nsga2", "pesga"])
def test_clicking_a_point_makes_one_run_that_can_be_undone(bench, method):
    view, search = searched(bench, method)
    last = len(view.plot.front.points)
    assert last > 1
    click_point(bench, view, last)
    adopted = bench.document.current
    np.testing.assert_allclose(adopted.weights, search.details["front_weights"][-1])
    assert adopted.name == f"{method} point {last}"
    assert view.point.value() == last

    click_point(bench, view, last)
    assert bench.document.project.runs == (search, adopted)
    bench.document.undo()
    assert bench.document.current is search
    assert view.point.value() == 1


def test_a_point_can_be_chosen_by_number(bench):
    view, search = searched(bench, "nsga2")
    view.point.setValue(2)
    click(view.use)
    settle(bench)
    np.testing.assert_allclose(bench.document.current.weights, search.details["front_weights"][1])
    view.point.setValue(1)
    click(view.use)
    assert bench.document.current is search
