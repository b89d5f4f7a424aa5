"""A window's copy of its unsaved work, in the user's data folder."""

import json
import secrets
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile

from beamstudio.io.atomic import write_atomically
from beamstudio.model.errors import InputError
from beamstudio.model.home import home_folder
from beamstudio.model.progress import checkpoint
from beamstudio.model.project import Project


@dataclass(frozen=True)
class Origin:
    """What the copy is of: the project's name, and its file as that was then, if it had one."""

    name: str = "a project"
    path: str = ""
    fingerprint: str = ""


class RecoveryCopy:
    """An ordinary project file, with a lock beside it for as long as its window lives."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or _folder() / f"{secrets.token_hex(6)}.h5"
        self._origin_path = self.path.with_suffix(".json")
        self._owner = QLockFile(str(self.path.with_suffix(".lock")))
        # Only the death of its process frees a lock, never its age.
        self._owner.setStaleLockTime(0)
        self._writing = threading.Lock()

    @classmethod
    def abandoned(cls) -> "RecoveryCopy | None":
        """Claim the newest copy whose window died."""
        try:
            paths = sorted(_folder().glob("*.h5"), key=lambda path: -path.stat().st_mtime)
        except OSError:
            return None
        return next((copy for copy in map(cls, paths) if copy._owner.tryLock(0)), None)

    def origin(self) -> Origin:
        try:
            return Origin(**json.loads(self._origin_path.read_bytes()))
        except (OSError, ValueError, TypeError):
            return Origin()

    def write(self, project: Project, origin: Origin) -> None:
        """Call this from a job, and stop that job before `discard`."""
        from beamstudio.io.project_file import project_bytes

        content = project_bytes(project)
        with self._writing:
            checkpoint()
            with suppress(OSError):
                self.path.parent.mkdir(parents=True, exist_ok=True)
            if not (self._owner.isLocked() or self._owner.tryLock(0)):
                raise InputError(f"Cannot write in {self.path.parent}.")
            write_atomically(self.path, content)
            write_atomically(self._origin_path, json.dumps(asdict(origin)).encode())

    def discard(self) -> None:
        with self._writing:
            for path in (self.path, self._origin_path):
                with suppress(OSError):
                    path.unlink()
            self.release()

    def release(self) -> None:
        self._owner.unlock()


def _folder() -> Path:
    return home_folder() / "autosave"
