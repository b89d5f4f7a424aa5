"""The method panel with its result, and the commands that run a method."""

from functools import partial

from PySide6.QtCore import Qt

from beamstudio.gui.features.method.method_panel import MethodPanel
from beamstudio.gui.features.runs.run_figures import RunFigures
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.methods.registry import Group, all_methods


def install(bench: Workbench) -> None:
    panel = MethodPanel(bench, RunFigures.of(bench))
    bench.add_side_panel("Method", panel, Qt.DockWidgetArea.RightDockWidgetArea, letters=47)
    add, synthesis = bench.commands.add, bench.synthesis
    add(
        Menu.SYNTHESIS,
        "&Run",
        panel.run,
        tip="Run the method and keep the result",
        section=0,
        shortcut="F5",
        icon="run",
        toolbar=True,
    )
    cancel = add(
        Menu.SYNTHESIS,
        "&Cancel",
        bench.jobs.cancel,
        tip="Stop, keeping the best so far",
        section=0,
        shortcut="Esc",
        icon="cancel",
    )
    cancel.setEnabled(False)
    bench.jobs.busy_changed.connect(lambda: cancel.setEnabled(bench.jobs.busy))
    live = add(
        Menu.SYNTHESIS,
        "&Live",
        lambda: synthesis.set_live(not synthesis.live),
        tip="Run quick methods again after every edit",
        section=0,
        shortcut="Ctrl+L",
        checked=synthesis.live,
    )
    synthesis.choice_changed.connect(lambda: live.setChecked(synthesis.live))
    menu = bench.commands.add_submenu(Menu.SYNTHESIS, "&Method", section=10)
    for entry in all_methods().values():
        add(
            menu,
            entry.title,
            partial(synthesis.choose, entry.name),
            tip=entry.advice,
            section=list(Group).index(entry.group),
        )
    add(
        Menu.SYNTHESIS,
        "Make it ro&bust",
        panel.result.make_robust,
        tip=panel.result.cure.toolTip(),
        section=10,
    )
