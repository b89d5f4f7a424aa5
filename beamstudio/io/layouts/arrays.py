"""Layouts in MATLAB and NumPy files."""

import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from beamstudio.io.layouts.column_names import count_coordinates, meaning, unit_in
from beamstudio.io.layouts.matlab_check import check_structure
from beamstudio.io.layouts.roles import CARTESIAN, LENGTH_UNITS
from beamstudio.io.tables.table import MAX_ROWS, TextTable, check_size
from beamstudio.model.errors import InputError, list_some

Variables = dict[str, NDArray[Any]]

_POSITION_NAME = re.compile(r"pos|xy|coord|loc|layout|geom|enu|ecef", re.IGNORECASE)
_MOST_VALUES = 20 * MAX_ROWS


def parse_matlab(content: bytes, source: str) -> TextTable:
    load = _load_matlab_hdf5 if content.startswith(b"MATLAB 7.3") else _load_matlab
    return _table(_loaded(load, content, source, "MATLAB"), source, nodes_in_columns=True)


def parse_numpy(content: bytes, source: str) -> TextTable:
    return _table(_loaded(_load_numpy, content, source, "NumPy"), source, nodes_in_columns=False)


def _loaded(
    load: Callable[[bytes], Mapping[str, Any]], content: bytes, source: str, kind: str
) -> Variables:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return dict(_flattened(load(content)))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    # The libraries raise errors of every kind on damaged files.
    except Exception as error:
        raise InputError(
            f"{source} is damaged, or is not a {kind} file of plain numeric arrays."
        ) from error


def _load_matlab(content: bytes) -> dict[str, Any]:
    from scipy.io import loadmat

    is_level_4 = 0 in content[:4]
    if not is_level_4:
        check_structure(content)
    return loadmat(io.BytesIO(content), simplify_cells=True)


def _load_matlab_hdf5(content: bytes) -> dict[str, Any]:
    import h5py

    from beamstudio.io.records.reader import RecordReader

    reader, variables = RecordReader(len(content)), {}

    def take(name: str, member: Any) -> None:
        if not isinstance(member, h5py.Dataset) or name.startswith("#"):
            return
        is_complex = member.dtype.names == ("real", "imag")
        is_text = member.attrs.get("MATLAB_class") == b"char"
        if (
            member.size <= _MOST_VALUES
            and (is_complex or member.dtype.kind in "biuf")
            and not is_text
        ):
            values = reader.read_array(member).T
            variables[name.replace("/", ".")] = (
                values["real"] + 1j * values["imag"] if is_complex else values
            )

    with h5py.File(io.BytesIO(content), "r") as file:
        # visititems follows hard links alone.
        file.visititems(take)
    return variables


def _load_numpy(content: bytes) -> dict[str, Any]:
    loaded = np.load(io.BytesIO(content), allow_pickle=False)
    if not isinstance(loaded, np.ndarray):
        return dict(loaded)
    return {name: loaded[name] for name in loaded.dtype.names or ()} or {"": loaded}


def _flattened(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, NDArray[Any]]]:
    for name, value in values.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray) and value.size and not name.startswith("__"):
            if value.dtype.kind in "biufcUS":
                yield prefix + name, np.atleast_1d(value.squeeze())
            elif value.ndim == 1 and all(isinstance(item, str) for item in value):
                yield prefix + name, value.astype(str)


def _table(variables: Variables, source: str, nodes_in_columns: bool) -> TextTable:
    vectors = {name.rpartition(".")[2]: v for name, v in variables.items() if v.ndim == 1}
    matrices = {n: v for n, v in variables.items() if v.ndim == 2 and v.dtype.kind in "iuf"}
    notes: list[str] = []
    columns: list[tuple[str, NDArray[Any]]] = []
    coordinates = [v for n, v in vectors.items() if count_coordinates([n])]
    if matrices and count_coordinates(list(vectors)) < 2:
        columns = _matrix_columns(matrices, nodes_in_columns, notes)
    elif len(variables) == 1 == len(vectors) and next(iter(vectors.values())).dtype.kind in "iuf":
        columns = [("", vectors.popitem()[1])]
    elif not coordinates:
        shapes = [f"{name} {value.shape}".strip() for name, value in variables.items()]
        raise InputError(
            f"{source} holds no positions: they must be a real 3×N or N×3 array, or vectors "
            f"named x, y and z. It holds: {list_some(shapes) or 'no array'}."
        )
    size = len(columns[0][1] if columns else max(coordinates, key=len))
    for name, vector in vectors.items():
        if len(vector) == size:
            is_weight = vector.dtype.kind == "c" and not meaning(name).role
            columns.append(("weight" if is_weight else name, vector))
            if is_weight:
                notes.append(f"The complex vector '{name}' was taken for the weights.")
        elif meaning(name).role in (*CARTESIAN, "weight", "amplitude", "phase"):
            notes.append(f"'{name}' has {len(vector)} values for {size} nodes, and was not used.")
    check_size(source, size, len(columns))
    cells = tuple(tuple(map(_as_text, values.tolist())) for _, values in columns)
    names = tuple(name for name, _ in columns)
    return TextTable(source, names, cells, range(1, size + 1), "node", warnings=tuple(notes))


def _matrix_columns(
    matrices: Variables, nodes_in_columns: bool, notes: list[str]
) -> list[tuple[str, NDArray[Any]]]:
    def merit(name: str) -> tuple[bool, bool, int]:
        shape = matrices[name].shape
        return min(shape) <= 3, bool(_POSITION_NAME.search(name)), max(shape)

    name = max(matrices, key=merit)
    if others := [other for other in matrices if other != name]:
        notes.append(f"Positions were read from '{name}', and not from {list_some(others)}.")
    matrix = matrices[name]
    rows, width = matrix.shape
    if max(rows, width) <= 3:
        is_transposed = nodes_in_columns and rows >= width
        each = "column" if is_transposed else "row"
        notes.append(f"The array is {rows}×{width}; each {each} was taken for a node.")
    else:
        is_transposed = rows <= 3 < width
    by_column = matrix if is_transposed else matrix.T
    if len(by_column) > 3:
        return [("", column) for column in by_column]
    unit = unit_in(name, LENGTH_UNITS)
    names = [f"{axis} [{unit}]" if unit else axis for axis in CARTESIAN]
    return list(zip(names, by_column, strict=False))


def _as_text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value).strip()
