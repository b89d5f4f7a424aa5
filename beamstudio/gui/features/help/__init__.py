"""The manual and the About box."""

from functools import partial

from PySide6.QtWidgets import QMessageBox

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.model.version import __version__


def install(bench: Workbench) -> None:
    add = partial(bench.commands.add, Menu.HELP)
    add(
        "&Manual",
        partial(_show_manual, bench, "index.md"),
        tip="Open the manual",
        section=0,
        shortcut="F1",
    )
    add(
        "&Tutorial",
        partial(_show_manual, bench, "tutorial.md"),
        tip="A first design in ten minutes",
        section=0,
    )
    add("&About Beam Studio", partial(_show_about, bench), tip="Version and licence")


def _show_manual(bench: Workbench, page: str) -> None:
    from beamstudio.gui.features.help.manual import Manual

    manual = bench.findChild(Manual) or Manual(bench)
    manual.open_page(page)
    manual.show()
    manual.raise_()


def _show_about(bench: Workbench) -> None:
    box = QMessageBox(bench)
    box.setWindowTitle("About Beam Studio")
    box.setIconPixmap(bench.windowIcon().pixmap(64))
    box.setText(f"Beam Studio {__version__}")
    box.setInformativeText(
        "Antenna-array beams with low sidelobes that survive hardware.\n\n"
        "Free software under the MIT licence. It uses Qt through PySide6, under the LGPL."
    )
    box.open()
