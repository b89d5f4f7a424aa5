"""Opening a file that is dropped on the window."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent

from beamstudio.gui.shell.workbench import Workbench


class DropTarget(QObject):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench = bench
        bench.setAcceptDrops(True)
        bench.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        names = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if len(names) != 1:
            return False
        # Accepting a proposed move would have the file manager delete the file.
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        if event.type() == QEvent.Type.Drop:
            # The program that the file came from waits until this handler returns.
            QTimer.singleShot(0, self, lambda: self._bench.open_requested.emit(names[0]))
        return True
