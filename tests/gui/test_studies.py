from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog

from beamstudio import Project, example, run_study
from beamstudio.gui.features.studies import page_of_studies
from beamstudio.gui.features.studies.study_dialog import Order, Running, StudyDialog
from beamstudio.gui.toolkit.forms import FormDialog
from beamstudio.gui.toolkit.theme import apply_theme
from tests.gui.driving import click, click_tab, complaints, enter, menu_entry, settle


def opened(parent, kind):
    return [dialog for dialog in parent.findChildren(kind) if dialog.isVisible()][-1]


def ask(bench, command):
    menu_entry(bench, command).trigger()
    return opened(bench, StudyDialog)


def tick(picker, *texts):
    for item in map(picker.item, range(picker.count())):
        item.setCheckState(
            Qt.CheckState.Checked
            if item.text().partition(": ")[0] in texts
            else Qt.CheckState.Unchecked
        )


def fill(form, name, text):
    """Type without Return, which would accept the dialog."""
    form.editors[name].setText(text)
    form.editors[name].setModified(True)


def finish(bench, dialog):
    dialog.accept()
    settle(bench)
    return page_of_studies(bench).study


def save_as(bench, path):
    dialog = opened(bench, QFileDialog)
    dialog.setDirectory(str(path.parent))
    dialog.focusWidget().setText(path.name)
    dialog.accept()
    settle(bench)


@pytest.fixture(autouse=True)
def qt_file_dialogs(qapp):
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


def test_tolerance_follows_the_errors_through_undo(bench):
    page = click_tab(bench.pages, "Tolerance").content
    settle(bench)
    before = page.detail.text()
    assert "-28.07 dB as designed" in before
    enter(page.errors, "phase_deg", "0")
    settle(bench)
    assert bench.document.design.errors.phase_deg == 0 and page.detail.text() != before
    bench.document.undo()
    settle(bench)
    assert page.errors.values()["phase_deg"] == 5 and page.detail.text() == before
    click(page.keep)
    assert page_of_studies(bench).study.name == "Tolerance of optimal"


def test_compare_methods_keeps_runs_and_study_as_one_step(bench):
    dialog = ask(bench, "Compare methods")
    tick(dialog.methods, "uniform")
    dialog.methods.setCurrentRow(3)
    dialog.methods.add_variant()
    variant = opened(dialog, FormDialog)
    fill(variant.form, "cycles", "7")
    variant.accept()
    finish(bench, dialog)
    names = ["uniform", "damping cycles=7"]
    assert [run.name for run in bench.document.project.runs] == names
    assert bench.pages.tabText(bench.pages.currentIndex()) == "Studies"
    menu_entry(bench, "Compare runs").trigger()
    settle(bench)
    assert [run.name for run in page_of_studies(bench).study.subjects] == names
    assert ask(bench, "Compare methods").methods.ticked() == tuple(names)
    bench.document.undo()
    bench.document.undo()
    assert (bench.document.project.runs, page_of_studies(bench).study) == ((), None)


def test_a_sweep_is_set_up_sorted_exported_copied_renamed_and_deleted(bench, tmp_path):
    dialog = ask(bench, "Sweep")
    fill(dialog.form, "values", "0:40:20")
    tick(dialog.methods)
    tick(dialog.metrics, "Directivity")
    study, page = finish(bench, dialog), page_of_studies(bench)
    assert [(f.title, f.curves[0].label) for f in study.figures] == [("Directivity", "optimal")]
    menu_entry(bench, "Export figure or table").trigger()
    save_as(bench, tmp_path / "figure")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
    page.view.tabs.setCurrentIndex(1)
    page.view.table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert page.view.table.rows.index(0, 1).data() == "40.00"
    menu_entry(bench, "Copy study as Python").trigger()
    settle(bench)
    names = {}
    exec(QApplication.clipboard().text(), names)
    assert names["study"].figures == study.figures
    assert finish(bench, ask(bench, "Change and repeat study")).figures == study.figures
    menu_entry(bench, "Rename study").trigger()
    naming = opened(page, QInputDialog)
    naming.setTextValue("Scan")
    naming.accept()
    assert page.choice.currentText() == "Scan"
    menu_entry(bench, "Delete study").trigger()
    assert page.study is study


