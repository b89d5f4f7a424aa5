"""Numbers with units, as people type them."""

import math
import re
import unicodedata
from decimal import Decimal

from beamstudio.model.errors import InputError

SPEED_OF_LIGHT = 299_792_458.0
FREE_SPACE_OHMS = 376.73

METRES_PER_UNIT = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "in": 0.0254, "ft": 0.3048}
_LENGTH_WORDS = {
    **METRES_PER_UNIT,
    **dict.fromkeys(("um", "μm"), 1e-6),
    "nm": 1e-9,
    **dict.fromkeys(("meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("inch", "inches", '"'), METRES_PER_UNIT["in"]),
    **dict.fromkeys(("foot", "feet"), METRES_PER_UNIT["ft"]),
}
_WAVELENGTH_UNITS = ("λ", "λ0", "wl", "lambda", "wavelength", "wavelengths")
_HERTZ_PER_PREFIX = {"T": 1e12, "G": 1e9, "M": 1e6, "k": 1e3, "": 1.0}
_FREQUENCY_UNITS = {
    (prefix + unit).lower(): hertz
    for prefix, hertz in _HERTZ_PER_PREFIX.items()
    for unit in ("", "hz")
}
_SPELLINGS: dict[str, dict[str, float]] = {
    "Hz": _FREQUENCY_UNITS,
    "m": _LENGTH_WORDS,
    "deg": {
        **dict.fromkeys(("°", "deg", "degree", "degrees"), 1.0),
        **dict.fromkeys(("rad", "radian", "radians"), 180 / math.pi),
    },
    "λ": dict.fromkeys(_WAVELENGTH_UNITS, 1.0),
    "ohm": {"ohm": 1.0, "ohms": 1.0, "ω": 1.0, "kohm": 1e3, "kω": 1e3},
    "W": {"watt": 1.0, "watts": 1.0, "kw": 1e3, "mw": 1e-3, "uw": 1e-6, "μw": 1e-6},
    "": {"%": 0.01},
}
_DECIBEL_WATTS = {"dbw": 1.0, "dbm": 1e-3}
_SIGNS = str.maketrans("−–—’º˚", "---'°°")
_GROUPED = r"[1-9]\d{0,2}(?:(?:[ ']\d{3})+(?:[.,]\d+)?|(?:,\d{3}){2,}|(?:,\d{3})+\.\d+)"
_QUANTITY = re.compile(
    rf"(?P<sign>[+-]?) ?(?:(?P<grouped>{_GROUPED})(?!\d)|(?P<plain>\d+(?:[.,]\d*)?|[.,]\d+))?"
    r"(?P<exponent>(?<=[\d.])e[+-]?\d+)?(?:/(?P<before>[1-9]\d*))?"
    r" ?\*? ?(?P<unit>λ0|[^\d/]*?) ?(?:/ ?(?P<after>[1-9]\d*))?"
)
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_LONGEST_TEXT = 100


def parse_quantity(text: str, unit: str = "", wavelength_m: float | None = None) -> float:
    """Read a typed value, such as ``2,4 GHz``, ``0.5λ`` or ``λ/2``, as a number of `unit`.

    With `wavelength_m`, metres and wavelengths convert into each other.
    """
    number, typed_unit = _split_quantity(text)
    if unit == "W":
        number, typed_unit = _power_in_watts(text, number, typed_unit)
    scales = {"": 1.0, unit.lower(): 1.0, **_SPELLINGS.get(unit, {})}
    if wavelength_m is not None and unit == "m":
        scales |= dict.fromkeys(_WAVELENGTH_UNITS, wavelength_m)
    if wavelength_m is not None and unit == "λ":
        scales |= {name: metres / wavelength_m for name, metres in _LENGTH_WORDS.items()}
    if typed_unit not in scales:
        wanted = f"a value in {unit}" if unit else "a plain number"
        raise InputError(f"'{text}' is not {wanted}.")
    # Decimal arithmetic makes 1.1 GHz and 1100 MHz the same frequency to the last bit.
    value = float(Decimal(str(number)) * Decimal(str(scales[typed_unit])))
    if not math.isfinite(value):
        raise InputError(f"'{text}' is too large.")
    return value


def _power_in_watts(text: str, number: float, typed_unit: str) -> tuple[float, str]:
    """Convert the units of power that are no plain multiple, or that differ only by a capital."""
    if typed_unit in _DECIBEL_WATTS:
        return _DECIBEL_WATTS[typed_unit] * 10 ** (min(number, 3000) / 10), ""
    return (1e6 * number, "") if "MW" in text else (number, typed_unit)


def _split_quantity(text: str) -> tuple[float, str]:
    words = unicodedata.normalize("NFKC", text.translate(_SIGNS)).lower().split()
    match = _QUANTITY.fullmatch(" ".join(words)) if len(text) <= _LONGEST_TEXT else None
    if not match or not (match["grouped"] or match["plain"] or match["unit"] in _WAVELENGTH_UNITS):
        raise InputError(f"'{text[:_LONGEST_TEXT]}' is not a number.")
    digits = match["grouped"] or match["plain"] or "1"
    if _MAYBE_THOUSANDS.fullmatch(digits):
        raise InputError(
            f"'{text}' could mean {digits.replace(',', '.')} or {digits.replace(',', '')}; "
            "type one of those."
        )
    is_decimal_comma = digits.count(",") == 1 and "." not in digits
    digits = re.sub("[ ',]", "", digits.replace(",", ".") if is_decimal_comma else digits)
    number = float(match["sign"] + digits + (match["exponent"] or ""))
    return number / int(match["before"] or 1) / int(match["after"] or 1), match["unit"]


def frequency_unit(hertz: float) -> tuple[str, float]:
    """The unit in which to show a frequency, and its size in hertz."""
    prefix = next((p for p, scale in _HERTZ_PER_PREFIX.items() if hertz >= scale), "")
    return f"{prefix}Hz", _HERTZ_PER_PREFIX[prefix]


def format_frequency(hertz: float, digits: int = 6) -> str:
    unit, size = frequency_unit(hertz)
    return f"{hertz / size:.{digits}g} {unit}"


def format_power(watts: float) -> str:
    """In dBm if that takes far fewer digits, as it is for a power that was typed in dBm."""
    unit, size = ("mW", 1e-3) if 0 < watts < 1 else ("W", 1.0)
    linear = f"{watts / size:.7g}"
    dbm = f"{10 * math.log10(watts) + 30:z.7g}" if watts > 0 else linear
    return f"{dbm} dBm" if len(dbm) < len(linear.strip("0.")) - 1 else f"{linear} {unit}"


def format_duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:,.1f} h"
