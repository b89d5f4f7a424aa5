import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QDialogButtonBox

from beamstudio import Layout, Project, example, synthesize
from beamstudio.coupling.nec_run import saved_program
from beamstudio.gui.features.verify.program_dialog import ProgramDialog
from beamstudio.model.imported import PatternTable, SolverData
from beamstudio.model.target import unit_vectors
from tests.coupling.models import manifold_of
from tests.gui.driving import click, complaints, menu_entry, pick, settle

needs_nec = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")


def open_run(bench, design, method="uniform"):
    bench.document.reset(Project(design).with_run(synthesize(design, method)))
    menu_entry(bench, "Check coupling").trigger()
    settle(bench)
    return bench.pages.currentWidget().content


@pytest.fixture
def page(bench):
    return open_run(bench, example("wsn16-published"), "given")


def outside_levels(page):
    table = page.table
    (row,) = (r for r in range(table.rowCount()) if table.item(r, 0).text() == "Outside level")
    return {
        table.horizontalHeaderItem(place).text(): float(table.item(row, place).text().split()[0])
        for place in range(1, table.columnCount())
    }


def test_the_published_weights_are_ruined_and_one_click_cures_them(bench, page):
    assert page.verdict.text().startswith("The pattern is ruined")
    assert outside_levels(page) == pytest.approx({"Ideal": -23.4, "Built-in": 4.3}, abs=0.1)
    assert [curve.name for curve in page.cut.picture.curves] == ["Built-in", "Ideal"]
    assert page.matrix.read_out(8, 2).startswith("From 9 to 3: -")
    click(page.cure)
    settle(bench)
    assert (bench.document.design.coupling, bench.document.current.method) == ("dipole", "optimal")
    assert page.verdict.text().startswith("The pattern holds")
    assert outside_levels(page)["Built-in"] < -27
    assert not page.cure.isEnabled()
    for _ in range(2):
        bench.document.undo()
    settle(bench)
    assert bench.document.design.coupling == "none"
    assert page.verdict.text().startswith("The pattern is ruined")


def test_compensation_restores_the_run(bench, page):
    click(page.compensate)
    settle(bench)
    assert outside_levels(page)["Built-in"] == pytest.approx(-23.4, abs=0.1)


@needs_nec
def test_nec_joins_the_comparison_and_stays_for_the_same_wires(bench, page):
    click(page.nec)
    settle(bench)
    assert page.model.currentText() == "NEC-2"
    assert outside_levels(page)["NEC-2"] == pytest.approx(4.4, abs=0.1)
    pick(page.model, page.model.findText("Built-in"))
    click(page.cure)
    settle(bench)
    assert bench.document.design.coupling == "dipole"
    assert outside_levels(page)["NEC-2"] < -27


def test_a_missing_nec2c_is_explained(bench, monkeypatch, tmp_path):
    monkeypatch.setenv("BEAMSTUDIO_NEC2C", str(tmp_path / "absent"))
    page = open_run(bench, replace(example("wsn8"), frequency_hz=3.1e8))
    click(page.nec)
    settle(bench)
    assert "apt install nec2c" in complaints(bench)[0]
    assert list(outside_levels(page)) == ["Ideal", "Built-in"]


def test_an_imported_cut_is_overlaid_until_it_is_stale(bench, page):
    run, phis = bench.document.current, np.arange(360.0)
    coupled = manifold_of(replace(run.design, coupling="dipole"))
    field = coupled.field(run.weights, unit_vectors(phis, 0.0))[None]
    table = PatternTable([90], phis, field, 0 * field)
    data = SolverData(run.design.layout.positions_m, run.design.frequency_hz, total=table)
    bench.document.edit_design("Import", replace(run.design, solver_data=data))
    bench.document.show_run(run)
    settle(bench)
    assert page.model.currentText() == "Imported total"
    imported, built_in, _ideal = page.cut.picture.curves
    assert 10 ** (imported.levels_db / 20) == pytest.approx(
        10 ** (built_in.levels_db / 20), abs=1e-4
    )
    bench.document.edit_layout("Move", run.design.layout.moved([0], [2, 2, 0]))
    settle(bench)
    assert "stale: node 1 moved" in page.messages.text()
    assert list(outside_levels(page)) == ["Ideal", "Built-in"]


def test_wires_that_touch_are_explained_on_the_page(bench):
    page = open_run(bench, replace(example("wsn8"), layout=Layout([[0, 0], [0.001, 0], [1, 1]])))
    assert "nodes 1 and 2 touch" in page.messages.text()
    assert not page.cure.isEnabled()
    assert not complaints(bench)


def test_active_reflection_follows_the_array_on_the_canvas(bench, page, monkeypatch):
    shown = []
    monkeypatch.setattr(bench.canvas.plot, "show_values", lambda values, *_: shown.append(values))
    click(page.reflection)
    settle(bench)
    assert bench.pages.currentIndex() == 0
    before = shown[-1]
    assert before.max() == pytest.approx(5.8, abs=0.1)
    bench.document.edit_layout("Move", bench.document.design.layout.moved([15], [3, 0, 0]))
    settle(bench)
    assert shown[-1][15] < before[15] / 2
    menu_entry(bench, "Active reflection on the canvas").trigger()
    assert shown[-1] is None


def test_a_cancelled_check_can_be_repeated(bench):
    design = example("grid20x20")
    design = replace(design, layout=design.layout.without(range(200, 400)))
    bench.document.reset(Project(design).with_run(synthesize(design, "uniform")))
    menu_entry(bench, "Check coupling").trigger()
    bench.jobs.cancel()
    settle(bench)
    page = bench.pages.currentWidget().content
    assert "cancelled" in page.verdict.text()
    menu_entry(bench, "Check coupling").trigger()
    settle(bench)
    assert page.verdict.text().startswith("The pattern holds")


@needs_nec
def test_only_a_working_program_is_saved(bench):
    menu_entry(bench, "Locate nec2c").trigger()
    dialog = bench.findChild(ProgramDialog)
    for path, saved in ((sys.executable, ""), (shutil.which("nec2c"),) * 2):
        dialog.path.setText(path)
        click(dialog.buttons.button(QDialogButtonBox.StandardButton.Save))
        settle(bench)
        assert saved_program() == saved


@needs_nec
def test_the_judged_model_leads_and_is_at_first_the_one_that_the_run_was_made_for(bench, page):
    published = bench.document.current
    click(page.cure)
    settle(bench)
    cured = bench.document.current
    bench.document.show_run(published)
    click(page.nec)
    settle(bench)
    curves = page.cut.picture.curves
    assert [(curve.name, curve.baseline) for curve in curves] == [
        ("NEC-2", False),
        ("Built-in", False),
        ("Ideal", True),
    ]
    bench.document.show_run(cured)
    settle(bench)
    assert page.model.currentText() == page.polar.picture.curves[0].name == "Built-in"
    pick(page.model, page.model.findText("NEC-2"))
    assert page.polar.picture.curves[0].name == "NEC-2"
