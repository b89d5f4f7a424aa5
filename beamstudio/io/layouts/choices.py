"""The caller's own word on columns: ``NAME_OR_NUMBER=ROLE[:UNIT]``."""

from collections.abc import Sequence

from beamstudio.io.layouts.column_names import meaning
from beamstudio.io.layouts.roles import ROLES, UNIT_WORDS, ColumnReading
from beamstudio.io.tables.table import TextTable
from beamstudio.model.errors import InputError
from beamstudio.model.settings import unknown


def read_choices(table: TextTable, choices: Sequence[str]) -> dict[int, ColumnReading]:
    """The chosen readings by column index. A unit that was not chosen is empty."""
    chosen: dict[int, ColumnReading] = {}
    for choice in [choices] if isinstance(choices, str) else choices:
        column, equals, wish = choice.rpartition("=")
        if not equals:
            raise InputError(f"'{choice}' should be COLUMN=ROLE or COLUMN=ROLE:UNIT, as in 2=x:mm.")
        role_word, _, unit_word = (part.strip() for part in wish.partition(":"))
        index, role = _find_column(table, column.strip()), _find_role(role_word.lower())
        unit = find_unit(unit_word, ROLES[role].units, f"{role} unit") if unit_word else ""
        chosen[index] = ColumnReading(index + 1, table.names[index], role, unit)
    roles = [reading.role for reading in chosen.values() if reading.role not in ("ignore", "id")]
    if repeated := next((role for role in roles if roles.count(role) > 1), None):
        raise InputError(f"Only one column can be read as {repeated}.")
    return chosen


def find_unit(word: str, allowed: Sequence[str], kind: str) -> str:
    unit = UNIT_WORDS.get(word.strip().lower())
    if unit is None or unit not in allowed:
        raise unknown(kind, word, list(allowed))
    return unit


def _find_column(table: TextTable, column: str) -> int:
    if column.isdecimal() and len(column) < 9:
        if 1 <= int(column) <= len(table.names):
            return int(column) - 1
        raise InputError(f"There is no column {column}; {table.source} has {len(table.names)}.")
    for names in (list(table.names), [name.casefold() for name in table.names]):
        for spelling in (column, column.casefold()):
            if spelling and names.count(spelling) == 1:
                return names.index(spelling)
    if table.names.count(column) > 1 and column:
        raise InputError(f"Several columns are named '{column}'; give the number of one.")
    known = [name or str(number) for number, name in enumerate(table.names, 1)]
    raise unknown("column", column, known)


def _find_role(word: str) -> str:
    role = word if word in ROLES else meaning(word).role
    role = {"east": "x", "north": "y", "up": "z"}.get(role, role)
    if role not in ROLES or (role != word and meaning(word).unit):
        raise unknown("column role", word, list(ROLES))
    return role
