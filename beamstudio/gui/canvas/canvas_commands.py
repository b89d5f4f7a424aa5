"""The canvas's commands: its tools, snapping, and the nodes' ids."""

from functools import partial

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench

_SNAP_STEPS_WAVELENGTHS = (0.05, 0.1, 0.25, 0.5, 1.0)


def install(bench: Workbench) -> None:
    plot, preferences = bench.canvas.plot, bench.preferences
    add = partial(bench.commands.add, Menu.ARRAY, section=20, toolbar=True)
    tools = QActionGroup(bench)
    for tool, text, key, tip in (
        ("select", "&Select", "Alt+1", "Drag nodes, or a box round them; double-click adds one"),
        ("add", "&Add nodes", "Alt+2", "Click to add nodes"),
        ("pan", "&Pan", "Alt+3", "Drag to move the view; the wheel zooms"),
    ):
        choose = partial(setattr, plot, "tool", tool)
        tools.addAction(
            add(text, choose, tip=tip, shortcut=key, icon=tool, checked=tool == plot.tool)
        )
    add(
        "S&nap",
        partial(preferences.toggle, "snap", False),
        tip="Keep dragged nodes on a wavelength grid",
        shortcut="Alt+4",
        icon="snap",
        checked=preferences.get("snap", False),
    )
    fit = add("&Fit", plot.fit, tip="Show every node", shortcut="Ctrl+0", icon="fit")
    plot.filling_menu.connect(partial(_offer_fit, fit))
    _add_snap_steps(bench)
    bench.commands.add(
        Menu.VIEW,
        "Node &ids",
        partial(preferences.toggle, "node_ids", True),
        tip="Name the nodes on the canvas, when few enough are in view or selected",
        section=60,
        checked=preferences.get("node_ids", True),
    )


def _add_snap_steps(bench: Workbench) -> None:
    menu = bench.commands.add_submenu(Menu.ARRAY, "Snap s&tep", section=20)
    group = QActionGroup(bench)
    for step in _SNAP_STEPS_WAVELENGTHS:
        action = bench.commands.add(
            menu,
            f"{step:g} λ",
            partial(bench.preferences.set, "snap_wavelengths", step),
            tip="The spacing of the snap grid",
            checked=step == bench.preferences.get("snap_wavelengths", 0.25),
        )
        group.addAction(action)


def _offer_fit(fit: QAction, menu: QMenu, x: float, y: float) -> None:
    menu.addAction(fit)
    menu.addSeparator()
