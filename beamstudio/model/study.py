"""The record of one study: tables, and figures described apart from any drawing library."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from beamstudio.model.design import Design
from beamstudio.model.run import Run
from beamstudio.model.settings import unknown
from beamstudio.model.value import FloatArray, Value
from beamstudio.model.version import __version__

Cell = str | int | float | None


@dataclass(frozen=True, eq=False)
class Column(Value):
    """Either `texts` or `numbers`, in which NaN marks a figure that does not exist.

    `keys`, where given, are what programs read in place of the texts.
    """

    key: str
    label: str
    unit: str = ""
    numbers: FloatArray = field(default_factory=lambda: np.zeros(0))
    texts: tuple[str, ...] = ()
    whole: bool = False
    keys: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        self._freeze("numbers", float)

    @property
    def heading(self) -> str:
        return with_unit(self.label, self.unit)

    def __len__(self) -> int:
        return len(self.texts) or len(self.numbers)

    def cell(self, row: int) -> Cell:
        if self.texts:
            return (self.keys or self.texts)[row]
        number = float(self.numbers[row])
        if not math.isfinite(number):
            return None
        return int(number) if self.whole else number

    def cells(self) -> list[Cell]:
        return [self.cell(row) for row in range(len(self))]

    def text(self, row: int) -> str:
        """A cell for reading, without its unit."""
        cell = self.texts[row] if self.texts else self.cell(row)
        if cell is None:
            return "–"
        if not isinstance(cell, float):
            return str(cell)
        if self.unit.startswith("dB") or 1 <= abs(cell) < 1e6 or abs(cell) < 1e-5:
            return f"{cell:z.2f}"
        return f"{cell:#.3g}" if abs(cell) < 1 else f"{cell:.6g}"


@dataclass(frozen=True, eq=False)
class Table(Value):
    title: str
    columns: tuple[Column, ...]

    def has_column(self, key: str) -> bool:
        return any(column.key == key for column in self.columns)

    def rows(self) -> list[dict[str, Cell]]:
        """Each row by its columns' keys. A figure that does not exist is None."""
        keys = [column.key for column in self.columns]
        cells = zip(*(column.cells() for column in self.columns), strict=True)
        return [dict(zip(keys, row, strict=True)) for row in cells]

    def formatted(self) -> list[list[str]]:
        """Each row as text, for reading."""
        rows = range(len(self.columns[0]))
        return [[column.text(row) for column in self.columns] for row in rows]


@dataclass(frozen=True, eq=False)
class Curve(Value):
    """A series with gaps at NaN, and a band from `low` to `high` if it has one.

    A ``guide`` is a dashed line in a neutral colour: a limit or a closed form.
    """

    label: str
    x: FloatArray
    y: FloatArray
    style: Literal["line", "marked", "points", "bars", "guide"] = "line"
    low: FloatArray | None = None
    high: FloatArray | None = None

    def __post_init__(self) -> None:
        for name in ("x", "y", "low", "high"):
            self._freeze(name, float)

    def banded(self, margin: FloatArray) -> "Curve":
        """With a band that far to each side, unless the margin exists nowhere."""
        if np.isnan(margin).all():
            return self
        return replace(self, low=self.y - margin, high=self.y + margin)


@dataclass(frozen=True, eq=False)
class Figure(Value):
    """With `x_names`, x counts through them from 0. Nothing under `y_floor` need be shown."""

    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    x_names: tuple[str, ...] = ()
    log_x: bool = False
    y_floor: float | None = None
    to_scale: bool = False


@dataclass(frozen=True, eq=False)
class Study(Value):
    """What was asked and what came out.

    `subjects` are the runs that were studied, and `runs` those that the study made and kept.
    `finished` counts the trials behind the results; a cancelled study has fewer than `planned`.
    """

    name: str
    kind: str
    design: Design
    settings: Mapping[str, Any]
    seed: int
    subjects: tuple[Run, ...] = ()
    tables: tuple[Table, ...] = ()
    figures: tuple[Figure, ...] = ()
    runs: tuple[Run, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    finished: int = 0
    planned: int = 0
    seconds: float = 0.0
    cancelled: bool = False
    version: str = __version__

    def table(self, title: str | None = None) -> Table:
        """The table of that title, or the first."""
        return self.tables[_position("table", title, [table.title for table in self.tables])]

    def figure(self, title: str | None = None) -> Figure:
        """The figure of that title, or the first."""
        return self.figures[_position("figure", title, [figure.title for figure in self.figures])]


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _position(kind: str, title: str | None, titles: list[str]) -> int:
    for index, known in enumerate(titles):
        if title is None or title.casefold() == known.casefold():
            return index
    raise unknown(kind, title or "", titles)
