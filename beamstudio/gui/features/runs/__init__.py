"""The table of runs, and the commands on a run."""

from functools import partial

from PySide6.QtCore import Qt

from beamstudio.gui.features.runs.run_figures import RunFigures
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.copy_python import copy_as_python
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe


def install(bench: Workbench) -> None:
    document, figures = bench.document, RunFigures.of(bench)
    table = RunsTable(bench, figures)
    bench.add_tab("&Runs", table)

    def begin_renaming() -> None:
        bench.reveal(table)
        table.rename()

    add = partial(bench.commands.add, Menu.SYNTHESIS, section=80)
    rename = add("Re&name run", begin_renaming, tip="Give the chosen run another name")
    restore = add(
        "Restore run's &design",
        bench.synthesis.restore,
        tip="Go back to the layout and settings that the shown run was made for",
    )
    gap = add(
        "Gap to &optimum",
        figures.ask_for_gap,
        tip="Compare the shown run with the best possible",
    )
    delete = add("Delete run&s", table.delete, tip="Remove the chosen runs from the project")
    copy = add(
        "Copy run as &Python",
        lambda: copy_as_python(bench, document.current),
        tip="Copy a script that gives the shown run's numbers",
    )
    table.addActions([rename, restore, gap, delete])
    table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def enable() -> None:
        for action in (restore, gap, copy):
            action.setEnabled(document.current is not None)
        for action in (rename, delete):
            action.setEnabled(table.selectionModel().hasSelection())

    observe(bench, document.current_changed, enable)
    table.selectionModel().selectionChanged.connect(enable)
    enable()
