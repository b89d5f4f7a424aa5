"""The theme and the panels, in the View menu."""

from functools import partial

from PySide6.QtGui import QActionGroup, QGuiApplication

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.theme import apply_theme


def install(bench: Workbench) -> None:
    _add_themes(bench)
    panels = bench.commands.add_submenu(Menu.VIEW, "P&anels", section=70)
    for dock in bench.docks:
        dock.toggleViewAction().setStatusTip("Show or hide this panel")
        panels.addAction(dock.toggleViewAction())
    tip = "Show every panel at its usual size"
    bench.commands.add(Menu.VIEW, "Reset &layout", bench.reset_layout, tip=tip, section=70)


def _add_themes(bench: Workbench) -> None:
    menu, group = bench.commands.add_submenu(Menu.VIEW, "&Theme", section=60), QActionGroup(bench)

    def choose(name: str) -> None:
        bench.preferences.set("theme", name)
        apply_theme(name)

    for name in ("system", "light", "dark"):
        chosen = bench.preferences.get("theme", "system") == name
        tip = f"Use the {name} colours"
        group.addAction(
            bench.commands.add(
                menu, f"&{name.capitalize()}", partial(choose, name), tip=tip, checked=chosen
            )
        )
    QGuiApplication.styleHints().colorSchemeChanged.connect(bench.follow_system_theme)
