"""Retakes the manual's pictures by going through the tutorial in the real window."""

import os
from tempfile import TemporaryDirectory

from PySide6.QtTest import QTest

from beamstudio import MaskSegment, Null
from beamstudio.gui.app import create_application, open_workbench
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.new_layouts.gallery import open_example
from beamstudio.gui.features.specification import requirements
from beamstudio.model.examples import all_examples
from benchmarks.screen import ensure_screen
from tests.docs.reference import DOCS
from tests.gui.driving import click, click_tab, command, enter, menu_entry, run_method, settle


def take_all(bench):
    document = bench.document

    def begin(name):
        open_example(bench, all_examples()[name])
        settle(bench)

    def take(name):
        for _ in range(2):
            QTest.qWait(400)
            settle(bench)
        bench.statusBar().clearMessage()
        bench.grab().save(str(DOCS / "images" / f"{name}.png"))

    begin("scatter40")
    enter(bench.part(ArrayPanel).level, "sidelobe_db", "-25")
    for requirement in (MaskSegment(120, 170, -35), Null(-60)):
        requirements.add(document, requirement)
    for method in ("uniform", "least-squares", "pesga", "optimal"):
        run_method(bench, method)
    assert document.current.met
    take("window")

    begin("scatter40")
    requirements.add(document, Null(60))
    enter(bench.part(ArrayPanel).level, "sidelobe_db", "-25")
    click_tab(bench.views, "Cut")
    run_method(bench, "optimal")
    take("null")

    begin("wsn16-published")
    command(bench, "Make it robust")
    document.overlay([document.project.run("optimal")])
    document.show_run(document.project.run("given"))
    take("fragile")

    document.show_run(document.project.run("optimal"))
    command(bench, "Check coupling")
    page = bench.pages.currentWidget().content
    for button in (page.cure, page.nec):
        click(button)
        settle(bench)
    take("verify")

    begin("grid20x20")
    enter(bench.part(ArrayPanel).target, "elevation_deg", "50")
    document.edit_layout("Fail", document.design.layout.switched([167, 208, 252], False))
    command(bench, "3D")
    run_method(bench, "taper")
    take("grid")


if __name__ == "__main__":
    ensure_screen()
    with TemporaryDirectory() as home:
        os.environ["BEAMSTUDIO_HOME"] = home
        create_application()
        window = open_workbench()
        menu_entry(window, "Light").trigger()
        window.resize(1366, 768)
        QTest.qWait(200)
        window.reset_layout()
        take_all(window)
        window.leave_guards.clear()
        window.close()
