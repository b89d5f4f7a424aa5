"""The canvas with its controls."""

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from beamstudio.document.document import Document
from beamstudio.gui.canvas.editor import NodeEditor
from beamstudio.gui.canvas.node_plot import PLANES
from beamstudio.gui.toolkit.preferences import Preferences
from beamstudio.gui.toolkit.widgets import column


class Canvas(QWidget):
    def __init__(self, document: Document, preferences: Preferences) -> None:
        super().__init__()
        self.plot = NodeEditor(document, preferences)
        self.plane = QComboBox()
        for plane in PLANES:
            self.plane.addItem(plane, plane)
        self.plane.setToolTip("The plane in which the nodes are shown and dragged")
        self.plane.activated.connect(lambda: self.plot.set_plane(self.plane.currentData()))
        self.plot.plane_changed.connect(self._show_plane)
        self.plot.key.setToolTip(
            "A node's size shows its amplitude. Rings are unused nodes, and crosses switched off."
        )
        row = QHBoxLayout()
        row.setContentsMargins(4, 3, 6, 3)
        row.addWidget(self.plane)
        row.addStretch()
        row.addWidget(self.plot.key)
        column(self.plot, row, parent=self, margin=0, spacing=0)
        self.plot.fit()

    def _show_plane(self, plane: str) -> None:
        self.plane.setCurrentIndex(self.plane.findData(plane))
