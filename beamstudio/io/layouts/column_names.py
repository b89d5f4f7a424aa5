"""What a column's name says."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from beamstudio.io.layouts.roles import (
    ANGLE_UNITS,
    LENGTH_UNITS,
    POSITION_ROLES,
    ROLES,
    UNIT_WORDS,
)


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# For each role in order of precedence: words that settle it whatever stands beside them, and
# words that do so only among familiar ones.
_VOCABULARY = {
    "x": ("x", "dx"),
    "y": ("y", "dy"),
    "z": ("z", "dz"),
    "latitude": ("latitude lat", ""),
    "longitude": ("longitude lon lng", "long"),
    "east": ("east easting eastings", "e de ost"),
    "north": ("north northing northings", "n dn nord"),
    "up": ("up height altitude", "u du h alt hgt ht hoehe hohe"),
    "phase": ("phase phases", "ph pha phs arg"),
    "real": ("real", "re wr wre"),
    "imag": ("imag imaginary", "im wi wim"),
    "radius": ("", "r rho ρ radius radial range distance dist"),
    "bearing": ("", "bearing"),
    "elevation": ("", "elevation elev el"),
    "zenith": ("", "zenith colatitude"),
    "angle": ("", "angle ang azimuth azimuthal az azim theta θ phi φ psi ψ winkel"),
    "amplitude": (
        "amplitude amplitudes amp ampl magnitude mag",
        "abs modulus betrag gain power pwr level attenuation atten att taper voltage",
    ),
    "weight": (
        "",
        "weight weights weighting wt wgt w excitation coefficient coeff coeffs coef complex",
    ),
    "enabled": ("", "enabled enable active on use used included status state"),
    "disabled": ("", "disabled off failed dead inactive excluded"),
    "flagged": ("", "flagged flag flags bad broken"),
    "id": (
        "id name label",
        "idx index no nr num number node element elem antenna ant station tile pad mic sensor "
        "port channel ch tag point",
    ),
}
_STRONG = {role: _words(strong) for role, (strong, _) in _VOCABULARY.items()}
_WEAK = {role: _words(weak) for role, (_, weak) in _VOCABULARY.items()}
_FAMILIAR = _WEAK["id"] | _words(
    "pos position positions coord coords coordinate coordinates loc location local rel relative "
    "offset centre center axis array enu ecef itrf etrs wgs utm geodetic polar tx rx feed drive "
    "value is of the in k"
)
_OF_WEIGHTS = _words("weight weights w excitation complex norm normalized normalised part shift")
_UNRELATED = _words(
    "err error errors sigma σ std stdev stddev sd rms unc uncertainty tol tolerance accuracy var "
    "variance residual normal vel velocity speed accel rot rotation tilt orientation orient dir "
    "direction size width diam diameter length spacing pitch count cable noise beam steer scan "
    "target pol polarization polarisation temp temperature time date freq frequency max min scale "
    "index idx id number row col column pixel px kg dbi impedance declination serial type model"
)
_GLUED = re.compile(
    r"(pos|position|coord|loc|ant|elem|node|ecef|itrf|local)?([xyz])"
    r"(pos|position|coord|coordinate|loc|m|mm|cm|km|ft|wl|lambda|λ)?"
    r"|(amp|mag|phase|gain|power|lat|lon|theta|phi|angle|az)(db|deg|rad)"
    r"|(node|element|ant|antenna|station)(id|name)"
)
_PLACEHOLDER = re.compile(r"(?:(?:var|v|col|column|field|c|unnamed:?)[ _]?\d+(?:_\d+)?)?")
_UNIT_REMARK = re.compile(
    r"\bunits?\b\W*+(?:(?:are|is|of|in|length)\b\W*+){0,3}([^\W\d]+)"
    r"|\b(?:positions?|coord\w*|locations?|dimensions|distances|lengths|values|layout|xyz?|[yz])\b"
    r"[^\d.;]{0,40}?(?:\bin (?:units of )?|[(\[])([^\W\d]+)\b"
)


@dataclass(frozen=True)
class Meaning:
    """A role, or one of east, north, up and flagged. Of rivals, that with least `doubt` wins."""

    role: str = ""
    unit: str = ""
    doubt: float = 0
    word: str = ""


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning:
    words = _split(name)
    for role in _VOCABULARY:
        for word in words:
            if word in _STRONG[role] or word in _WEAK[role]:
                others = [other for other in words if other != word]
                if found := _weigh(role, word, others):
                    return found
    if words in (["db"], ["dbm"]):
        return Meaning("amplitude", "dB", 1, "db")
    if {"pos", "position", "positions"} & set(words) and not _UNRELATED & set(words):
        return Meaning("x", _unit(words, LENGTH_UNITS), 9, "position")
    return Meaning()


def count_coordinates(names: Sequence[str]) -> int:
    """How many different coordinates a row names."""
    roles = {meaning(name).role for name in names}
    return len(roles & {*POSITION_ROLES, "east", "north", "up"})


def hints_at_weights(name: str) -> bool:
    return bool(
        {"weight", "w", "phi", "φ", *_STRONG["amplitude"], *_STRONG["phase"]}.intersection(
            _split(name)
        )
    )


def is_placeholder(name: str) -> bool:
    """Whether a name is empty, or one that a program made up, such as Var1."""
    return bool(_PLACEHOLDER.fullmatch(name.lower()))


def unit_in(name: str, allowed: Sequence[str]) -> str:
    """The unit that follows the first word of a name."""
    return _unit(_split(name)[1:], allowed)


def remarked_unit(remarks: Sequence[str]) -> str:
    """The length unit that titles and comments state, if they agree on one."""
    text = "\n".join(remark[:500] for remark in remarks).lower().replace("_", " ")
    said = {UNIT_WORDS.get(first or second) for first, second in _UNIT_REMARK.findall(text)}
    units = [unit for unit in LENGTH_UNITS if unit in said]
    return units[0] if len(units) == 1 else ""


def _split(name: str) -> list[str]:
    text = unicodedata.normalize("NFKC", name[:200].replace("º", "°"))
    text = re.sub(r"\|(\w+)\|", r"abs \1", text).replace("dB", " db").replace("∠", "phase ")
    text = re.sub(r"(?<=\w{3} )\(W\)|\[W\]", " watt", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text).lower()
    words = re.findall(r"[^\W\d_]+|\d+|[°%]", text.replace("ö", "o"))
    glued = (_GLUED.fullmatch(word) for word in words)
    return [
        part
        for word, match in zip(words, glued, strict=True)
        for part in (match.groups() if match else [word])
        if part
    ]


def _weigh(role: str, word: str, others: list[str]) -> Meaning | None:
    units = _units_of(role)
    unit = _unit(others, units)
    familiar = _FAMILIAR | _STRONG[role] | _WEAK[role]
    if role in ("phase", "angle", "real", "imag", "amplitude", "weight"):
        familiar |= _OF_WEIGHTS
    strange = [
        other
        for other in others
        if other not in familiar
        and UNIT_WORDS.get(other) not in units
        and not (role == "phase" and other == "angle")
    ]
    is_unrelated = role != "id" and _UNRELATED.intersection(others)
    is_in_wrong_unit = not unit and _unit(strange, ANGLE_UNITS + LENGTH_UNITS[:3])
    is_weak = word in _WEAK[role]
    if is_unrelated or is_in_wrong_unit or (is_weak and not all(map(str.isdigit, strange))):
        return None
    if role == "phase" and {"centre", "center"}.intersection(others):
        return None
    if role == "id" and {"pos", "position"}.intersection(others):
        return None
    if word in ("attenuation", "atten", "att"):
        unit = "attenuation"
    elif word in ("power", "pwr") and unit != "dB":
        unit = "power"
    qualifiers = sum(other not in UNIT_WORDS for other in others)
    return Meaning(role, unit, len(strange) + is_weak / 2 + qualifiers / 10, word)


def _units_of(role: str) -> tuple[str, ...]:
    if role == "elevation":
        return ANGLE_UNITS + LENGTH_UNITS
    like = {"east": "x", "north": "x", "up": "x", "weight": "amplitude", "flagged": "id"}
    return ROLES[like.get(role, role)].units


def _unit(words: Sequence[str], allowed: Sequence[str]) -> str:
    """The last unit among the words, so that "x in mm" is not in inches."""
    if "half" in words or "λ 2" in " ".join(words).replace("lambda", "λ"):
        return ""
    if "in" in words[:-1]:
        words = [word for word in words[:-1] if word != "in"] + [words[-1]]
    # In w_mag and abs(w), the letter is the weight and not a watt.
    units = [UNIT_WORDS[word] for word in words if UNIT_WORDS.get(word) in allowed and word != "w"]
    return units[-1] if units else ""
