"""Keys that both the menus and the fields must know."""

from PySide6.QtGui import QKeySequence


def redo_keys() -> list[QKeySequence]:
    """The platform's own, and both that people know from elsewhere."""
    own = QKeySequence(QKeySequence.StandardKey.Redo)
    return [own, *(keys for keys in map(QKeySequence, ("Ctrl+Y", "Ctrl+Shift+Z")) if keys != own)]
