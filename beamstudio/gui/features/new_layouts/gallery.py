"""The gallery of examples."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidget, QListWidgetItem

from beamstudio.gui.features.new_layouts.thumbnail import thumbnail
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.widgets import Label, column, tooltip
from beamstudio.methods.registry import DEFAULT_METHOD
from beamstudio.model.examples import Example, all_examples
from beamstudio.model.project import Project

_PICTURE = 104


def open_example(bench: Workbench, example: Example) -> None:
    bench.synthesis.choose(example.method or DEFAULT_METHOD, {}, preview=False)
    bench.document.reset(Project(example.design(), name=example.name))


class Gallery(QDialog):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench, self._examples = bench, list(all_examples().values())
        self.setWindowTitle("Examples")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setIconSize(QSize(_PICTURE, _PICTURE))
        self.list.setViewMode(QListWidget.ViewMode.IconMode)
        self.list.setMovement(QListWidget.Movement.Static)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        cell = QSize(_PICTURE + 48, _PICTURE + 3 * self.fontMetrics().height() + 8)
        self.list.setGridSize(cell)
        for example in self._examples:
            item = QListWidgetItem(
                QIcon(thumbnail(example.design().layout, _PICTURE)), example.title, self.list
            )
            item.setToolTip(tooltip(example.about))
            item.setSizeHint(cell - QSize(6, 4))
        self._about = Label()
        self._about.setMinimumHeight(2 * self.fontMetrics().height())
        self.list.currentRowChanged.connect(self._describe)
        self.list.setCurrentRow(0)
        self.list.itemDoubleClicked.connect(self.accept)
        button = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(button.Open | button.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        column(self.list, self._about, self.buttons, parent=self, margin=12)
        self.resize(5 * cell.width() + 54, 3 * cell.height() + 115)

    def _describe(self, row: int) -> None:
        self._about.setText(self._examples[row].about)

    def accept(self) -> None:
        if self._bench.may_leave():
            open_example(self._bench, self._examples[self.list.currentRow()])
            super().accept()
