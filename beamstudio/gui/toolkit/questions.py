"""Questions with answers in the user's own terms."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

_ROLES = (
    QMessageBox.ButtonRole.AcceptRole,
    QMessageBox.ButtonRole.DestructiveRole,
    QMessageBox.ButtonRole.RejectRole,
)


class Question(QMessageBox):
    """`answers` are the safe one, which is the default, the destructive one, and the way out."""

    def __init__(self, parent: QWidget, text: str, answers: tuple[str, str, str]) -> None:
        super().__init__(QMessageBox.Icon.Question, "Beam Studio", text, parent=parent)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.safe, self.destructive, way_out = map(self.addButton, answers, _ROLES)
        self.setDefaultButton(self.safe)
        self.setEscapeButton(way_out)
        self.finished.connect(self.deleteLater)

    def ask(self) -> bool | None:
        """Wait for True (the safe answer), False (the destructive one) or None."""
        answers: list[bool] = []
        self.safe.clicked.connect(lambda: answers.append(True))
        self.destructive.clicked.connect(lambda: answers.append(False))
        self.exec()
        return answers[0] if answers else None
