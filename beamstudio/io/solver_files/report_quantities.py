"""The quantities of an HFSS far-field report, such as ``dB(GainTotal)`` or ``re(rETheta)``."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from beamstudio.io.solver_files.folding import field_table, level_table
from beamstudio.io.solver_files.rows import from_decibels, quoted
from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable
from beamstudio.model.value import ComplexArray, FloatArray

_EXPRESSION = re.compile(
    r"(?:(db(?:10|20)?(?:normalize)?|normalize|abs|mag|re|im|c?ang_(?:deg|rad))\()?(?:mag\()?"
    r"(re|realizedgain|gain|dir|systemgain)(total|theta|phi|[xyz]|[lr]hcp|l3[xy]|copolar)"
    r"\)*(?:_\d+)?"
)
_PLAIN_LEVEL = re.compile(r"(level|gain|directivity)[_ ]?\(?(?:dbi?)\)?")
_VOLTS = {"": 1.0, "v": 1.0, "kv": 1e3, "mv": 1e-3, "uv": 1e-6, "µv": 1e-6, "nv": 1e-9, "pv": 1e-12}
_PAIRS = (("theta", "phi"), ("lhcp", "rhcp"), ("l3x", "l3y"), ("x", "y", "z"))


class Quantity(NamedTuple):
    function: str
    base: str
    component: str

    @property
    def is_level(self) -> bool:
        return self.function.startswith(("db", "normalize", "abs", "mag")) or not self.function


def quantity_of(expression: str, unit: str) -> Quantity | None:
    """What a column holds, or None if it is no far-field quantity."""
    if plain := _PLAIN_LEVEL.fullmatch(expression + unit):
        return Quantity("db", plain[1], "total")
    match = _EXPRESSION.fullmatch(expression.replace(" ", ""))
    if match is None:
        return None
    function = (match[1] or "").removeprefix("c") or ("db" if unit.startswith("db") else "")
    return Quantity(function, match[2], match[3])


def in_base_unit(quantity: Quantity, unit: str, values: FloatArray) -> FloatArray:
    """Volts for a field, radians for a phase, and a field's magnitude for any level."""
    function, is_field = quantity.function, quantity.base == "re"
    if function.startswith("ang"):
        return values if (unit or function[-3:]) == "rad" else np.radians(values)
    if function.startswith("db"):
        per_decade = {"10": 10, "20": 20}.get(function[2:4], 20 if is_field else 10)
        return from_decibels(values, per_decade if is_field else 2 * per_decade)
    if quantity.is_level and (values < 0).any():
        raise InputError(
            f"A linear magnitude cannot be {values.min():g}. If the values are in decibels, "
            "wrap the column's title in dB(...)."
        )
    if not is_field:
        return np.sqrt(np.abs(values))
    if unit not in _VOLTS:
        raise InputError(f"{quoted(unit)} is not a unit of rE; export it in V or mV.")
    return values * _VOLTS[unit]


def table_of(
    theta: FloatArray, phi: FloatArray, columns: Mapping[Quantity, FloatArray]
) -> tuple[PatternTable, list[str]]:
    """The fullest pattern that the columns give: complex fields, else the total level."""
    e_theta, e_phi = _complex(columns, "theta"), _complex(columns, "phi")
    if e_theta is not None and e_phi is not None:
        return field_table(theta, phi, e_theta, e_phi), []
    levels: dict[str, dict[str, FloatArray]] = {}
    for quantity, values in columns.items():
        if quantity.is_level:
            levels.setdefault(quantity.base, {}).setdefault(quantity.component, values)
    for name, field in (("theta", e_theta), ("phi", e_phi)):
        if field is not None:
            levels.setdefault("re", {})[name] = np.abs(field)
    for components in (("total",), *_PAIRS):
        for parts in levels.values():
            if set(components) <= set(parts):
                total = np.linalg.norm([parts[name] for name in components], axis=0)
                return level_table(theta, phi, total), []
    only = "The report has only the {} polarisation, which is taken for the whole field."
    for name, field in (("theta", e_theta), ("phi", e_phi)):
        if field is not None:
            both = (field, 0 * field) if name == "theta" else (0 * field, field)
            return field_table(theta, phi, *both), [only.format(name)]
    for parts in levels.values():
        name, values = next(iter(parts.items()))
        return level_table(theta, phi, values), [only.format(name)]
    raise InputError("The report has no level. Add dB(GainTotal) to it, and export again.")


def _complex(columns: Mapping[Quantity, FloatArray], component: str) -> ComplexArray | None:
    mine = {q: values for q, values in columns.items() if q.component == component}
    field = {q.function: values for q, values in mine.items() if q.base == "re"}
    if "re" in field and "im" in field:
        return field["re"] + 1j * field["im"]
    phase = field.get("ang_deg", field.get("ang_rad"))
    magnitudes = [v for q, v in mine.items() if q.is_level and "normalize" not in q.function]
    return None if phase is None or not magnitudes else magnitudes[0] * np.exp(1j * phase)
