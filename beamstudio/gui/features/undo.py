"""Edit > Undo and Redo."""

from PySide6.QtGui import QKeySequence

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.shortcuts import redo_keys

Key = QKeySequence.StandardKey


def install(bench: Workbench) -> None:
    stack = bench.document.undo_stack
    for name, slot, key, available, text_changed in (
        ("Undo", stack.undo, Key.Undo, stack.canUndoChanged, stack.undoTextChanged),
        ("Redo", stack.redo, Key.Redo, stack.canRedoChanged, stack.redoTextChanged),
    ):
        tip = f"{name} the last change"
        action = bench.commands.add(
            Menu.EDIT,
            f"&{name}",
            slot,
            tip=tip,
            section=0,
            shortcut=key,
            icon=name.lower(),
            toolbar=True,
        )
        action.setIconText(name)
        action.setPriority(action.Priority.LowPriority)
        action.setEnabled(False)
        available.connect(action.setEnabled)
        text_changed.connect(
            lambda text, a=action, n=name: a.setText(f"&{n} {text[:1].lower()}{text[1:]}")
        )
    action.setShortcuts(redo_keys())
