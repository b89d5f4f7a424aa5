"""Solver results as they are passed round: in an archive, or in a folder within a folder."""

import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import IO

from beamstudio.io.solver_files.file_kinds import is_result
from beamstudio.io.text import file_size, unreadable
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.progress import checkpoint

MAX_UNPACKED_BYTES = 4_000_000_000
MAX_MEMBERS = 20_000
ARCHIVE_SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tar.xz")

_BLOCK_BYTES = 1 << 20
_DEEPEST = 4
_SIGNS_OF_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    tarfile.TarError,
    zipfile.BadZipFile,
    lzma.LZMAError,
    zlib.error,
)


def is_archive(path: Path) -> bool:
    return path.name.lower().endswith(ARCHIVE_SUFFIXES)


def is_folder_or_archive(path: Path) -> bool:
    return path.is_dir() or is_archive(path)


@contextmanager
def unpacked(path: Path) -> Iterator[Path]:
    """The folder that holds the results, for as long as the block lasts. A plain file is itself."""
    path = _innermost(path)
    if path.is_dir() or not is_archive(path):
        yield path
        return
    file_size(path)
    with TemporaryDirectory(prefix="beamstudio-", ignore_cleanup_errors=True) as name:
        folder = Path(name, path.name)
        folder.mkdir()
        try:
            _extract(path, folder)
        except InputError:
            raise
        except _SIGNS_OF_DAMAGE as error:
            raise InputError(f"{path.name} cannot be unpacked: {error}") from None
        yield _innermost(folder)


def _innermost(path: Path) -> Path:
    """Go down while a folder holds no results itself, but one folder or archive that does."""
    for _ in range(_DEEPEST):
        if not path.is_dir() or any(map(is_result, entries := _entries(path))):
            break
        inner = [entry for entry in entries if entry.is_dir()]
        if len(inner) > 1:
            inner = list(filter(_leads_to_results, inner))
        inner = inner or list(filter(is_archive, entries))
        if len(inner) > 1:
            raise InputError(
                f"{path.name} holds no solver results itself, but it holds "
                f"{list_some([entry.name for entry in inner])}. Choose one of those."
            )
        if not inner:
            break
        path = inner[0]
    return path


def _entries(folder: Path) -> list[Path]:
    try:
        return sorted(entry for entry in folder.iterdir() if not entry.name.startswith((".", "__")))
    except OSError as error:
        raise unreadable(folder, error) from None


def _leads_to_results(folder: Path) -> bool:
    """Only lone subfolders are followed, so that a home folder is not searched through."""
    for _ in range(_DEEPEST):
        try:
            entries = _entries(folder)
        except InputError:
            break
        if any(is_result(entry) or is_archive(entry) for entry in entries):
            return True
        inner = [entry for entry in entries if entry.is_dir()]
        if len(inner) != 1:
            break
        folder = inner[0]
    return False


def _extract(archive: Path, folder: Path) -> None:
    """Only plain files are written, and only inside `folder`."""
    room = MAX_UNPACKED_BYTES
    for count, (name, stream) in enumerate(_members(archive), 1):
        parts = [part.replace(":", "_") for part in PurePosixPath(name.replace("\\", "/")).parts]
        destination = folder.joinpath(*(part for part in parts if part.strip("/.")))
        destination.parent.mkdir(parents=True, exist_ok=True)
        with stream, destination.open("wb") as file:
            while (block := stream.read(_BLOCK_BYTES)) and room >= 0:
                checkpoint()
                room -= file.write(block)
        if room < 0 or count > MAX_MEMBERS:
            raise InputError(
                f"{archive.name} holds more than {MAX_UNPACKED_BYTES / 1e9:g} GB or "
                f"{MAX_MEMBERS:,} files. Unpack it, and choose the folder."
            )


def _members(archive: Path) -> Iterator[tuple[str, IO[bytes]]]:
    if archive.suffix.lower() == ".zip":
        with zipfile.ZipFile(archive) as zipped:
            for entry in zipped.infolist():
                if not entry.is_dir():
                    yield entry.filename, zipped.open(entry)
        return
    with tarfile.open(archive) as tar:
        for member in tar:
            if member.isfile() and (stream := tar.extractfile(member)) is not None:
                yield member.name, stream
