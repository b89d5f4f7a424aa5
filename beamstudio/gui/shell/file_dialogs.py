"""File dialogs that start in the folder that was last used."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from beamstudio.gui.shell.workbench import Workbench

_FOLDER = "exchange/folder"


def file_dialog(
    bench: Workbench,
    parent: QWidget,
    title: str,
    filters: str,
    chosen: Callable[[list[Path]], object],
) -> QFileDialog:
    """A dialog for one existing file, which the caller may adjust before it calls `open`."""
    project = bench.document.path
    folder = bench.preferences.get(_FOLDER, "") or str(project.parent if project else "")
    dialog = QFileDialog(parent, title, folder, f"{filters};;All files (*)")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)

    def accepted() -> None:
        paths = [Path(name) for name in dialog.selectedFiles()]
        bench.preferences.set(_FOLDER, str(paths[0].parent))
        chosen(paths)

    dialog.accepted.connect(accepted)
    return dialog


def ask_where(
    bench: Workbench, title: str, name: str, kinds: Mapping[str, str], write: Callable[[Path], None]
) -> None:
    """`kinds` are descriptions by suffix; a name without one takes that of the chosen kind."""

    def chosen(paths: list[Path]) -> None:
        if paths[0].suffix.lower() in kinds:
            write(paths[0])
        else:
            bench.complain(f"{paths[0].name} must end in {' or '.join(kinds)}.")

    suffixes = {f"{about} (*{suffix})": suffix for suffix, about in kinds.items()}
    dialog = file_dialog(bench, bench, title, "", chosen)
    dialog.setFileMode(QFileDialog.FileMode.AnyFile)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.selectFile(re.sub(r"\W+", "-", name).strip("-").lower()[:60])
    dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(suffixes[kind]))
    dialog.open()
