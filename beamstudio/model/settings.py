"""Settings dataclasses that describe themselves.

One declaration feeds validation, the window's forms, ``--set KEY=VALUE`` and the manual. A field
is a bool, int, float, str, ``Literal`` of strings or tuple of one of those, optionally ``| None``.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import cache
from numbers import Real
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.quantities import format_frequency, format_power, parse_quantity

S = TypeVar("S")

_FLAGS = {
    **dict.fromkeys(("true", "yes", "on", "1"), True),
    **dict.fromkeys(("false", "no", "off", "0"), False),
}


def setting(
    default: Any,
    help: str,
    *,
    label: str = "",
    unit: str = "",
    minimum: float | None = None,
    maximum: float | None = None,
    none_means: str = "auto",
    advanced: bool = False,
    only_if: Mapping[str, tuple[Any, ...]] | None = None,
    aliases: Mapping[str, str] | None = None,
    takes_level: bool = False,
) -> Any:
    """Declare a field. A level in dB that cannot be positive accepts either sign.

    `only_if` maps other fields to the values with which this one matters; forms hide it otherwise.
    `aliases` maps other names to the choices that they mean. A field that `takes_level` defaults
    to the design's sidelobe level, where the design has one.
    """
    return field(
        default=default,
        metadata={
            "help": help,
            "label": label,
            "unit": unit,
            "minimum": minimum,
            "maximum": maximum,
            "none_means": none_means,
            "advanced": advanced,
            "only_if": only_if or {},
            "aliases": aliases or {},
            "takes_level": takes_level,
        },
    )


@dataclass(frozen=True)
class Setting:
    """What is known of one field."""

    name: str
    kind: type
    choices: tuple[str, ...]
    optional: bool
    many: bool
    default: Any
    help: str
    label: str
    unit: str
    minimum: float | None
    maximum: float | None
    none_means: str
    advanced: bool
    only_if: Mapping[str, tuple[Any, ...]]
    aliases: Mapping[str, str]
    takes_level: bool

    @property
    def allowed(self) -> str:
        """The choices or the range, as a sentence."""
        if self.choices:
            return f"One of {', '.join(self.choices)}."
        if self.minimum is None or self.maximum is None:
            return ""
        return f"From {self.minimum:g} to {self.maximum:g} {self.unit}".rstrip() + "."

    @property
    def explanation(self) -> str:
        return f"{self.help} {self.allowed}".rstrip()

    def show(self, value: Any) -> str:
        """A value as text that `read` accepts."""
        if value is None:
            return self.none_means
        if isinstance(value, tuple | list):
            return ", ".join(map(self.show, value))
        if isinstance(value, bool):
            return str(value).lower()
        if isinstance(value, float) and self.unit == "W":
            return format_power(value)
        if isinstance(value, float):
            return format_frequency(value, 7) if self.unit == "Hz" else f"{value:z.7g}"
        return str(value)

    def read(self, value: Any, wavelength_m: float | None = None) -> Any:
        """Check a value, or typed text, and return it in the field's type."""
        try:
            return self._read(value, wavelength_m)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def means_default(self, value: Any) -> bool:
        """Whether a number was typed as "auto", or an optional one left empty."""
        if self.kind not in (int, float) or self.many or not isinstance(value, str):
            return False
        return value.strip().lower() == "auto" or (self.optional and not value.strip())

    def _read(self, value: Any, wavelength_m: float | None) -> Any:
        if self.means_default(value):
            return self.default
        nothing = ("", "none", "auto", self.none_means.lower())
        if self.optional and (value is None or str(value).strip().lower() in nothing):
            return None
        if not self.many:
            return self._read_one(value, wavelength_m)
        if isinstance(value, str):
            value = [part for part in value.split(";" if ";" in value else ",") if part.strip()]
        items = value if np.iterable(value) else [value]
        return tuple(self._read_one(item, wavelength_m) for item in items)

    def _read_one(self, value: Any, wavelength_m: float | None) -> Any:
        word = str(value).strip().lower()
        if self.choices:
            spellings = {choice: choice for choice in self.choices} | dict(self.aliases)
            for spelling, choice in spellings.items():
                if _letters(spelling) == _letters(word):
                    return choice
            raise InputError(f"'{value}' is not one of {', '.join(self.choices)}.")
        if self.kind is bool:
            if word not in _FLAGS:
                raise InputError(f"'{value}' is neither true nor false.")
            return _FLAGS[word]
        if self.kind is str:
            return str(value).strip() if self.many else str(value)
        return self._read_number(value, wavelength_m)

    def _read_number(self, value: Any, wavelength_m: float | None) -> float:
        if isinstance(value, str):
            value = parse_quantity(value, self.unit, wavelength_m)
        if not isinstance(value, Real) or isinstance(value, bool) or not math.isfinite(value):
            raise InputError(f"{value!r} is not a finite number.")
        number = float(value)
        if self.unit == "dB" and self.maximum is not None and self.maximum <= 0 < number:
            number = -number
        if self.kind is int and number != round(number):
            raise InputError(f"{number:g} is not a whole number.")
        unit = f" {self.unit}".rstrip()
        if self.minimum is not None and number < self.minimum:
            raise InputError(f"{number:g} is below the least allowed, {self.minimum:g}{unit}.")
        if self.maximum is not None and number > self.maximum:
            raise InputError(f"{number:g} is above the most allowed, {self.maximum:g}{unit}.")
        return round(number) if self.kind is int else number


