"""File > Export."""

from functools import cache, partial
from typing import TYPE_CHECKING

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench

if TYPE_CHECKING:
    from beamstudio.gui.features.export.export_dialog import ExportDialog

_SOLVERS = (
    ("Export for &HFSS…", "hfss", "Write a script that builds this array in HFSS"),
    ("Export &for NEC-2…", "nec", "Write a deck for nec2c, 4nec2 or xnec2c"),
    ("Export for C&ST…", "cst", "Write a macro that puts these weights into your CST model"),
)


def install(bench: Workbench) -> None:
    @cache
    def dialog() -> "ExportDialog":
        from beamstudio.gui.features.export.export_dialog import ExportDialog

        return ExportDialog(bench)

    def present(format: str | None = None) -> None:
        dialog().present(format)

    action = bench.commands.add(
        Menu.FILE,
        "&Export…",
        present,
        tip="Write weights, a pattern or a solver's input",
        section=30,
        shortcut="Ctrl+E",
        icon="export",
        toolbar=True,
    )
    action.setIconText("Export")
    for text, format, tip in _SOLVERS:
        bench.commands.add(Menu.VERIFY, text, partial(present, format), tip=tip, section=60)
