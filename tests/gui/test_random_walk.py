"""Thousands of actions in a seeded random order."""

import random

from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from beamstudio import load_project
from beamstudio.gui.features.array_panel import ArrayPanel
from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.nodes.node_table import NodeTable
from beamstudio.gui.features.projects.project_files import ProjectFiles
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.methods.registry import all_methods
from tests.gui.driving import (
    LEFT,
    PLAIN,
    click,
    complaints,
    drag,
    enter,
    go_to_step,
    menu_entry,
    settle,
)

ACTIONS = 2000
COMMANDS = (
    *["Undo"] * 4,
    "Redo",
    "Redo",
    "Run",
    "Cancel",
    "Cancel",
    "Live",
    "Switch on or off",
    "Delete",
    "Select all",
    "Select",
    "Add nodes",
    "Snap",
    "Fit",
    "Copy",
    "Paste",
    "Null",
    "Mask segment",
    "Remove from the specification",
    "Remove from the specification",
    "Delete runs",
    "Restore run's design",
    "Make it robust",
    "Polar",
    "Cut",
    "3D",
    "u-v",
    "Runs",
    "Nodes",
    "Convergence",
    "Angles as θ and φ",
)


class Walker:
    def __init__(self, bench, folder):
        self.bench, self.document, self.path = bench, bench.document, folder / "walk.h5"
        self.rng = random.Random(7)
        self.start = bench.document.project

    def somewhere(self):
        view = self.bench.canvas.plot.view.viewRect()
        return (
            view.left() + self.rng.random() * view.width(),
            view.top() + self.rng.random() * view.height(),
        )

    def command(self):
        menu_entry(self.bench, self.rng.choice(COMMANDS)).trigger()

    def gesture(self):
        plot = self.bench.canvas.plot
        starts = [self.somewhere(), *plot.points, *[(grip.x, grip.y) for grip in plot.grips]]
        drag(plot, self.rng.choice(starts), self.somewhere(), steps=1)

    def type_design(self):
        panel = self.bench.part(ArrayPanel)
        form, name, texts = self.rng.choice(
            [
                (panel.carrier, "frequency_hz", ["150M", "0.3 GHz", "-1", "x"]),
                (panel.target, "elevation_deg", ["0", "0", "0", "40", "90"]),
                (panel.target, "range_m", ["", "", "1", "300"]),
                (panel.region, "main_lobe_deg", ["", "", "50", "359"]),
                (panel.coupling, "coupling", ["none", "none", "dipole", "imported"]),
                (panel.element, "kind", ["isotropic", "isotropic", "dipole", "cosine"]),
            ]
        )
        enter(form, name, self.rng.choice(texts))

    def type_cell(self):
        model = self.bench.part(NodeTable).model()
        if model.rowCount():
            index = model.index(self.rng.randrange(model.rowCount()), self.rng.randrange(6))
            model.setData(index, self.rng.choice(["0", "0.4", "1λ", "<i>", "2"]))

    def choose_method(self):
        self.bench.synthesis.choose(self.rng.choice(list(all_methods())))

    def run(self):
        click(self.bench.part(MethodPanel).run_button)

    def choose_run(self):
        table = self.bench.part(RunsTable)
        if rows := table.model().rowCount():
            box = table.visualRect(table.model().index(self.rng.randrange(rows), 0))
            QTest.mouseClick(table.viewport(), LEFT, PLAIN, box.center())

    def rest(self):
        self.bench.jobs.cancel()
        settle(self.bench)

    def save(self):
        self.rest()
        ProjectFiles.of(self.bench).save_as(self.path)
        settle(self.bench)
        assert load_project(self.path) == self.document.project

    def undo_all_and_reopen(self):
        self.rest()
        last, index = self.document.project, len(self.document.history.done)
        go_to_step(self.document, 0)
        assert self.document.project == self.start
        go_to_step(self.document, index)
        assert self.document.project is last
        go_to_step(self.document, self.rng.randint(0, min(index, 6)))
        self.save()
        self.bench.open_requested.emit(str(self.path))
        settle(self.bench)
        self.start = self.document.project


def test_no_order_of_actions_breaks_the_window(bench, tmp_path):
    walker = Walker(bench, tmp_path)
    odds = {
        walker.command: 50,
        walker.gesture: 12,
        walker.type_design: 8,
        walker.type_cell: 6,
        walker.choose_method: 8,
        walker.run: 6,
        walker.choose_run: 4,
        walker.rest: 4,
        walker.save: 1,
        walker.undo_all_and_reopen: 1,
    }
    said = []
    bench.said.connect(lambda text, tone: said.append(text))
    bench.synthesis.failure_changed.connect(lambda: said.append(bench.synthesis.failure))
    for action in walker.rng.choices(list(odds), list(odds.values()), k=ACTIONS):
        action()
        QApplication.processEvents()
        complaints(bench)
        said.append(bench.views.notice.text())
    walker.undo_all_and_reopen()
    assert not {text for text in said if text.startswith("Unexpected")}