def _letters(word: str) -> str:
    return re.sub(r"(?<=.)[-_ ]", "", word)


@cache
def _describe(settings_type: type) -> tuple[Setting, ...]:
    hints = get_type_hints(settings_type)
    described = []
    for declared in fields(settings_type):
        if not declared.metadata:
            continue
        hint = hints[declared.name]
        if optional := get_origin(hint) in (Union, UnionType):
            (hint,) = (option for option in get_args(hint) if option is not NoneType)
        if many := get_origin(hint) is tuple:
            hint = get_args(hint)[0]
        choices = get_args(hint) if get_origin(hint) is Literal else ()
        words = declared.name.removesuffix(f"_{declared.metadata['unit'].lower()}")
        label = declared.metadata["label"] or words.replace("_", " ").capitalize()
        metadata: dict[str, Any] = {**declared.metadata, "label": label}
        kind = str if choices else hint
        described.append(
            Setting(declared.name, kind, choices, optional, many, declared.default, **metadata)
        )
    return tuple(described)


def describe(settings_type: type) -> dict[str, Setting]:
    """The fields declared with `setting`, by name."""
    return {item.name: item for item in _describe(settings_type)}


def build(
    settings_type: type[S],
    values: Mapping[str, Any],
    wavelength_m: float | None = None,
    level_db: float | None = None,
) -> S:
    """Make settings from values or typed text, refusing unknown names.

    `level_db` is the design's sidelobe level, on which some defaults depend.
    """
    known = describe(settings_type)
    for name in values:
        if name not in known:
            raise unknown("setting", name, list(known))
    chosen = {
        name: known[name].read(value, wavelength_m)
        for name, value in values.items()
        if not known[name].means_default(value)
    }
    if issubclass(settings_type, Checked):
        chosen = settings_type.defaults_for(level_db, chosen) | chosen
    return settings_type(**chosen)


def unknown(kind: str, name: str, known: list[str]) -> InputError:
    """The error for a name that is not among the known ones."""
    close = get_close_matches(str(name), known, n=1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    choices = f"Choose from: {', '.join(known)}." if known else "None is taken here."
    return InputError(f"There is no {kind} '{name}'.{hint} {choices}")


class Checked:
    """Base of settings dataclasses: checks every declared field on construction."""

    def __post_init__(self) -> None:
        for name, item in describe(type(self)).items():
            object.__setattr__(self, name, item.read(getattr(self, name)))

    @classmethod
    def defaults_for(cls, level_db: float | None, chosen: Mapping[str, Any]) -> dict[str, Any]:
        """The defaults that follow from the design's sidelobe level and the `chosen` settings."""
        if level_db is None:
            return {}
        return {name: level_db for name, item in describe(cls).items() if item.takes_level}
