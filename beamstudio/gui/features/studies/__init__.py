"""The Study menu and the Studies page."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, cast

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.copy_python import copy_as_python
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.widgets import Lazy
from beamstudio.studies.presets import Preset, all_presets

if TYPE_CHECKING:
    from beamstudio.gui.features.studies.studies_page import StudiesPage

_KINDS = {
    "compare": ("&Compare methods…", "Run several methods on this design, side by side"),
    "windows": ("&Windows at equal beamwidth…", "Set the classic windows beside damping"),
    "sweep": ("&Sweep…", "Plot any metric against one variable, for several methods"),
    "monte-carlo": ("&Monte Carlo…", "Gather statistics over random layouts and seeds"),
    "energy": ("&Energy…", "See what beamforming costs a sensor network"),
}


def install(bench: Workbench) -> None:
    def build() -> QWidget:
        from beamstudio.gui.features.studies.studies_page import StudiesPage

        menu = bench.commands.menus[Menu.STUDY].actions()
        return StudiesPage(bench, menu[: menu.index(on_shown_study[0])], on_shown_study)

    holder = bench.add_page("Studies", build)
    holder.setObjectName("studies")
    _add_new_studies(bench)
    _add_presets(bench)
    on_shown_study = _add_commands_on_shown_study(bench, holder)


def _add_new_studies(bench: Workbench) -> None:
    def set_up(kind: str) -> None:
        page_of_studies(bench).set_up(kind)

    for kind, (text, tip) in _KINDS.items():
        bench.commands.add(Menu.STUDY, text, partial(set_up, kind), tip=tip, section=10)
    bench.commands.add(
        Menu.STUDY,
        "Compare &runs",
        lambda: page_of_studies(bench).compare_runs(),
        tip="Patterns, CCDF and amplitudes of the overlaid runs, or of all runs",
        section=0,
    )


def _add_presets(bench: Workbench) -> None:
    def set_up(preset: Preset) -> None:
        page_of_studies(bench).set_up_preset(preset)

    menus = {}
    for preset in all_presets().values():
        if preset.paper not in menus:
            menus[preset.paper] = bench.commands.add_submenu(Menu.STUDY, preset.paper, section=20)
        bench.commands.add(
            menus[preset.paper],
            f"{preset.title}…",
            partial(set_up, preset),
            tip="Set up this experiment on your array, or on the paper's",
            section=0,
        )


def _add_commands_on_shown_study(bench: Workbench, holder: Lazy) -> list[QAction]:
    page = partial(page_of_studies, bench)
    actions = []

    def add(
        text: str, on_button: str, slot: Callable[[], object], tip: str, section: int = 80
    ) -> None:
        action = bench.commands.add(Menu.STUDY, text, slot, tip=tip, section=section)
        action.setIconText(on_button)
        actions.append(action)

    def export() -> None:
        bench.reveal(holder)
        page().view.export()

    def enable() -> None:
        for action in actions:
            action.setEnabled(bool(bench.document.project.studies))

    add(
        "C&hange and repeat study…", "Repeat…", lambda: page().repeat(), "Run the shown study again"
    )
    add("Re&name study…", "Rename…", lambda: page().rename(), "Give the shown study another name")
    add(
        "&Delete study",
        "Delete",
        lambda: page().delete(),
        "Remove the shown study from the project",
    )
    add("E&xport figure or table…", "Export…", export, "Write what is on show as PNG, SVG or CSV")
    add(
        "Copy study as &Python",
        "Copy as Python",
        lambda: copy_as_python(bench, page().study),
        "Copy a script that gives the shown study's numbers",
        section=90,
    )
    observe(bench, bench.document.changed, enable)
    enable()
    return actions


def page_of_studies(bench: Workbench) -> "StudiesPage":
    """The page, built now if it has not been shown yet."""
    lazy = bench.findChild(Lazy, "studies")
    assert lazy is not None
    return cast("StudiesPage", lazy.content)
