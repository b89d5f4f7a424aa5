"""The design's sidelobe level: its field, its line, and the settings that follow it."""

import pytest
from PySide6.QtCore import QPoint

from beamstudio import Null, Project, example, synthesize
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.specification import requirements
from beamstudio.gui.features.specification.markers import CutMarkers, UvMarkers
from beamstudio.gui.features.studies.study_dialog import StudyDialog
from beamstudio.gui.toolkit.forms import FormDialog
from beamstudio.io.project_file import load_project, save_project
from tests.gui.driving import (
    choose_method,
    click_tab,
    command,
    drag,
    enter,
    run_method,
    settle,
    shown,
    type_level,
)


def drawn(stroke):
    return stroke.xData is not None and len(stroke.xData) > 0


def test_the_level_is_in_sight_undoable_saved_and_kept_by_other_edits(bench, tmp_path):
    document, field = bench.document, bench.part(ArrayPanel).level.editors["sidelobe_db"]
    assert field.mapTo(bench, QPoint()).y() < 250 and not field.visibleRegion().isEmpty()
    choose_method(bench, "uniform")
    type_level(bench, "25")
    requirements.add(document, Null(90))
    save_project(document.project, tmp_path / "a.h5")
    assert load_project(tmp_path / "a.h5").design.demands.sidelobe_db == -25
    for nothing in ("", "none"):
        type_level(bench, nothing)
        assert document.design.demands.sidelobe_db is None
        document.undo()
        assert field.text() == "-25"


def test_the_region_and_both_main_lobe_widths_are_editable(bench):
    choose_method(bench, "uniform")
    values = {"region": "hemisphere", "main_lobe_deg": 70, "main_lobe_elevation_deg": 90}
    for name, value in values.items():
        enter(bench.part(ArrayPanel).region, name, str(value))
    assert {name: getattr(bench.document.design, name) for name in values} == values


def test_typing_a_level_gives_the_most_gain_even_after_opening_an_earlier_run(bench):
    bench.document.reset(Project(example("wsn16")).with_run(synthesize(example("wsn16"))))
    type_level(bench, "-20")
    run = bench.document.current
    assert run.met and (run.settings["goal"], run.settings["sidelobe_db"]) == ("gain", -20)
    assert bench.part(MethodPanel).form.values() == run.settings


def test_settings_follow_the_level_and_the_goal_until_they_are_typed(bench):
    bench.synthesis.set_live(False)
    form = bench.part(MethodPanel).form

    def shows():
        return [form.editors[name].text() for name in ("sidelobe_db", "min_efficiency_db")]

    type_level(bench, "-20")
    assert shows() == ["-20", "-9"]
    enter(form, "goal", "beamwidth")
    type_level(bench, "-22")
    assert shows() == ["-22", "-3"]
    enter(form, "sidelobe_db", "-25")
    enter(form, "goal", "eirp")
    enter(form, "min_efficiency_db", "-3")
    type_level(bench, "-18")
    assert shows() == ["-25", "-3"]
    for name in ("sidelobe_db", "min_efficiency_db"):
        enter(form, name, "")
    assert shows() == ["-18", "-9"]
    assert bench.synthesis.settings == {"goal": "eirp"}


def test_a_studys_methods_follow_the_level_too(bench):
    bench.synthesis.set_live(False)
    type_level(bench, "-20")
    command(bench, "Sweep")
    picker = shown(bench, StudyDialog).methods
    assert picker.ticked() == ("uniform", "optimal")
    picker.setCurrentRow(1)
    picker.add_variant()
    dialog = shown(picker, FormDialog)
    assert (dialog.form.values()["goal"], dialog.form.values()["sidelobe_db"]) == ("gain", -20)
    enter(dialog.form, "goal", "sidelobes")
    dialog.accept()
    assert picker.ticked()[-1] == "optimal goal=sidelobes"


@pytest.mark.parametrize("title", ["Polar", "Cut"])
def test_the_line_marks_what_fails_and_is_dragged_as_one_step(bench, title):
    click_tab(bench.views, title)
    view = bench.views.polar if title == "Polar" else bench.views.cut
    level = view.findChild(CutMarkers).level
    run_method(bench, "uniform")
    assert not drawn(level.line)
    type_level(bench, "-20")
    assert drawn(level.line) and drawn(level.excess)
    (grip,) = view.grips
    offset, height = view.locate(grip.x, grip.y)
    assert height == pytest.approx(-20, abs=0.01)
    drag(view, (grip.x, grip.y), map(float, view.place(offset, -5)))
    settle(bench)
    assert bench.document.design.demands.sidelobe_db == pytest.approx(-5, abs=0.5)
    assert bench.document.current.met and not drawn(level.excess)
    bench.document.undo()
    assert bench.document.design.demands.sidelobe_db == -20


def test_the_map_has_a_contour_at_the_level(bench):
    choose_method(bench, "uniform")
    click_tab(bench.views, "u-v")
    line = bench.views.uv.findChild(UvMarkers).level.line
    type_level(bench, "-20")
    assert drawn(line)
    type_level(bench, "")
    assert not drawn(line)
