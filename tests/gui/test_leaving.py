"""Leaving a project while work for it is in progress."""

import threading
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from beamstudio import Project, example, load_project, save_project, synthesize
from beamstudio.gui.features.export.export_dialog import ExportDialog
from beamstudio.gui.features.new_layouts.gallery import Gallery
from beamstudio.gui.features.recovery.recovery_copy import Origin, RecoveryCopy
from beamstudio.gui.features.studies import page_of_studies
from beamstudio.gui.features.studies.study_dialog import Order, Running
from beamstudio.gui.shell.job_runner import Purpose
from tests.gui.driving import answering, click_tab, command, menu_entry, settle, shown


@pytest.fixture
def searching(bench, qtbot):
    """A search that will not end by itself is drawing its best so far."""
    bench.synthesis.choose("ga", {"generations": 100_000}, preview=False)
    bench.synthesis.run()
    qtbot.waitUntil(lambda: drawn(bench)[0] == "best so far", timeout=30_000)


def drawn(bench):
    picture = bench.views.polar.picture
    return [curve.name for curve in picture.curves] if picture else []


def finished_project():
    run = synthesize(example("wsn8"), "uniform")
    return Project(run.design, name="Eight").with_run(run)


def leave(bench, way, folder):
    if way == "file":
        # The Open dialog, a dropped file and a recent file all arrive here.
        save_project(finished_project(), folder / "other.h5")
        bench.open_requested.emit(str(folder / "other.h5"))
    elif way == "example":
        menu_entry(bench, "Examples gallery").trigger()
        shown(bench, Gallery).accept()
    else:
        menu_entry(bench, way).trigger()


@pytest.mark.parametrize("way", ["New", "Quit", "file", "example"])
def test_leaving_during_a_run_asks_and_cancel_lets_it_go_on(bench, searching, qtbot, way, tmp_path):
    project = bench.document.project
    with answering(bench, "Cancel") as unanswered:
        leave(bench, way, tmp_path)
        qtbot.waitUntil(lambda: not unanswered)
        assert bench.isVisible() and bench.document.project is project
        (job,) = bench.jobs.unfinished_results
        assert not job.stop.is_set()
        bench.jobs.cancel()
    assert bench.document.project.run().method == "ga"


def test_recovery_during_a_run_asks(bench, searching):
    copy = RecoveryCopy()
    copy.write(finished_project(), Origin("Eight"))
    copy.release()
    command(bench, "Recover unsaved work", "Recover", "Discard it")
    assert [run.method for run in bench.document.project.runs] == ["uniform"]


def test_a_run_is_stopped_kept_and_saved_on_the_way_out(bench, searching, tmp_path):
    command(bench, "New", "Stop and keep", "Save", tmp_path / "kept.h5")
    assert [(run.method, run.cancelled) for run in load_project(tmp_path / "kept.h5").runs] == [
        ("ga", True)
    ]
    assert bench.document.project.runs == ()


def test_a_discarded_run_goes_on_if_the_next_question_is_cancelled(bench, searching):
    bench.document.edit("Rename", replace(bench.document.project, name="Changed"))
    with answering(bench, "Discard it", "Cancel"):
        menu_entry(bench, "New").trigger()
        bench.jobs.cancel()
    assert bench.document.project.run().method == "ga"


@pytest.mark.parametrize("kind", ["study", "trade-off"])
def test_leaving_during_a_study_asks(bench, kind):
    if kind == "study":
        settings = {"methods": "uniform", "layouts": 50_000}
        order = Order("Long", "monte-carlo", example("wsn8"), (), settings, Running(workers=1))
        page_of_studies(bench).start(order)
    else:
        menu_entry(bench, "Trade-off curve").trigger()
    command(bench, "New", "Discard it")
    assert bench.document.project.studies == () and not bench.document.modified


def test_a_run_that_is_slow_to_stop_does_not_draw_into_the_next_project(bench, qtbot, monkeypatch):
    may_end = threading.Event()

    def slow_to_stop(*arguments, **options):
        run = synthesize(*arguments, **options)
        may_end.wait(60)
        return run

    monkeypatch.setattr("beamstudio.gui.shell.live_synthesis.synthesize", slow_to_stop)
    bench.synthesis.choose("ga", {"generations": 100_000}, preview=False)
    bench.synthesis.run()
    try:
        qtbot.waitUntil(lambda: drawn(bench)[0] == "best so far", timeout=30_000)
        bench.document.reset(finished_project())
        assert not bench.jobs.busy
        qtbot.waitUntil(lambda: drawn(bench)[0] == "uniform", timeout=10_000)
    finally:
        may_end.set()
    settle(bench)
    assert not bench.document.modified


def test_only_independent_jobs_outlast_their_project(bench):
    delivered = []
    for purpose in Purpose:
        bench.jobs.start(purpose.name, lambda _, p=purpose: p, delivered.append, purpose=purpose)
    bench.document.reset(finished_project())
    settle(bench)
    assert delivered == [Purpose.INDEPENDENT]


def test_pasted_nodes_that_are_still_being_read_stay_out_of_the_next_project(bench):
    QApplication.clipboard().setText("x_m\ty_m\n0\t0\n0\t1\n")
    menu_entry(bench, "Paste").trigger()
    bench.document.reset(finished_project())
    settle(bench)
    assert not bench.document.modified


@pytest.mark.parametrize("caption", ["Export", "Import solver results", "Sweep"])
def test_a_dialog_about_the_old_project_closes(bench, caption):
    command(bench, caption)
    assert QApplication.activeModalWidget() is not None
    bench.document.reset(finished_project())
    assert QApplication.activeModalWidget() is None


@pytest.mark.parametrize("title", ["Design", "Tolerance", "Verify"])
def test_a_page_finishes_when_the_same_project_is_opened_again_at_once(bench, title):
    project = finished_project()
    page = click_tab(bench.pages, title)
    for _ in range(2):
        bench.document.reset(project)
    settle(bench)
    if title == "Design":
        assert drawn(bench)[0] == "uniform"
    elif title == "Tolerance":
        assert page.content.keep.isEnabled()
    else:
        assert page.content.verdict.text().startswith("The pattern")


def test_an_export_is_written_although_another_project_opens(bench, tmp_path):
    command(bench, "Export")
    said = []
    bench.said.connect(lambda text, _: said.append(text))
    shown(bench, ExportDialog).save_to(tmp_path / "a.csv")
    bench.document.reset(finished_project())
    settle(bench)
    assert any(text.startswith("Wrote") for text in said)
    assert len((tmp_path / "a.csv").read_text().splitlines()) == 17
