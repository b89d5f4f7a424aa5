"""Autosave, and File > Recover unsaved work."""

from PySide6.QtCore import QTimer

from beamstudio.gui.features.recovery.autosave import Autosave
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench


def install(bench: Workbench) -> None:
    autosave = Autosave(bench)

    def recover() -> None:
        if not autosave.offer_recovery():
            bench.say("No unsaved work is waiting to be recovered.")

    tip = "Bring back work that was not saved before a crash"
    bench.commands.add(Menu.FILE, "Recover &unsaved work…", recover, tip=tip, section=80)
    QTimer.singleShot(0, autosave, autosave.offer_recovery)
