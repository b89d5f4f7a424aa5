"""Runs with equal weights or equal names stay apart."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from beamstudio import Project, example, synthesize
from beamstudio.gui.features.export.export_dialog import ExportDialog
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.runs.runs_model import KEYS
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.gui.features.studies import page_of_studies
from beamstudio.gui.features.studies.study_dialog import StudyDialog
from tests.gui.driving import click, click_tab, command, pick, run_method, settle, shown


def open_twins(bench, **changes):
    """The second run shares the first's array of weights, as equal runs of a file do."""
    run = synthesize(example("wsn8"), "uniform")
    bench.document.reset(Project(run.design).with_run(run).with_run(replace(run, **changes)))
    settle(bench)
    return bench.document.project.runs


def rename(bench, row, name):
    model = bench.part(RunsTable).model()
    assert model.setData(model.index(row, 0), name)
    settle(bench)


def entries(combo):
    return [combo.itemText(row) for row in range(combo.count())]


@pytest.fixture
def namesakes(bench):
    """A kept run named optimal is overlaid, and a preview of that name is on show."""
    bench.document.overlay([run_method(bench, "optimal")])
    bench.synthesis.choose("optimal", {"min_efficiency_db": -1.0})
    settle(bench)
    assert bench.document.is_preview


def test_the_second_of_two_equal_runs_is_shown_and_exported_after_a_rename(bench, tmp_path):
    run = synthesize(example("grid20x20"), "taper")
    bench.document.reset(Project(run.design).with_run(run).with_run(run))
    command(bench, "Save", tmp_path / "twins.h5")
    command(bench, "Open", tmp_path / "twins.h5")
    rename(bench, 1, "second")
    assert bench.part(MethodPanel).result.title.text() == "Result: second"
    assert [run.name for run in bench.part(RunsTable).chosen()] == ["second"]
    command(bench, "Export")
    assert shown(bench, ExportDialog).runs.currentText() == "second"


def test_the_tick_stays_on_its_own_twin(bench):
    open_twins(bench)
    model = bench.part(RunsTable).model()
    model.setData(model.index(1, 0), Qt.CheckState.Checked, Qt.ItemDataRole.CheckStateRole)
    rename(bench, 0, "first")
    assert [run.name for run in bench.document.overlays] == ["uniform 2"]


def test_twins_have_their_own_figures_and_another_project_forgets_them(bench):
    first, second = open_twins(bench, bound_db=-90.0)
    model, column = bench.part(RunsTable).model(), KEYS.index("gap_to_optimum")

    def gaps():
        return [float(model.index(row, column).data().split()[0]) for row in (0, 1)]

    assert gaps()[0] < 30 < gaps()[1]
    swapped = (replace(first, id=second.id), replace(second, id=first.id))
    bench.document.reset(Project(first.design, swapped))
    settle(bench)
    assert gaps()[0] < 30 < gaps()[1]


def test_no_other_run_becomes_selected_when_an_undo_shifts_the_rows(bench):
    runs = [run_method(bench, name) for name in ("uniform", "taper", "damping")]
    document, table = bench.document, bench.part(RunsTable)
    document.delete_runs([runs[1].id])
    document.show_run(runs[0])
    table.selectAll()
    command(bench, "Undo")
    assert [run.name for run in table.chosen()] == ["uniform"]


def test_export_tells_a_preview_from_the_run_of_its_name(bench, namesakes, tmp_path):
    command(bench, "Export")
    dialog = shown(bench, ExportDialog)
    assert entries(dialog.runs)[:2] == ["optimal", "optimal (preview)"]
    assert dialog.runs.currentIndex() == 1
    pick(dialog.runs, 0)
    dialog.save_to(tmp_path / "a.csv")
    settle(bench)
    assert bench.document.is_preview


def test_legends_and_studies_tell_a_preview_from_the_run_of_its_name(bench, namesakes):
    names = [curve.name for curve in bench.views.polar.picture.curves]
    assert names[:2] == ["optimal (preview)", "optimal"]
    command(bench, "Compare runs")
    subjects = page_of_studies(bench).study.subjects
    assert [run.name for run in subjects] == ["optimal", "optimal (preview)"]


def test_a_repeated_study_finds_its_run_under_a_new_name(bench):
    open_twins(bench)
    command(bench, "Compare runs")
    rename(bench, 1, "second")
    command(bench, "Change and repeat study")
    order = shown(bench, StudyDialog).order()
    assert [run.name for run in order.subjects] == ["uniform", "second"]


def test_tolerance_and_verify_are_of_the_shown_twin(bench):
    first, second = open_twins(bench)
    twins = Project(first.design, (first, replace(second, name=first.name)))
    bench.document.reset(twins)
    page = click_tab(bench.pages, "Tolerance").content
    for run in twins.runs:
        bench.document.show_run(run)
        settle(bench)
        assert page.view.study.subjects[0].id == run.id
    page = click_tab(bench.pages, "Verify").content
    settle(bench)
    verdict = page.verdict.text()
    bench.document.rename_run(second.id, "second")
    assert page.verdict.text() == verdict, "a rename needs no new check"
    bench.document.show_run(first)
    assert page.verdict.text() == "Working out the coupling…"


def test_a_point_of_a_repeated_search_is_found_in_the_shown_one(bench):
    run = synthesize(example("wsn8"), "nsga2", {"generations": 5, "population": 20})
    bench.document.reset(Project(run.design).with_run(run).with_run(run))
    click(click_tab(bench.views, "Front").content.use)
    assert bench.document.current.name == "nsga2 2"
