"""A drag stays fluid however long the method takes, and ends in a whole result."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from beamstudio import synthesize
from beamstudio.engine.drafts import draft
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.model.progress import checkpoint
from tests.gui.driving import LEFT, PLAIN, choose_method, move_mouse, settle


@pytest.fixture
def hold_node(bench):
    """Starts to drag a node, and returns the function that lets go."""
    plot = bench.canvas.plot
    start = plot.to_pixel(*plot.points[1]).toPoint()
    stop = start + QPoint(20, 20)

    def release():
        QTest.mouseRelease(plot.viewport(), LEFT, PLAIN, stop)

    def hold():
        QTest.mousePress(plot.viewport(), LEFT, PLAIN, start)
        move_mouse(plot.viewport(), stop)
        return release

    yield hold
    release()


def test_drafts_give_way_to_a_whole_preview(bench, qtbot, hold_node):
    document = bench.document
    choose_method(bench, "uniform")
    settle(bench)
    release = hold_node()
    qtbot.waitUntil(lambda: document.modified and document.current.is_for(document.design))
    assert document.current.metrics.excluded_level_db is None
    release()
    settle(bench)
    assert document.current.metrics.excluded_level_db is not None


def test_a_slow_preview_waits_for_the_release_and_can_be_cancelled(
    bench, qtbot, hold_node, monkeypatch
):
    may_end, card = threading.Event(), bench.part(MethodPanel).result

    def slowly(solve):
        def held(*arguments, **options):
            while not may_end.wait(0.005):
                checkpoint()
            return solve(*arguments, **options)

        return held

    monkeypatch.setattr("beamstudio.gui.shell.previews.draft", slowly(draft))
    monkeypatch.setattr("beamstudio.gui.shell.live_synthesis.synthesize", slowly(synthesize))
    release = hold_node()
    qtbot.waitUntil(lambda: "when you let go" in card.state.text() and bench.jobs.idle)
    release()
    qtbot.waitUntil(lambda: bench.jobs.busy)
    bench.jobs.cancel()
    settle(bench)
    assert card.state.text() == "Made for other nodes."
    may_end.set()
    bench.document.undo()
    settle(bench)
    assert not bench.synthesis.changes


def test_run_keeps_a_costly_preview_without_computing_it_again(bench, monkeypatch):
    calls = []

    def costly(*arguments, **options):
        calls.append(arguments)
        return replace(synthesize(*arguments, **options), seconds=20.0)

    monkeypatch.setattr("beamstudio.gui.shell.live_synthesis.synthesize", costly)
    panel = choose_method(bench, "uniform")
    settle(bench)
    panel.run()
    settle(bench)
    assert len(calls) == len(bench.document.project.runs) == 1
