"""The project file: HDF5, laid out as the manual's page on project files describes."""

import hashlib
import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import h5py

from beamstudio.io.atomic import write_atomically
from beamstudio.io.migrations import upgraded
from beamstudio.io.records.reader import RecordReader, read_attribute
from beamstudio.io.records.writer import RecordWriter, as_text
from beamstudio.io.text import file_size, unreadable
from beamstudio.model.errors import InputError
from beamstudio.model.project import Project
from beamstudio.model.version import __version__

FORMAT = "beamstudio-project"
FORMAT_VERSION = 2
SUFFIX = ".h5"

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
# What h5py and the model's constructors raise on bytes that make no sense.
_SIGNS_OF_DAMAGE = (
    OSError,
    RuntimeError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    OverflowError,
)


class ChangedOnDisk(Exception):
    """Saving would overwrite what another window or program has written."""


def save_project(project: Project, path: Path | str) -> None:
    """Write a project. Whatever happens, the file holds all of the old project or all of the new.

    Raises `InputError` if the file cannot be written, or if it exists and is damaged, foreign or
    from a newer version.
    """
    check_replaceable(Path(path))
    write_atomically(Path(path), project_bytes(project))


def save_if_unchanged(project: Project, path: Path, expected: str | None) -> str:
    """Save, unless the file exists with another fingerprint than `expected`; None accepts any.

    Returns the new fingerprint, or raises `ChangedOnDisk`.
    """
    content = project_bytes(project)
    check_replaceable(path)
    if expected is not None and fingerprint(path) not in ("", expected):
        raise ChangedOnDisk
    write_atomically(path, content)
    return hashlib.sha256(content).hexdigest()


def fingerprint(path: Path) -> str:
    """What tells one content of a file from another, or nothing if it cannot be read."""
    try:
        file_size(path)
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except (InputError, OSError):
        return ""


def project_bytes(project: Project) -> bytes:
    # HDF5 does not recover from a failed write, so it never meets the disk. From its format 1.10
    # on, checksums cover the whole structure.
    image = io.BytesIO()
    with h5py.File(image, "w", libver=("v110", "v110")) as file:
        file.attrs["format"] = as_text(FORMAT)
        file.attrs["format_version"] = FORMAT_VERSION
        file.attrs["written_by"] = as_text(__version__)
        RecordWriter().write(file, project)
    return image.getvalue()


def load_project(path: Path | str) -> Project:
    """Read a project, bit for bit as it was saved. No link is followed and no code is run.

    A file of an earlier format is brought up to date in memory. Raises `InputError` if the file
    is missing, damaged, foreign or from a newer version.
    """
    with _opened(Path(path)) as file:
        try:
            upgrade = partial(upgraded, read_attribute(file, "format_version"))
            return RecordReader(file_size(path), upgrade).read(file, Project)
        except InputError as error:
            raise InputError(f"{path} cannot be opened: {error}") from None


def is_project_file(path: Path | str) -> bool:
    """Whether a file is meant as a project, by its name or first bytes. It may yet be damaged."""
    path = Path(path)
    if path.suffix.lower() in (SUFFIX, ".hdf5"):
        return True
    try:
        return file_size(path) > 0 and _first_bytes(path) == _HDF5_SIGNATURE
    except InputError:
        return False


def check_replaceable(path: Path) -> None:
    """Raise `InputError` if saving to `path` would destroy anything but a project that we know."""
    try:
        if file_size(path) == 0:
            return
    except InputError:
        return
    try:
        with _opened(path):
            pass
    except InputError as error:
        raise InputError(f"{error} It was left as it is; save under another name.") from None


@contextmanager
def _opened(path: Path) -> Iterator[h5py.File]:
    if file_size(path) == 0:
        raise InputError(f"{path} is empty.")
    if not _HDF5_SIGNATURE.startswith(_first_bytes(path)):
        raise InputError(f"{path} is not a Beam Studio project.")
    try:
        # Through a Python file, HDF5 takes no lock and has no trouble with the path's letters.
        with path.open("rb") as stream, h5py.File(stream, "r") as file:
            _check_format(file, path)
            yield file
    except InputError:
        raise
    except MemoryError:
        raise InputError(f"{path} is too large for this computer's memory.") from None
    except _SIGNS_OF_DAMAGE as error:
        raise InputError(f"{path} is damaged or cut short, and cannot be opened.") from error


def _check_format(file: h5py.File, path: Path) -> None:
    if "format" not in file.attrs or read_attribute(file, "format") != FORMAT:
        raise InputError(f"{path} is an HDF5 file, but not a Beam Studio project.")
    version = read_attribute(file, "format_version") if "format_version" in file.attrs else 0
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} comes from a newer Beam Studio: its format is {version}, and this version "
            f"reads up to {FORMAT_VERSION}. Update Beam Studio to open it."
        )
    if version < 1:
        raise InputError(f"{path} is damaged: it has no format version.")


def _first_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(len(_HDF5_SIGNATURE))
    except OSError as error:
        raise unreadable(path, error) from None
