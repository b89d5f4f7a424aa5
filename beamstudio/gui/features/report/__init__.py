"""The report of the shown run, as HTML or PDF."""

from functools import partial
from pathlib import Path

from beamstudio.gui.shell.commands import Menu
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.model.errors import InputError
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.project import Project
from beamstudio.model.run import Run

_KINDS = {".pdf": "PDF document", ".html": "Web page"}
_MOST_PRINTED_NODES = 1024


def install(bench: Workbench) -> None:
    bench.commands.add(
        Menu.FILE,
        "Re&port…",
        lambda: _ask(bench),
        tip="Write the shown run's layout, patterns, tolerance, coupling check and weights",
        section=30,
    )


def _ask(bench: Workbench) -> None:
    from beamstudio.gui.shell.file_dialogs import ask_where

    if (run := bench.document.keep_current()) is None:
        bench.complain("There is no run to report on yet. Run a method first.")
        return
    project = bench.document.project
    write = partial(_write, bench, project, run)
    ask_where(bench, "Write a report", f"{project.name} {run.name}", _KINDS, write)


def _write(bench: Workbench, project: Project, run: Run, path: Path) -> None:
    printed = path.suffix.lower() == ".pdf"

    def render(progress: ProgressCallback) -> str:
        from beamstudio.io.report import render_report

        if printed:
            return render_report(project, run, progress, "png", _MOST_PRINTED_NODES)
        return render_report(project, run, progress)

    def save(html: str) -> None:
        from beamstudio.gui.features.report.pdf import pdf_of
        from beamstudio.io.atomic import write_atomically

        title = f"{project.name}: {run.name}"
        try:
            write_atomically(
                path, pdf_of(html, title) if printed else html.encode(errors="replace")
            )
        except InputError as error:
            bench.complain(str(error))
        else:
            bench.say(f"Wrote {path}.")

    bench.jobs.start(f"write {path}", render, save, title="Report", purpose=Purpose.INDEPENDENT)
