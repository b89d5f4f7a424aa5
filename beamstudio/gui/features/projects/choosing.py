"""Choosing a file to read: in a dialog, or by dropping it on the window."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog

from beamstudio.gui.features.projects.recent import last_folder
from beamstudio.gui.shell.file_dialogs import file_dialog
from beamstudio.gui.shell.workbench import Workbench

PROJECT_PATTERNS = "*.h5 *.hdf5"
LAYOUT_PATTERNS = "*.csv *.tsv *.txt *.dat *.cfg *.xlsx *.mat *.npy *.npz *.xml"


def choose_file(
    bench: Workbench, title: str, kinds: Mapping[str, str], chosen: Callable[[Path], object]
) -> None:
    filters = ";;".join(f"{kind} ({names})" for kind, names in kinds.items())
    dialog = file_dialog(bench, bench, title, filters, lambda paths: chosen(paths[0]))
    dialog.setDirectory(str(last_folder(bench)))
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    dialog.open()


class DropTarget(QObject):
    """Opens a file that is dropped on the window."""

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
