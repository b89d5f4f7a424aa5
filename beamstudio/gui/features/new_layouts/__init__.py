"""Generating a layout, and the gallery of examples."""

from functools import partial

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench


def install(bench: Workbench) -> None:
    add = bench.commands.add
    add(
        Menu.ARRAY,
        "&Generate…",
        partial(_generate, bench),
        tip="Make a line, grid, ring or random layout",
        section=0,
        shortcut="Ctrl+G",
        icon="generate",
        toolbar=True,
    )
    add(
        Menu.FILE,
        "Examples &gallery…",
        partial(_browse, bench),
        tip="Open a worked example",
        section=0,
        shortcut="Ctrl+Shift+G",
    )


def _generate(bench: Workbench) -> None:
    from beamstudio.gui.features.new_layouts.generator_dialog import GeneratorDialog

    GeneratorDialog(bench).open()


def _browse(bench: Workbench) -> None:
    from beamstudio.gui.features.new_layouts.gallery import Gallery

    Gallery(bench).open()
