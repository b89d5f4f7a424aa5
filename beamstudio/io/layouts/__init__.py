"""One reader of layouts for the window, the command line and paste."""

from collections.abc import Sequence
from pathlib import Path

from beamstudio.io.layouts.layout_files import load_table, table_from_text
from beamstudio.io.layouts.reading import LayoutReading, interpret
from beamstudio.io.layouts.roles import ColumnReading

__all__ = ["ColumnReading", "LayoutReading", "parse_layout", "read_layout"]


def read_layout(
    path: Path | str,
    *,
    unit: str | None = None,
    wavelength_m: float | None = None,
    columns: Sequence[str] | None = None,
) -> LayoutReading:
    """Read nodes from delimited text, or an .xlsx, .mat, .npy, .npz or XML file.

    `unit` (m, cm, mm, in, ft or wavelength) overrules the file's unit of length, and
    `wavelength_m` converts lengths in wavelengths. Each of `columns` gives a column its role, as
    ``NAME_OR_NUMBER=ROLE[:UNIT]``: for example ``["2=x:mm", "gain=amplitude:dB"]``.

    Whatever had to be assumed is in the result's `warnings`. A file that cannot be read raises
    `InputError`, which names the line.
    """
    return interpret(load_table(path), unit=unit, wavelength_m=wavelength_m, columns=columns)


def parse_layout(
    text: str,
    *,
    unit: str | None = None,
    wavelength_m: float | None = None,
    columns: Sequence[str] | None = None,
) -> LayoutReading:
    """Read nodes from text, such as cells copied from a spreadsheet, as `read_layout` does."""
    return interpret(table_from_text(text), unit=unit, wavelength_m=wavelength_m, columns=columns)
