"""The names of the nodes."""

from collections.abc import Sequence
from itertools import count

from beamstudio.io.exports.spelling import looks_like_formula
from beamstudio.io.layouts.column_names import is_placeholder, meaning
from beamstudio.io.layouts.switches import holds_switches
from beamstudio.io.tables.table import TextTable, excerpt
from beamstudio.model.errors import list_some


def id_columns(table: TextTable, free: Sequence[int], warnings: list[str]) -> list[int]:
    """The column that names the nodes, or two that do so together."""
    said = {column: meaning(table.names[column]) for column in free}
    texts = [
        column
        for column in free
        if all(table.columns[column])
        and not table.is_numeric(column)
        and not holds_switches(table.columns[column])
    ]
    named = [c for c in free if said[c].role == "id" and any(table.columns[c])]
    named.sort(key=lambda column: (said[column].word != "id", column not in texts))
    unnamed = [column for column in texts if column == 0 or is_placeholder(table.names[column])]
    for column in named + unnamed:
        if len(set(table.columns[column])) == len(table):
            return [column]
    pair = texts[:2]
    if (
        len(pair) == 2
        and pair[0] in named + unnamed
        and len(set(_joined(table, pair))) == len(table)
    ):
        kinds = min(pair, key=lambda column: len(set(table.columns[column])))
        values = list_some([excerpt(value) for value in sorted(set(table.columns[kinds]))])
        warnings.append(
            f"The rows are of several kinds ({values} in {table.label(kinds)}). All were read "
            "as one array; if they are separate arrays, delete the nodes of the others."
        )
        return pair
    return [column for column in named if said[column].word in ("id", "name", "label")][:1]


def read_ids(table: TextTable, columns: Sequence[int], warnings: list[str]) -> tuple[str, ...]:
    """Ids that differ from one another, without the apostrophe that guards them in spreadsheets."""
    if not columns:
        return ()
    given = [
        name.removeprefix("'") if looks_like_formula(name) else name
        for name in _joined(table, columns)
    ]
    reserved, numbers = set(given), {name: count(2) for name in given}
    ids: dict[str, None] = {}
    renamed = []
    for row, name in enumerate(given):
        if not name or name in ids:
            stem = name or str(row + 1)
            candidates = (f"{stem} ({number})" for number in numbers[name])
            name = (
                stem if stem not in reserved else next(c for c in candidates if c not in reserved)
            )
            reserved.add(name)
            renamed.append(f"'{excerpt(name)}' on {table.place(row)}")
        ids[name] = None
    if renamed:
        warnings.append(f"Missing and repeated ids were replaced: {list_some(renamed, 3)}.")
    return tuple(ids)


def _joined(table: TextTable, columns: Sequence[int]) -> list[str]:
    return ["-".join(parts) for parts in zip(*(table.columns[c] for c in columns), strict=True)]
