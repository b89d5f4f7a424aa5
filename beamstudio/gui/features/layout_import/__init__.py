"""File > Import layout."""

from functools import partial
from pathlib import Path

from beamstudio.gui.features.projects.choosing import LAYOUT_PATTERNS, choose_file
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench


def install(bench: Workbench) -> None:
    kinds = {"Layouts": LAYOUT_PATTERNS}
    bench.commands.add(
        Menu.FILE,
        "&Import layout…",
        partial(choose_file, bench, "Import layout", kinds, partial(_preview, bench)),
        tip="Read nodes from text, Excel, MATLAB, NumPy or XML",
        section=20,
        shortcut="Ctrl+I",
        icon="import",
        toolbar=True,
    ).setIconText("Import")


def _preview(bench: Workbench, path: Path) -> None:
    from beamstudio.gui.features.layout_import.layout_dialog import import_layout

    import_layout(bench, path)
