"""A study's tables and figures as CSV, PNG and SVG files."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import numpy as np

from beamstudio.io.atomic import check_writable, write_atomically
from beamstudio.io.exports.spelling import csv_cell, identifier
from beamstudio.io.figures import render_figure
from beamstudio.io.project_file import is_project_file
from beamstudio.model.errors import InputError
from beamstudio.model.progress import checkpoint
from beamstudio.model.settings import unknown
from beamstudio.model.study import Cell, Column, Figure, Study, Table

SUFFIXES = (".csv", ".png", ".svg")


def export_study(study: Study, path: str | PathLike[str], title: str | None = None) -> list[Path]:
    """Write tables as CSV, or figures as PNG or SVG, by the suffix of `path`; return the files.

    With a `title`, only that table or figure is written, and a figure's points can go to CSV.
    Without one, the first goes to `path` and the rest beside it, with their titles in their names.
    """
    destination = check_destination(Path(path))
    parts: list[Table | Figure] = [*study.figures]
    if destination.suffix.lower() == ".csv":
        parts = [*study.tables, *(parts if title is not None else [])]
    if title is not None:
        titles = [part.title for part in parts]
        parts = [part for part in parts if part.title.casefold() == title.casefold()][:1]
        if not parts:
            raise unknown("table or figure", title, list(dict.fromkeys(titles)))
    paths = [
        destination.with_stem(f"{destination.stem}-{_slug(part.title)}") if index else destination
        for index, part in enumerate(parts)
    ]
    for part, file in zip(parts, paths, strict=True):
        checkpoint()
        export_part(part, file)
    return paths


def export_part(part: Table | Figure, path: Path) -> None:
    suffix = check_destination(path).suffix.lower()
    if suffix == ".csv":
        content = table_csv(part if isinstance(part, Table) else points_of(part)).encode(
            "utf-8-sig", "replace"
        )
    elif isinstance(part, Figure):
        content = render_figure(part, "png" if suffix == ".png" else "svg")
    else:
        raise InputError(f"'{part.title}' is a table, which can only be written as CSV.")
    write_atomically(path, content)


def check_destination(path: Path) -> Path:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path} must end in .csv, .png or .svg.")
    if is_project_file(path):
        raise InputError(f"{path} is a project, and an export never replaces one.")
    check_writable(path)
    return path


def table_csv(table: Table) -> str:
    """Numbers keep every digit, and a figure that does not exist is an empty cell."""
    rows = zip(*(column.texts or column.cells() for column in table.columns), strict=True)
    return "".join(map(_line, [[column.heading for column in table.columns], *rows]))


def points_of(figure: Figure) -> Table:
    """One row for each point of each curve."""
    curves = figure.curves

    def column(key: str, label: str) -> Column:
        parts = [np.zeros(0)]
        for curve in curves:
            values = getattr(curve, key)
            parts.append(np.full(len(curve.x), np.nan) if values is None else values)
        return Column(key, label, numbers=np.concatenate(parts))

    x = column("x", figure.x_label)
    if figure.x_names:
        x = Column("x", x.label, texts=tuple(figure.x_names[int(at)] for at in x.numbers))
    labels = Column("curve", "Curve", texts=tuple(c.label for c in curves for _ in c.x))
    columns = [labels, x, column("y", figure.y_label)]
    if any(curve.low is not None for curve in curves):
        columns += [column("low", "Band, lower edge"), column("high", "Band, upper edge")]
    return Table(figure.title, tuple(columns))


def _line(cells: Iterable[Cell]) -> str:
    return ",".join(map(_spelled, cells)) + "\n"


def _spelled(cell: Cell) -> str:
    if cell is None:
        return ""
    return csv_cell(cell) if isinstance(cell, str) else repr(cell)


def _slug(title: str) -> str:
    return identifier(title).lower().replace("_", "-")
