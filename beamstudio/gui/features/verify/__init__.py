"""The Verify page and its menu."""

from functools import cache, partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench

if TYPE_CHECKING:
    from beamstudio.gui.features.verify.verifier import Verifier


def install(bench: Workbench) -> None:
    @cache
    def verifier() -> "Verifier":
        from beamstudio.gui.features.verify.verifier import Verifier

        return Verifier(bench)

    def build() -> QWidget:
        from beamstudio.gui.features.verify.verify_page import VerifyPage

        return VerifyPage(
            bench, verifier(), nec=nec, reflection=reflection, compensate=compensate, cure=cure
        )

    def opened() -> "Verifier":
        bench.reveal(page)
        return verifier()

    def toggle_reflection() -> None:
        if reflection.isChecked():
            bench.pages.setCurrentIndex(0)
        verifier().show_on_canvas(reflection.isChecked())

    def locate() -> None:
        from beamstudio.gui.features.verify.program_dialog import ProgramDialog

        ProgramDialog(bench).open()

    page = bench.add_page("Verify", build)
    add = partial(bench.commands.add, Menu.VERIFY)
    add(
        "&Check coupling",
        lambda: opened().refresh(),
        tip="See whether the shown run survives mutual coupling",
        section=0,
        shortcut="F6",
        icon="verify",
        toolbar=True,
    ).setIconText("Verify")
    nec = add(
        "Solve in &NEC-2",
        lambda: opened().solve_in_nec(),
        tip="Solve the run's dipoles in the full-wave program nec2c",
        section=0,
        shortcut="Shift+F6",
    )
    reflection = add(
        "&Active reflection on the canvas",
        toggle_reflection,
        tip="Colour each node by the wave that returns to it, over the wave that it is fed",
        section=0,
        checked=False,
    )
    cure = add(
        "&Design for coupling",
        lambda: opened().design_for_coupling(),
        tip="Set the coupling model on the design, and find new weights with it",
        section=10,
    )
    compensate = add(
        "Com&pensate the weights",
        lambda: opened().compensate(),
        tip="Correct the shown run's weights, so that they give its pattern despite coupling",
        section=10,
    )
    add("&Locate nec2c…", locate, tip="Choose the nec2c program", section=90)
