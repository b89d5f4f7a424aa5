"""Starting a project from a solver's folder of element patterns."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from beamstudio.gui.features.projects.recent import last_folder, remember
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.project import Project
from beamstudio.model.quantities import format_frequency


def choose_solver_folder(bench: Workbench) -> None:
    dialog = QFileDialog(bench, "Open solver folder", str(last_folder(bench)))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.fileSelected.connect(bench.open_requested)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def open_solver_folder(bench: Workbench, path: Path) -> None:
    def read(progress: ProgressCallback) -> tuple[Project, list[str]]:
        from beamstudio.io.solver_files.solver_array import solver_project

        return solver_project(path, None, progress)

    def take(found: tuple[Project, list[str]]) -> None:
        project, notes = found
        if not bench.may_leave():
            return
        # The plain beam comes at once, and is the one to compare with the solver's.
        bench.synthesis.choose("uniform", preview=False)
        bench.document.reset(project, modified=True)
        bench.pages.setCurrentIndex(0)
        remember(bench, path)
        for note in notes:
            bench.say(note)
        ports, hertz = len(project.design.layout), project.design.frequency_hz
        bench.say(f"Opened {ports} ports at {format_frequency(hertz)} from {path}.")

    bench.jobs.start("open", read, take, title=f"Opening {path.name}")
