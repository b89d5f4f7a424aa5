"""Telling solver files apart by what they hold."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path

from beamstudio.io.solver_files.cst_text import is_cst_text, read_cst_text
from beamstudio.io.solver_files.edit_sources import is_edit_sources
from beamstudio.io.solver_files.ffd import is_ffd, read_ffd
from beamstudio.io.solver_files.hfss_report import is_report, read_report
from beamstudio.io.solver_files.nec_results import is_nec_output, read_nec_patterns
from beamstudio.io.solver_files.pattern_index import is_index
from beamstudio.io.solver_files.rows import content_lines
from beamstudio.io.solver_files.touchstone import is_touchstone
from beamstudio.io.text import file_size, read_text, unreadable
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable

_OPENING_CHARACTERS = 1_000_000
_SUFFIXES_IN_FOLDERS = (".ffd", ".csv", ".tab", ".txt", ".xml", ".json", ".out", ".ts")
_PATTERN_FORMS = "an HFSS report as CSV, an .ffd file, CST far-field text or NEC output"


class FileKind(Enum):
    TOUCHSTONE = "Touchstone"
    SOURCES = "Edit Sources"
    INDEX = "an index of element patterns"
    FFD = "HFSS far-field data"
    REPORT = "an HFSS report"
    CST = "CST far-field text"
    NEC = "NEC output"


@dataclass(frozen=True)
class Patterns:
    """What a file of far fields holds. `volts` drove each numbered port, where the file says."""

    tables: list[PatternTable]
    notes: list[str]
    volts: dict[int, complex]


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Begin the message of any refusal with the file's name."""
    try:
        yield
    except InputError as error:
        if name in str(error):
            raise
        raise InputError(f"{name}: {error}") from None


def kind_of(path: Path) -> FileKind | None:
    if is_touchstone(path.suffix):
        return FileKind.TOUCHSTONE
    if path.suffix.lower() == ".ffd":
        return FileKind.FFD
    text = read_text(path)
    if is_nec_output(text):
        return FileKind.NEC
    lines = content_lines(text[:_OPENING_CHARACTERS])
    tests = {
        FileKind.INDEX: is_index,
        FileKind.CST: is_cst_text,
        FileKind.SOURCES: is_edit_sources,
        FileKind.REPORT: is_report,
        FileKind.FFD: is_ffd,
    }
    with naming(path.name):
        return next((kind for kind, test in tests.items() if lines and test(lines)), None)


def kind_in_folder(path: Path) -> FileKind | None:
    """Logs, and whatever else lies beside a solver's results, are passed over."""
    suffix = path.suffix.lower()
    likely = suffix in _SUFFIXES_IN_FOLDERS or suffix[2:-1].isdigit()
    return kind_of(path) if likely and not path.name.startswith(".") and path.is_file() else None


def is_result(path: Path) -> bool:
    try:
        return kind_in_folder(path) is not None
    except InputError:
        return False


def results_in(folder: Path) -> tuple[dict[Path, FileKind], list[str]]:
    """The folder's results, and a note on each file that could not be read."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise unreadable(folder, error) from None
    kinds, notes = {}, []
    for path in paths:
        try:
            if kind := kind_in_folder(path):
                kinds[path] = kind
        except InputError as error:
            notes.append(left_out(path, error))
    if not kinds:
        raise InputError(" ".join([f"The folder {folder.name} holds no solver results.", *notes]))
    return kinds, notes


def left_out(path: Path, reason: InputError | str) -> str:
    return f"{path.name} is left out. {str(reason).removeprefix(f'{path.name}: ')}"


def unknown_kind(path: Path) -> InputError:
    if not file_size(path):
        return InputError(f"{path.name} is empty.")
    return InputError(
        f"{path.name} is no solver result that Beam Studio knows. It reads far fields "
        f"({_PATTERN_FORMS}), an index of element patterns, Touchstone and Edit Sources CSV."
    )


def patterns_in(path: Path, kind: FileKind | None, frequency_hz: float | None) -> Patterns:
    text = read_text(path)
    with naming(path.name):
        volts: dict[int, complex] = {}
        if kind is FileKind.NEC:
            (tables, volts), notes = read_nec_patterns(text, frequency_hz), list[str]()
        else:
            table, notes = _one_pattern(text, path, kind, frequency_hz)
            tables = [table]
    tables = [
        replace(table, source=path.name, frequency_hz=table.frequency_hz or frequency_hz)
        for table in tables
    ]
    return Patterns(tables, notes, volts)


def _one_pattern(
    text: str, path: Path, kind: FileKind | None, frequency_hz: float | None
) -> tuple[PatternTable, list[str]]:
    if kind is FileKind.FFD:
        return read_ffd(content_lines(text), frequency_hz)
    if kind is FileKind.REPORT:
        return read_report(content_lines(text), frequency_hz)
    if kind is FileKind.CST:
        return read_cst_text(content_lines(text), frequency_hz, path.name)
    found = "It is not a pattern" if kind is None else f"It is {kind.value}, not a pattern"
    raise InputError(f"{found}. Choose {_PATTERN_FORMS}.")
