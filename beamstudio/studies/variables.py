"""What a sweep can vary, and how typed values are read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.generators import Disk, StraightLine
from beamstudio.model.hardware_errors import HardwareErrors
from beamstudio.model.quantities import parse_quantity
from beamstudio.model.settings import Setting, describe, unknown
from beamstudio.model.target import Target
from beamstudio.studies.compared_methods import ComparedMethod
from beamstudio.studies.layouts import Placement

VariableName = Literal[
    "count",
    "radius",
    "spacing",
    "kept",
    "azimuth",
    "elevation",
    "frequency",
    "failed",
    "phase-error",
    "setting",
]
MAX_VALUES = 5000


@dataclass(frozen=True)
class Variable:
    """`field` says how a value is read, and is None for node ids."""

    name: str
    label: str
    field: Setting | None

    @property
    def unit(self) -> str:
        return "" if self.field is None else self.field.unit.replace("deg", "°")

    @property
    def of_method(self) -> bool:
        return self.name in ("kept", "setting")

    def read(self, typed: Sequence[str], design: Design) -> list[Any]:
        """Values, and ranges written START:STOP:STEP; with none, a span that suits the design."""
        if self.field is None:
            return [_node_group(text, design) for text in typed] or _each_node(design)
        values: list[Any] = []
        for text in typed:
            ranged = ":" in text and self.field.kind in (int, float)
            values += _range(text, self.field.unit, design.wavelength_m) if ranged else [text]
            _check_count(len(values))
        values = values or self._usual(self.field, design)
        return list(dict.fromkeys(self.field.read(value, design.wavelength_m) for value in values))

    def placed(self, placement: Placement, value: Any) -> Placement:
        sizing = self.name in ("count", "radius", "spacing")
        return replace(placement, **{self.name: value}) if sizing else placement

    def applied(self, design: Design, value: Any) -> Design:
        return _CHANGES[self.name](design, value) if self.name in _CHANGES else design

    def configured(self, compared: ComparedMethod, value: Any) -> ComparedMethod:
        if self.name in ("azimuth", "elevation"):
            return compared.with_setting("find_beam", False)
        if self.field is None or not self.of_method:
            return compared
        return compared.with_setting(self.field.name, value)

    def _usual(self, field: Setting, design: Design) -> list[Any]:
        nodes = max(int(design.layout.enabled.sum()), 1)
        if field.choices or field.kind is bool:
            return list(field.choices or (False, True))
        if self.name in ("count", "kept"):
            return np.linspace(max(nodes / 8, min(nodes, 2)), nodes, 8).round().tolist()
        if self.name == "frequency":
            return (design.frequency_hz * np.linspace(0.9, 1.1, 11)).tolist()
        if self.name == "setting":
            raise InputError(f"Give the values of '{field.name}' to sweep, such as 10:50:10.")
        return _range(_USUAL_RANGES[self.name], "", design.wavelength_m)


_USUAL_RANGES = {
    "radius": "1:8:1",
    "spacing": "0.2:1:0.1",
    "azimuth": "-60:60:10",
    "elevation": "0:90:10",
    "phase-error": "0:20:2",
}
_OF_DESIGN = {
    "count": ("Nodes", describe(Disk)["count"]),
    "radius": ("Radius", describe(Disk)["radius"]),
    "spacing": ("Spacing", describe(StraightLine)["spacing"]),
    "azimuth": ("Beam azimuth", describe(Target)["azimuth_deg"]),
    "elevation": ("Beam elevation", describe(Target)["elevation_deg"]),
    "frequency": ("Frequency", describe(Design)["frequency_hz"]),
    "phase-error": ("Phase error", describe(HardwareErrors)["phase_deg"]),
    "failed": ("Failed node", None),
}


def find_variable(name: str, setting_name: str, methods: Sequence[ComparedMethod]) -> Variable:
    if name in _OF_DESIGN:
        return Variable(name, *_OF_DESIGN[name])
    known = {key: item for each in methods for key, item in each.known_settings.items()}
    if name == "kept":
        if "count" not in known:
            raise InputError("To sweep the nodes kept, choose a method such as 'reduce' or 'jssa'.")
        return Variable(name, "Nodes kept", known["count"])
    key = setting_name.strip().replace("-", "_")
    if key not in known:
        raise unknown("setting of these methods", key, list(known))
    return Variable(name, known[key].label, known[key])


def _range(text: str, unit: str, wavelength_m: float) -> list[float]:
    parts = [parse_quantity(part, unit, wavelength_m) for part in text.split(":")]
    if len(parts) != 3 or parts[2] == 0 or (parts[1] - parts[0]) / parts[2] < 0:
        raise InputError(f"'{text}' is not START:STOP:STEP, with a step that leads to the stop.")
    start, stop, step = parts
    count = np.floor((stop - start) / step + 1e-9) + 1
    _check_count(count)
    # Rounding keeps 0.1 * 3 at 0.3, and a range through zero on zero.
    digits = 9 - int(np.floor(np.log10(abs(step))))
    return [round(start + step * index, digits) for index in range(int(count))]


def _check_count(count: float) -> None:
    if count > MAX_VALUES:
        raise InputError(f"A sweep takes up to {MAX_VALUES:,} values; this one has {count:,.0f}.")


def _node_group(text: str, design: Design) -> str:
    _failed_rows(design, text)
    return text


def _each_node(design: Design) -> list[str]:
    rows = np.flatnonzero(design.layout.enabled)
    _check_count(len(rows))
    return [design.layout.ids[row] for row in rows]


def _failed_rows(design: Design, group: str) -> list[int]:
    """One id, or several joined by +."""
    ids = design.layout.ids
    names = [group] if group in ids else [name.strip() for name in group.split("+")]
    for name in names:
        if name not in ids:
            raise InputError(f"There is no node '{name}' to fail.")
    return [ids.index(name) for name in names]


_CHANGES: dict[str, Callable[[Design, Any], Design]] = {
    "azimuth": lambda d, value: d.with_beam(target=replace(d.target, azimuth_deg=value)),
    "elevation": lambda d, value: d.with_beam(target=replace(d.target, elevation_deg=value)),
    "frequency": lambda d, value: d.with_beam(frequency_hz=value),
    "phase-error": lambda d, value: replace(d, errors=replace(d.errors, phase_deg=value)),
    "failed": lambda d, value: replace(d, layout=d.layout.switched(_failed_rows(d, value), False)),
}
