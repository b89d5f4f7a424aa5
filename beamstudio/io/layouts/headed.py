"""Roles for columns that have names."""

from collections.abc import Collection

from beamstudio.io.layouts.column_names import Meaning, meaning
from beamstudio.io.layouts.roles import (
    ANGLE_UNITS,
    CARTESIAN,
    EARTH_CENTRED,
    GEODETIC,
    LENGTH_UNITS,
    POLAR,
    POSITION_ROLES,
    WEIGHT_FORMS,
)
from beamstudio.io.layouts.switches import holds_switches
from beamstudio.io.tables.numbers import is_missing
from beamstudio.io.tables.table import TextTable


def roles_by_name(
    table: TextTable, free: Collection[int], chosen: Collection[str], warnings: list[str]
) -> dict[str, int]:
    """Columns for roles, taken from the `free` ones so as to complete the `chosen` roles."""
    rivals: dict[str, list[int]] = {}
    for column in sorted(free, key=lambda column: (meaning(table.names[column]).doubt, column)):
        if role := _usable_role(table, column):
            rivals.setdefault(role, []).append(column)
    found = {role: columns[0] for role, columns in rivals.items()}
    _find_phase_called_angle(table, rivals, found, chosen, warnings)
    roles = _positions(table, rivals, found, chosen, warnings) | _weights(found, chosen)
    if not {"enabled", "disabled"} & set(chosen):
        roles |= _only(found, ("enabled",)) or _only(found, ("disabled",))
    roles = {role: column for role, column in roles.items() if role not in chosen}
    for first, *others in rivals.values():
        close = meaning(table.names[first]).doubt + 0.5
        tied = [
            other
            for other in others
            if other not in roles.values() and meaning(table.names[other]).doubt <= close
        ]
        if tied and first in roles.values():
            warnings.append(
                f"Both {table.label(first)} and {table.label(tied[0])} could serve; "
                "the first of those was read."
            )
    return roles


def _usable_role(table: TextTable, column: int) -> str:
    said, cells = meaning(table.names[column]), table.columns[column]
    if said.role in ("id", "flagged"):
        return ""
    if said.word in ("status", "state"):
        return said.role if {cell.lower() for cell in cells} <= {"on", "off"} else ""
    if said.role in ("enabled", "disabled"):
        return said.role if any(cells) and (said.word != "use" or holds_switches(cells)) else ""
    if all(map(is_missing, cells)) and said.role not in ("x", "y", "z"):
        return ""
    if said.role == "weight":
        is_complex = any(mark in "".join(cells).lower().replace("inf", "") for mark in "ij∠@<")
        if not is_complex:
            return "plain weight" if table.is_numeric(column) else ""
    return (
        said.role if said.doubt < 0.5 or table.is_numeric(column) or said.role in GEODETIC else ""
    )


def _only(found: dict[str, int], roles: Collection[str]) -> dict[str, int]:
    return {role: found[role] for role in roles if role in found}


def _find_phase_called_angle(
    table: TextTable,
    rivals: dict[str, list[int]],
    found: dict[str, int],
    chosen: Collection[str],
    warnings: list[str],
) -> None:
    """An angle straight after an amplitude is its phase, unless the positions need it."""
    amplitude = found.get("amplitude", found.get("plain weight"))
    angles = rivals.get("angle", [])
    if "phase" in (*found, *chosen) or amplitude is None or amplitude + 1 not in angles:
        return
    is_needed = len(angles) == 1 and "radius" in found and not {"x", "east"} & set(found)
    if not is_needed and not meaning(table.names[amplitude + 1]).word.startswith("az"):
        angles.remove(amplitude + 1)
        found["phase"] = amplitude + 1
        del found["angle"]
        if angles:
            found["angle"] = angles[0]
        else:
            del rivals["angle"]
        warnings.append(f"The phase was taken from {table.label(amplitude + 1)}.")


def _positions(
    table: TextTable,
    rivals: dict[str, list[int]],
    found: dict[str, int],
    chosen: Collection[str],
    warnings: list[str],
) -> dict[str, int]:
    def said(role: str) -> Meaning:
        return meaning(table.names[found[role]]) if role in found else Meaning()

    height = found.get("z", found.get("up"))
    if (
        height is None
        and said("elevation").unit not in ANGLE_UNITS
        and said("elevation").word != "el"
    ):
        height = found.get("elevation")
    up = {} if height is None else {"z": height}
    cartesian = _only(found, CARTESIAN)
    compass = {axis: found[role] for axis, role in (("x", "east"), ("y", "north")) if role in found}
    if said("north").word == "n" and "east" not in found and "x" not in chosen:
        compass.pop("y")
    polar = _only(found, ("radius", "zenith")) | (
        _only(found, ("angle",)) or _only(found, ("bearing",))
    )
    if "zenith" not in polar and said("elevation").unit not in LENGTH_UNITS:
        polar |= _only(found, ("elevation",))
    if not {"zenith", "elevation"} & {*polar, *chosen}:
        polar |= _theta_and_phi(table, rivals.get("angle", [])) or up

    wanted = set(chosen) & set(POSITION_ROLES) - {"z"}
    if wanted & set(EARTH_CENTRED):
        return {f"ecef-{axis}": column for axis, column in cartesian.items()}
    if wanted & set(CARTESIAN):
        return compass | up | cartesian
    if not wanted:
        if {"x", "y"} <= set(cartesian):
            return up | cartesian
        if len(compass) == 2:
            return compass | up
    if wanted & set(GEODETIC) or (not wanted and set(GEODETIC) <= set(found)):
        return _only(found, GEODETIC) | up
    if wanted & set(POLAR) or ("radius" in polar and {"angle", "bearing"} & set(polar)):
        if "zenith" in polar and "zenith" not in found:
            warnings.append("Theta was taken from +z, and phi from +x towards +y.")
        return polar
    if said("x").word == "position" and len(cartesian | compass) > 1:
        del cartesian["x"]
    level = compass | cartesian
    return up | level if level else {}


def _theta_and_phi(table: TextTable, angles: list[int]) -> dict[str, int]:
    words = {meaning(table.names[column]).word: column for column in angles}
    theta, phi = words.get("theta", words.get("θ")), words.get("phi", words.get("φ"))
    return {} if theta is None or phi is None else {"zenith": theta, "angle": phi}


def _weights(found: dict[str, int], chosen: Collection[str]) -> dict[str, int]:
    if "plain weight" in found:
        found = {"amplitude": found["plain weight"], **found}
    for form in WEIGHT_FORMS:
        if set(form) & set(chosen):
            return _only(found, form)
    complete = next((form for form in WEIGHT_FORMS if set(form) <= set(found)), None)
    if complete:
        return _only(found, complete)
    return _only(found, ("amplitude", "phase")) or _only(found, ("real", "imag"))
