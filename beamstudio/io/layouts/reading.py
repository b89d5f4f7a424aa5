"""From a table to a layout, with an account of how it was read."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from beamstudio.io.layouts.choices import read_choices
from beamstudio.io.layouts.column_meanings import understand
from beamstudio.io.layouts.column_names import meaning
from beamstudio.io.layouts.geodesy import lie_on_the_ground
from beamstudio.io.layouts.ids import read_ids
from beamstudio.io.layouts.positions import read_positions, to_local_frame
from beamstudio.io.layouts.roles import CARTESIAN, ColumnReading
from beamstudio.io.layouts.switches import read_switches
from beamstudio.io.layouts.weights import read_weights
from beamstudio.io.tables.cells import Cells
from beamstudio.io.tables.table import TextTable
from beamstudio.model.errors import InputError, list_some
from beamstudio.model.layout import Layout
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray


@dataclass(frozen=True)
class LayoutReading:
    """A layout, how each column was read, and in `warnings` everything that had to be assumed."""

    layout: Layout
    columns: tuple[ColumnReading, ...]
    warnings: tuple[str, ...]


def interpret(
    table: TextTable,
    *,
    unit: str | None = None,
    wavelength_m: float | None = None,
    columns: Sequence[str] | None = None,
) -> LayoutReading:
    if wavelength_m is not None and not 0 < wavelength_m < math.inf:
        raise InputError(f"The wavelength must be above 0 m, not {wavelength_m:g}.")
    warnings = list(table.warnings)
    readings = understand(table, unit, columns or (), warnings)
    roles = {r.role: r for r in readings if r.role not in ("ignore", "id")}
    cells = Cells(table, [reading.index for reading in roles.values()], warnings)
    if wavelength_m is None and any(reading.unit == "wavelength" for reading in readings):
        warnings.append(
            "Lengths are in wavelengths, but no frequency or wavelength was given; "
            "a wavelength of 1 m was assumed."
        )
    positions = read_positions(cells, roles, wavelength_m or 1.0)
    if _look_earth_centred(roles, positions):
        chosen = read_choices(table, columns or ())
        if all(roles[axis].index in chosen for axis in CARTESIAN):
            warnings.append(
                "The coordinates look Earth-centred, but were kept as they are. For a local "
                "frame, give them the roles ecef-x, ecef-y and ecef-z."
            )
        else:
            positions = to_local_frame(positions, "Earth-centred coordinates", warnings)
            readings = [
                replace(r, role=f"ecef-{r.role}") if r.role in CARTESIAN else r for r in readings
            ]
    weights = read_weights(cells, roles)
    if weights is not None and "real" in roles:
        _check_polar_twin(table, readings, weights, warnings)
    layout = Layout(
        positions,
        read_ids(table, [r.index for r in readings if r.role == "id"], warnings),
        _read_enabled(cells, roles),
        weights,
        phased="amplitude" not in roles or "phase" in roles,
    )
    _report_shared_positions(table, positions, warnings)
    return LayoutReading(layout, tuple(readings), tuple(dict.fromkeys(warnings)))


def _look_earth_centred(roles: Mapping[str, ColumnReading], positions_m: FloatArray) -> bool:
    return (
        set(CARTESIAN) <= set(roles)
        and meaning(roles["x"].name).role != "east"
        and lie_on_the_ground(positions_m)
    )


def _read_enabled(cells: Cells, roles: Mapping[str, ColumnReading]) -> BoolArray:
    enabled = np.ones(len(cells.table), bool)
    for role in ("enabled", "disabled"):
        if role in roles:
            enabled &= read_switches(cells, roles[role].index, role == "enabled")
    return enabled


def _check_polar_twin(
    table: TextTable, readings: Sequence[ColumnReading], weights: ComplexArray, warnings: list[str]
) -> None:
    """A file with both forms of weight may have had only one of them edited."""
    twin = {}
    for reading in readings:
        said = meaning(reading.name)
        if reading.role == "ignore" and said.role in ("amplitude", "phase"):
            usual = "deg" if said.role == "phase" else "linear"
            twin[said.role] = replace(reading, role=said.role, unit=said.unit or usual)
    if len(twin) < 2:
        return
    with suppress(InputError), np.errstate(all="ignore"):
        other = read_weights(Cells(table, [r.index for r in twin.values()], []), twin)
        differs = np.abs(weights - np.asarray(other)) > 0.01 * np.abs(weights).max()
        if differs.any():
            warnings.append(
                f"Amplitude and phase disagree with real and imag, first on "
                f"{table.place(int(differs.argmax()))}. Real and imag were read; to use the "
                "others, give them their roles."
            )


def _report_shared_positions(
    table: TextTable, positions_m: FloatArray, warnings: list[str]
) -> None:
    first_rows: dict[tuple[float, ...], int] = {}
    pairs = []
    for row, position in enumerate(positions_m.tolist()):
        first = first_rows.setdefault(tuple(position), row)
        if first != row:
            pairs.append(f"{table.lines[first]} and {table.lines[row]}")
    if pairs:
        shown = list_some([f"({pair})" for pair in pairs], 3)
        warnings.append(
            f"Duplicate positions, on {table.line_word}s {shown}. All those nodes were kept."
        )