def test_a_preset_can_use_the_papers_array_and_bad_values_are_explained(bench):
    command = "Damping against spacing (fig. 10)"
    dialog = ask(bench, command)
    fill(dialog.form, "values", "0.5")
    dialog.use_other.setChecked(True)
    assert finish(bench, dialog).design == example("line20")
    dialog = ask(bench, command)
    fill(dialog.form, "values", "1:2")
    finish(bench, dialog)
    assert "START:STOP:STEP" in complaints(bench)[0]


def test_cancel_keeps_finished_trials_and_a_new_project_gets_none(bench, qtbot):
    settings = {"methods": "uniform", "layouts": 50_000}
    order = Order("Long", "monte-carlo", example("wsn8"), (), settings, Running(workers=1))
    page = page_of_studies(bench)
    page.start(order)
    with qtbot.waitSignal(
        bench.jobs.progressed, check_params_cb=lambda _, step: step.fraction > 1e-4, timeout=60_000
    ):
        pass
    menu_entry(bench, "Cancel").trigger()
    settle(bench)
    assert 0 < page.study.finished < 50_000 and "Cancelled" in page.view.warnings.text()
    page.start(order)
    bench.document.reset(Project(example("wsn8")))
    settle(bench)
    assert page.study is None


def test_every_figure_and_table_draws_in_both_themes(bench):
    run, page = replace(bench.document.current, name="<b>bold"), page_of_studies(bench)
    cycles = {"variable": "setting", "setting_name": "cycles", "values": "1, 10, 100"}
    for kind, settings in [
        ("compare", {}),
        ("sweep", {**cycles, "methods": "damping", "metrics": "hpbw_deg, fit_error_db"}),
        ("monte-carlo", {"layouts": 2}),
        ("energy", {"rounds": 5}),
    ]:
        page.keep(run_study(run, kind, settings))
        for index in range(page.view.tabs.count()):
            page.view.tabs.setCurrentIndex(index)
            assert "<b>" not in page.view.figure.legend.text()
            assert bench.grab().size().toTuple() == (1366, 768)
    page.view.tabs.setCurrentIndex(1)
    apply_theme("dark")
    settle(bench)
    assert "#56b4e9" in page.view.figure.legend.text()
    apply_theme("light")


@pytest.mark.parametrize(("name", "start"), [("r.pdf", b"%PDF"), ("r.html", b"<!DOCTYPE")])
def test_the_report_is_written(bench, tmp_path, name, start):
    menu_entry(bench, "Report").trigger()
    save_as(bench, tmp_path / name)
    content = (tmp_path / name).read_bytes()
    assert content.startswith(start)
    assert content.count(b"/Subtype /Image") + content.count(b"<img") >= 4


def test_the_shown_run_is_copied_as_python(bench):
    menu_entry(bench, "Copy run as Python").trigger()
    settle(bench)
    names = {}
    exec(QApplication.clipboard().text(), names)
    assert names["run"].metrics == bench.document.current.metrics


def test_tolerance_keeps_its_tab_and_headline_whatever_the_titles_are(bench, monkeypatch):
    page = click_tab(bench.pages, "Tolerance").content
    settle(bench)
    last = page.view.tabs.count() - 1
    page.view.tabs.setCurrentIndex(last)

    def retitled(*arguments, **options):
        study = run_study(*arguments, **options)
        return replace(
            study, tables=tuple(replace(table, title="Tableau") for table in study.tables)
        )

    monkeypatch.setattr("beamstudio.studies.catalog.run_study", retitled)
    enter(page.settings, "wanted_db", "-25")
    enter(page.errors, "phase_deg", "0")
    settle(bench)
    assert "100.0 %" in page.headline.text() and page.view.tabs.currentIndex() == last
