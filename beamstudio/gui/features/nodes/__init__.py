"""The table of nodes, and the commands that copy, paste, switch and delete nodes."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QMenu

from beamstudio.document.document import Document
from beamstudio.gui.features.nodes.clipboard import copy_nodes, paste_nodes
from beamstudio.gui.features.nodes.node_table import NodeTable
from beamstudio.gui.features.runs.runs_table import RunsTable
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench

Key = QKeySequence.StandardKey


def install(bench: Workbench) -> None:
    document = bench.document
    bench.add_tab("&Nodes", NodeTable(bench))
    add = partial(bench.commands.add, Menu.EDIT)
    copy = add(
        "&Copy",
        partial(copy_nodes, bench),
        tip="Copy the chosen nodes for a spreadsheet",
        section=10,
        shortcut=Key.Copy,
    )
    paste = add(
        "&Paste",
        partial(paste_nodes, bench),
        tip="Paste nodes or cells from a spreadsheet",
        section=10,
        shortcut=Key.Paste,
    )
    select_all = add(
        "Select &all",
        lambda: document.select(range(len(document.design.layout))),
        tip="Select every node",
        section=20,
        shortcut=Key.SelectAll,
    )
    switch = add(
        "&Switch on or off",
        partial(_switch, document),
        tip="A node that is off keeps its place, with weight 0",
        section=20,
        shortcut="Ctrl+T",
    )
    delete = add(
        "&Delete",
        partial(_delete, document),
        tip="Delete the chosen nodes or runs",
        section=20,
        shortcut=Key.Delete,
    )

    def fill_canvas_menu(menu: QMenu, x: float, y: float) -> None:
        if document.selection:
            menu.addActions([switch, delete, copy])
        menu.addActions([paste, select_all])

    bench.canvas.plot.filling_menu.connect(fill_canvas_menu)


def _switch(document: Document) -> None:
    layout, rows = document.design.layout, list(document.selection)
    all_are_off = not layout.enabled[rows].any()
    document.edit_layout("Switch nodes", layout.switched(rows, all_are_off))


def _delete(document: Document) -> None:
    focused = QApplication.focusWidget()
    if isinstance(focused, RunsTable):
        focused.delete()
    else:
        document.edit_layout("Delete nodes", document.design.layout.without(document.selection))
