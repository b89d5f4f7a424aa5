"""Edit > Undo and Redo."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QAction, QKeySequence

from beamstudio.document.history import Edit
from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.observing import observe
from beamstudio.gui.toolkit.shortcuts import redo_keys


def install(bench: Workbench) -> None:
    document = bench.document
    undo = _add(bench, "Undo", "undo", QKeySequence.StandardKey.Undo, document.undo)
    redo = _add(bench, "Redo", "redo", QKeySequence.StandardKey.Redo, document.redo)
    redo.setShortcuts(redo_keys())

    def refresh() -> None:
        _offer(undo, "&Undo", document.history.done)
        _offer(redo, "&Redo", document.history.undone)

    observe(bench, document.changed, refresh)
    refresh()


def _add(
    bench: Workbench, name: str, icon: str, keys: QKeySequence.StandardKey, slot: Callable[[], None]
) -> QAction:
    action = bench.commands.add(
        Menu.EDIT,
        f"&{name}",
        slot,
        tip=f"{name} the last change",
        section=0,
        shortcut=keys,
        icon=icon,
        toolbar=True,
    )
    action.setIconText(name)
    action.setPriority(QAction.Priority.LowPriority)
    return action


def _offer(action: QAction, verb: str, edits: Sequence[Edit]) -> None:
    """Name the last of the edits, as in "Undo move nodes"."""
    action.setEnabled(bool(edits))
    text = edits[-1].text.replace("&", "&&") if edits else ""
    action.setText(f"{verb} {text[:1].lower()}{text[1:]}".rstrip())
