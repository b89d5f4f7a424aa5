"""What is shown after an edit, and what is said when nothing can be."""

import threading
import time
from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

from beamstudio import Layout, Null, Project, example, synthesize
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.runs.run_figures import RunFigures
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.gui.features.specification import requirements
from beamstudio.model.progress import checkpoint
from beamstudio.studies.tolerance import level_under_errors
from beamstudio.studies.tradeoff import distance_from_optimum
from tests.gui.driving import LEFT, choose_method, command, run_method, settle


def hint(bench):
    return bench.views.hints[bench.views.polar].text()


def other_layout(bench):
    """As many nodes, with the same ids and in the same plane."""
    return Layout(bench.document.design.layout.positions_m[::-1] * 1.7)


@pytest.fixture
def endless(bench, monkeypatch):
    """A layout whose preview goes on until it is stopped."""
    layout = other_layout(bench)

    def stall(design, *arguments, **options):
        while design.layout is layout:
            checkpoint()
            time.sleep(0.005)
        return synthesize(design, *arguments, **options)

    monkeypatch.setattr("beamstudio.gui.shell.live_synthesis.synthesize", stall)
    return layout


def test_a_slow_preview_clears_the_old_pattern_says_so_and_can_be_cancelled(bench, qtbot, endless):
    bench.document.edit_layout("Import", endless)
    qtbot.waitUntil(lambda: bench.jobs.busy)
    assert bench.views.polar.picture is None
    assert hint(bench) == "Working out the pattern…"
    command(bench, "Cancel")
    assert hint(bench) == "Press Run to see the pattern."


@pytest.mark.parametrize("noticed", [False, True])
def test_a_slow_preview_does_not_hold_up_the_next(bench, qtbot, endless, noticed):
    bench.document.edit_layout("Import", endless)
    qtbot.waitUntil(lambda: bench.jobs.busy) if noticed else qtbot.wait(30)
    bench.document.edit_layout("Import", example("wsn8").layout)
    settle(bench, timeout=20)
    assert len(bench.document.current.weights) == 8
    assert not hint(bench)
    assert not bench.jobs.busy


def test_a_layout_that_cannot_be_previewed_leaves_the_reason_and_no_old_pattern(bench):
    design = bench.document.design
    bench.document.edit_design(
        "Import", replace(design, layout=other_layout(bench), coupling="imported")
    )
    settle(bench)
    assert bench.views.polar.picture is None
    assert hint(bench) == bench.synthesis.failure != ""


def test_an_impossible_null_keeps_the_pattern_of_the_same_nodes(bench):
    requirements.add(bench.document, Null(0))
    settle(bench)
    assert bench.synthesis.failure
    assert bench.views.polar.picture is not None


def test_a_slow_method_keeps_its_result_for_an_edit_but_not_for_other_nodes(bench):
    bench.synthesis.set_live(False)
    run, document = run_method(bench, "optimal"), bench.document
    document.edit_layout("Move", document.design.layout.moved([0], [2, 2, 0]))
    settle(bench)
    assert document.current is run
    document.edit_layout("Generate", other_layout(bench))
    settle(bench)
    assert document.current.method == "uniform"
    assert document.current.is_for(document.design)


def test_the_uniform_beam_stands_in_without_blinking_or_posing_as_the_method(bench):
    card, document = choose_method(bench, "ga").result, bench.document
    assert card.state.text().startswith("For comparison")
    document.reset(Project(example("wsn8")))
    settle(bench)
    assert card.state.text() == "For comparison. Press Run for 'Genetic algorithm'."
    assert [curve.name for curve in bench.views.polar.picture.curves] == ["uniform"]
    document.edit_layout("Move", document.design.layout.moved([0], [2, 2, 0]))
    assert bench.views.polar.picture is not None
    settle(bench)
    assert document.current.is_for(document.design)


def test_nec_coupling_says_why_there_is_no_preview(bench):
    bench.document.reset(Project(replace(example("wsn8"), coupling="nec2")))
    settle(bench)
    assert hint(bench).startswith("NEC-2 is too slow for a preview")


def test_a_new_project_invites_nodes_and_reports_no_fault(bench):
    command(bench, "New")
    assert bench.canvas.plot.hint.isVisible()
    assert "once there are nodes" in hint(bench)
    assert not bench.synthesis.failure
    bench.document.edit_layout("Add", Layout([[0, 0, 0]]))
    settle(bench)
    assert not bench.canvas.plot.hint.isVisible()
    assert not hint(bench)


def test_a_resting_preview_shows_its_fragility_and_its_distance_from_the_best(bench, qtbot):
    card = choose_method(bench, "least-squares").result
    settle(bench)
    values, run = card.figures.values, bench.document.current
    qtbot.waitUntil(lambda: values["gap_to_optimum"].text().endswith("dB"), timeout=30_000)
    assert bench.document.is_preview
    assert values["gap_to_optimum"].text() == f"{distance_from_optimum(run):.2f} dB"
    assert (
        values["sll_with_errors"].text() == f"{level_under_errors(run, run.design.errors):.2f} dB"
    )


def test_a_run_with_a_bound_has_its_distance_from_the_best_at_any_size(bench):
    run = synthesize(example("grid20x20"), "taper")
    proven = replace(run, bound_db=run.metrics.outside_level_db - 2)
    bench.document.reset(Project(run.design).with_run(proven))
    settle(bench)
    card = bench.part(MethodPanel).result
    assert card.figures.values["gap_to_optimum"].text() == "2.00 dB"
    assert card.figures.values["hpbw_deg"].text() == "6.33° × 6.33°"


@pytest.mark.parametrize("superseded", [True, False])
def test_a_result_that_is_on_its_way_is_still_discarded(bench, superseded):
    results = []
    bench.jobs.start("late", lambda _: "old", results.append)
    while any(thread.name == "late" for thread in threading.enumerate()):
        time.sleep(0.001)
    if superseded:
        bench.jobs.start("late", lambda _: "new", results.append)
    else:
        bench.jobs.drop("late")
    settle(bench)
    assert results == ["new"] * superseded


def test_the_level_with_errors_follows_the_errors(bench):
    run, document = run_method(bench, "optimal"), bench.document
    figures = RunFigures.of(bench)
    before = figures.get(run, "sll_with_errors")
    errors = replace(document.design.errors, phase_deg=20)
    document.edit_design("Errors", replace(document.design, errors=errors))
    settle(bench)
    assert figures.get(run, "sll_with_errors") > before + 3


def test_a_run_that_ends_after_an_edit_gives_way_to_a_fresh_preview(bench, qtbot, monkeypatch):
    document, may_end = bench.document, threading.Event()
    before = document.design

    def held(design, *arguments, **options):
        if design is before:
            may_end.wait(60)
        return synthesize(design, *arguments, **options)

    monkeypatch.setattr("beamstudio.gui.shell.live_synthesis.synthesize", held)
    bench.synthesis.run()
    document.edit_layout("Move", before.layout.moved([0], [2, 2, 0]))
    qtbot.waitUntil(lambda: document.current.is_for(document.design), timeout=30_000)
    may_end.set()
    settle(bench)
    assert document.project.run().design is before
    assert document.current.is_for(document.design)


def test_a_late_preview_does_not_replace_a_run_that_was_clicked(bench):
    run, table = run_method(bench, "uniform"), bench.part(RunsTable)
    bench.synthesis.choose("optimal")
    cell = table.visualRect(table.model().index(0, 1))
    QTest.mouseClick(table.viewport(), LEFT, pos=cell.center())
    settle(bench)
    assert bench.document.current is run
