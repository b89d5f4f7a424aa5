"""File > New, Open, Save and Quit, and files that are dropped on the window."""

from functools import partial

from PySide6.QtGui import QAction, QKeySequence

from beamstudio.gui.features.projects.dropping import DropTarget
from beamstudio.gui.features.projects.project_files import ProjectFiles
from beamstudio.gui.features.projects.recent import add_recent_menu
from beamstudio.gui.features.projects.solver_folder import choose_solver_folder
from beamstudio.gui.features.projects.unfinished_work import may_leave_unfinished_work
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench

Key = QKeySequence.StandardKey


def install(bench: Workbench) -> None:
    files = ProjectFiles.of(bench)
    bench.open_requested.connect(files.open)
    bench.leave_guards += [partial(may_leave_unfinished_work, bench), files.may_leave]
    DropTarget(bench)

    add = partial(bench.commands.add, Menu.FILE)
    add("&New", files.new, tip="Start an empty project", section=0, shortcut=Key.New, icon="new")
    add(
        "&Open…",
        files.choose_and_open,
        tip="Open a project or a layout",
        section=0,
        shortcut=Key.Open,
        icon="open",
        toolbar=True,
    ).setIconText("Open")
    add(
        "Open solver &folder…",
        partial(choose_solver_folder, bench),
        tip="Start from HFSS's element patterns: layout, frequency, ports and coupling",
        section=0,
    )
    add_recent_menu(bench)
    add(
        "&Save",
        files.save,
        tip="Save the design with every run and study",
        section=10,
        shortcut=Key.Save,
        icon="save",
        toolbar=True,
    )
    add(
        "Save &as…",
        files.choose_and_save,
        tip="Save the project under another name",
        section=10,
        shortcut="Ctrl+Shift+S",
    )
    leave = add("&Quit", bench.close, tip="Close Beam Studio", section=90, shortcut="Ctrl+Q")
    leave.setMenuRole(QAction.MenuRole.QuitRole)
