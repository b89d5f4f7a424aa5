"""The Tolerance page."""

from PySide6.QtWidgets import QWidget

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench


def install(bench: Workbench) -> None:
    def build() -> QWidget:
        from beamstudio.gui.features.tolerance.tolerance_page import TolerancePage

        return TolerancePage(bench)

    page = bench.add_page("Tolerance", build)
    bench.commands.add(
        Menu.STUDY,
        "&Tolerance",
        lambda: bench.reveal(page),
        tip="See what phase, amplitude and position errors and failures do to the shown run",
        section=0,
    )
