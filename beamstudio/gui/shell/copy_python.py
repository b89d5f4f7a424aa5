"""Copying a run or a study as a Python script."""

from PySide6.QtWidgets import QApplication

from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run
from beamstudio.model.study import Study


def copy_as_python(bench: Workbench, subject: Run | Study | None) -> None:
    if subject is None:
        return
    project, path = bench.document.project, bench.document.path

    def write(progress: ProgressCallback) -> str:
        from beamstudio.io.python_script import python_script

        return python_script(subject, project, path, progress)

    def take(script: str) -> None:
        QApplication.clipboard().setText(script)
        bench.say(f"A script for '{subject.name}' is on the clipboard.")

    bench.jobs.start(
        "copy as Python", write, take, title="Copy as Python", purpose=Purpose.INDEPENDENT
    )
