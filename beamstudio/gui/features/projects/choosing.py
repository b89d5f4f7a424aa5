"""Choosing a file to read, starting in the folder of the most recent one."""

from collections.abc import Callable, Mapping
from pathlib import Path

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
