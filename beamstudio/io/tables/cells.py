"""Reading a table's columns as numbers, naming the line of any cell that is not one."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beamstudio.io.tables import numbers
from beamstudio.io.tables.table import SAMPLE_ROWS, TextTable, excerpt
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.progress import checkpoint
from beamstudio.model.value import ComplexArray, FloatArray


class Cells:
    """Reads the `used` columns, which together show the decimal mark. Adds to `warnings`."""

    def __init__(self, table: TextTable, used: Iterable[int], warnings: list[str]) -> None:
        self.table = table
        self.warnings = warnings
        self._marks = {
            column: set(map(numbers.shown_mark, table.columns[column][:SAMPLE_ROWS])) - {None}
            for column in used
        }

    def reals(
        self,
        column: int,
        scales: Mapping[str, float],
        *,
        default: float | None = None,
        is_level: bool = False,
    ) -> FloatArray:
        """Numbers times the scale of the unit in their cell; that of ``""`` if there is none.

        A missing value takes `default`, with a warning. Only a level may be minus infinity.
        """
        mark = self._mark(column)

        def parse(cell: str) -> float:
            try:
                value, unit = numbers.parse_real(cell, mark)
                return value * scales[unit]
            except (ValueError, KeyError):
                if "°" not in scales:
                    raise ValueError(cell) from None
                return numbers.parse_sexagesimal(cell) * scales["°"]

        plain = _plain_floats(self.table.columns[column], mark)
        with np.errstate(over="ignore"):
            values = self._each(column, parse, default) if plain is None else plain * scales[""]
        self.require(column, np.isfinite(values) | (is_level & (values < 0)), "is not finite")
        return values

    def complexes(self, column: int) -> ComplexArray:
        mark = self._mark(column)
        values = self._each(column, lambda cell: numbers.parse_complex(cell, mark), None)
        self.require(column, np.isfinite(values), "is not finite")
        return values

    def require(self, column: int, holds: NDArray[np.bool_], complaint: str) -> None:
        """Name the first cell for which a condition fails."""
        if not holds.all():
            raise self._error(column, int(np.argmin(holds)), complaint)

    def _error(self, column: int, row: int, complaint: str) -> InputError:
        cell = excerpt(self.table.columns[column][row])
        return self.table.error(row, f"'{cell}' in {self.table.label(column)} {complaint}.")

    def _each(
        self, column: int, parse: Callable[[str], complex], default: float | None
    ) -> NDArray[Any]:
        table, values, gaps = self.table, [], []
        for row, cell in enumerate(table.columns[column]):
            checkpoint()
            if not numbers.is_missing(cell):
                try:
                    values.append(parse(cell))
                except ValueError:
                    unit_is_wrong = numbers.is_number(cell)
                    complaint = "does not suit the column" if unit_is_wrong else "is not a number"
                    raise self._error(column, row, complaint) from None
            elif default is None:
                raise table.error(row, f"{table.label(column)} has no value.")
            else:
                values.append(default)
                gaps.append(str(table.lines[row]))
        if gaps:
            self.warnings.append(
                f"There is no value in {table.label(column)} on {table.line_word} "
                f"{list_some(gaps)}; {default:g} was assumed."
            )
        return np.array(values)

    def _mark(self, column: int) -> numbers.Mark:
        """The column's decimal mark, or else the table's. It only decides cells such as 1,234."""
        shown = self._marks[column] or set().union(*self._marks.values())
        cells = self.table.columns[column]
        text = "".join(cells)
        has_commas = "," in text
        mark: numbers.Mark = "," if shown == {","} or (has_commas and shown != {"."}) else "."
        if (mark == "." and not has_commas) or (shown == {","} and "." not in text):
            return mark
        doubts = ((row, numbers.doubtful_mark(cell)) for row, cell in enumerate(cells))
        for row, doubtful in doubts:
            if doubtful and shown != {doubtful}:
                value = numbers.parse_real(cells[row], mark)[0]
                self.warnings.append(
                    f"'{cells[row]}' on {self.table.place(row)} could hold a decimal mark or a "
                    f"thousands mark; it was read as {value:g}, and its like in the same way."
                )
                break
        return mark


def _plain_floats(cells: tuple[str, ...], mark: numbers.Mark) -> FloatArray | None:
    """The quick way, for a column that needs no care."""
    if set("".join(cells)) <= set(f"0123456789+-eE{mark}"):
        with suppress(ValueError):
            return np.array([float(cell.replace(",", ".")) for cell in cells])
    return None
