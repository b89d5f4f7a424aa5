"""The edits that can be undone and redone."""

from dataclasses import dataclass, replace

from beamstudio.model.project import Project


@dataclass(frozen=True, eq=False)
class Edit:
    """`gesture` is any object that stands for one drag, or None for an edit on its own."""

    text: str
    before: Project
    after: Project
    gesture: object = None


class History:
    """`done` ends with the edit that Undo takes back, and `undone` with the one for Redo."""

    def __init__(self) -> None:
        self.done: list[Edit] = []
        self.undone: list[Edit] = []

    def record(self, edit: Edit) -> None:
        """An edit with the same gesture as the one before it is merged into that one."""
        self.undone.clear()
        if edit.gesture is not None and self.done and self.done[-1].gesture is edit.gesture:
            self.done[-1] = replace(self.done[-1], after=edit.after)
        else:
            self.done.append(edit)

    def undo(self) -> Project:
        self.undone.append(self.done.pop())
        return self.undone[-1].before

    def redo(self) -> Project:
        self.done.append(self.undone.pop())
        return self.done[-1].after
