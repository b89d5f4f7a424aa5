"""Starting, opening and saving projects."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, QObject, Signal
from PySide6.QtWidgets import QFileDialog

from beamstudio.gui.features.projects.choosing import LAYOUT_PATTERNS, PROJECT_PATTERNS, choose_file
from beamstudio.gui.features.projects.recent import last_folder, remember
from beamstudio.gui.features.projects.solver_folder import open_solver_folder
from beamstudio.gui.shell.job_runner import Purpose
from beamstudio.gui.shell.workbench import Workbench
from beamstudio.gui.toolkit.questions import Question
from beamstudio.model.design import Design
from beamstudio.model.layout import Layout
from beamstudio.model.project import Project

_ANY_CONTENT = None
_NO_CONTENT = ""


class ProjectFiles(QObject):
    """`fingerprint` is that of the document's file when this window last read or wrote it."""

    _save_ended = Signal()

    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        self._bench, self._document = bench, bench.document
        self._saving = False
        self.fingerprint = _NO_CONTENT
        bench.closing.connect(self._end_save)

    @classmethod
    def of(cls, bench: Workbench) -> "ProjectFiles":
        return bench.findChild(cls) or cls(bench)

    def new(self) -> None:
        if self._bench.may_leave():
            empty = Design(Layout(np.zeros((0, 3))), self._document.design.frequency_hz)
            self._document.reset(Project(empty))
            self._bench.pages.setCurrentIndex(0)

    def choose_and_open(self) -> None:
        kinds = {
            "Projects and layouts": f"{PROJECT_PATTERNS} {LAYOUT_PATTERNS}",
            "Projects": PROJECT_PATTERNS,
            "Layouts": LAYOUT_PATTERNS,
            "Archives of element patterns": "*.zip *.tar *.tar.gz *.tgz *.tar.bz2 *.tar.xz",
        }
        choose_file(self._bench, "Open", kinds, self.open)

    def open(self, name: str | Path) -> None:
        """Open a project or a solver's folder, or offer to import anything else as a layout."""
        from beamstudio.io.solver_files.archives import is_folder_or_archive

        path = Path(name).absolute()
        self._wait_for_save()
        if is_folder_or_archive(path):
            open_solver_folder(self._bench, path)
            return

        def read(_: object) -> tuple[str, Project] | None:
            from beamstudio.io.project_file import fingerprint, is_project_file, load_project

            return (fingerprint(path), load_project(path)) if is_project_file(path) else None

        def take(found: tuple[str, Project] | None) -> None:
            if found is None:
                from beamstudio.gui.features.layout_import.layout_dialog import import_layout

                import_layout(self._bench, path)
                return
            before = self.fingerprint
            if not self._bench.may_leave():
                return
            if self.fingerprint != before:
                # The work that was just saved may have gone to this very file.
                self.open(path)
                return
            self.fingerprint, project = found
            self._document.reset(project, path)
            remember(self._bench, path)
            self._bench.say(f"Opened {path}.")

        self._bench.jobs.start("open", read, take, title=f"Opening {path.name}")

    def save(self) -> None:
        self._wait_for_save()
        if self._document.path is None:
            self.choose_and_save()
        else:
            self.save_as(self._document.path)

    def choose_and_save(self) -> None:
        document = self._document
        stem = "".join(c if c.isalnum() or c in " -+." else "_" for c in document.project.name)
        suggested = document.path or last_folder(self._bench) / f"{stem}.h5"
        dialog = QFileDialog(self._bench, "Save as", str(suggested.parent))
        dialog.setNameFilter(f"Projects ({PROJECT_PATTERNS})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("h5")
        dialog.selectFile(suggested.name)
        chosen = dialog.selectedFiles() if dialog.exec() else []
        dialog.deleteLater()
        if chosen:
            self.save_as(Path(chosen[0]))

    def save_as(self, path: Path) -> None:
        """The caller has asked before naming any existing file but the document's own."""
        self._wait_for_save()
        path = path.absolute()
        if path == self._document.path:
            self._write(path, self.fingerprint)
        elif path.suffix.lower() in (".h5", ".hdf5"):
            self._write(path, _ANY_CONTENT)
        else:
            # A name such as "ring 2.4GHz" seems to the dialog to have a suffix already.
            self._write(path.with_name(f"{path.name}.h5"), _NO_CONTENT)

    def may_leave(self) -> bool:
        """Whether the project is saved, or the user agrees to lose the changes."""
        self._wait_for_save()
        document = self._document
        if not document.modified:
            return True
        name = document.path.name if document.path else document.project.name
        answers = ("&Save", "&Don't save", "Cancel")
        wants_saving = Question(self._bench, f"Save the changes to {name}?", answers).ask()
        if not wants_saving:
            return wants_saving is not None
        self.save()
        self._wait_for_save()
        return not document.modified

    def _write(self, path: Path, expected: str | None) -> None:
        document = self._document
        if document.current is not None and document.current.design == document.design:
            document.keep_current()
        if document.project.name == Project.name:
            document.edit("Name the project", replace(document.project, name=path.stem))
        project = document.project
        outcome: list[str | None] = []

        def write(_: object) -> str | None:
            from beamstudio.io.project_file import ChangedOnDisk, save_if_unchanged

            try:
                return save_if_unchanged(project, path, expected)
            except ChangedOnDisk:
                return None

        def fail(message: str) -> None:
            self._bench.complain(
                f"{message}\n\nThe project is not saved, but all of it is still in this window. "
                "Use File > Save as to put it somewhere else."
            )

        def end() -> None:
            self._saving = False
            if outcome and outcome[0] is None:
                self._resolve_conflict(path)
            elif outcome and outcome[0]:
                self.fingerprint = outcome[0]
                document.mark_saved(project, path)
                remember(self._bench, path)
                self._bench.say(f"Saved {path}.")
            self._save_ended.emit()

        self._saving = True
        self._bench.jobs.start(
            "save", write, outcome.append, failed=fail, ended=end, purpose=Purpose.INDEPENDENT
        )

    def _resolve_conflict(self, path: Path) -> None:
        if path == self._document.path:
            text = (
                f"Another window or program has changed {path.name} since this window read it. "
                "Overwriting it will lose those changes."
            )
        else:
            text = f"{path.name} exists already."
        keeps_both = Question(self._bench, text, ("Save &as…", "&Overwrite", "Cancel")).ask()
        if keeps_both:
            self.choose_and_save()
        elif keeps_both is not None:
            self._write(path, _ANY_CONTENT)

    def _wait_for_save(self) -> None:
        while self._saving:
            loop = QEventLoop()
            self._save_ended.connect(loop.quit)
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            self._save_ended.disconnect(loop.quit)

    def _end_save(self) -> None:
        self._saving = False
        self._save_ended.emit()
