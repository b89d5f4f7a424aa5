"""The manual's pages, shown from the files that ship with the package."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextCursor, QTextDocument, QTextTable, QTextTableFormat
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QTextBrowser, QWidget

from beamstudio.gui.toolkit.theme import colours
from beamstudio.gui.toolkit.widgets import column
from beamstudio.model.resources import shipped


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image = QImage(str(shipped("docs") / QUrl(name).path()))
        ratio = self.devicePixelRatioF()
        width = round(ratio * min(image.width(), self.viewport().width() - 70))
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Beam Studio manual")
        self.browser = _Browser()
        self.browser.sourceChanged.connect(self._typeset)
        back, contents = QPushButton("Back"), QPushButton("Contents")
        back.setEnabled(False)
        back.clicked.connect(self.browser.backward)
        self.browser.backwardAvailable.connect(back.setEnabled)
        contents.clicked.connect(lambda: self.open_page("index.md"))
        self._search = QLineEdit(placeholderText="Find on this page")
        self._search.returnPressed.connect(self._find)
        row = QHBoxLayout()
        for widget in (back, contents, self._search):
            row.addWidget(widget)
        column(row, self.browser, parent=self)
        self.resize(940, min(860, round(0.9 * self.screen().availableSize().height())))

    def open_page(self, name: str) -> None:
        self.show()
        self.browser.setSource(QUrl.fromLocalFile(shipped("docs") / name))

    def _find(self) -> None:
        if not self.browser.find(self._search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self._search.text())

    def _typeset(self) -> None:
        """Qt's Markdown has no style sheet, so margins and table rules are set here."""
        document = self.browser.document()
        document.setDocumentMargin(22)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = QTextTableFormat(table.format())
                style.setBorderCollapse(True)
                style.setBorder(1)
                style.setBorderBrush(QColor(colours().border))
                style.setCellPadding(4)
                style.setTopMargin(8)
                style.setBottomMargin(8)
                table.setFormat(style)
        block = document.begin()
        while block.isValid():
            if (layout := block.blockFormat()).headingLevel() > 1:
                layout.setTopMargin(18)
                layout.setBottomMargin(4)
                QTextCursor(block).setBlockFormat(layout)
            block = block.next()
