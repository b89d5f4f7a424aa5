"""Reading a dataclass from an HDF5 group, without ever leaving the file."""

import json
from collections.abc import Callable
from dataclasses import MISSING, fields
from types import NoneType
from typing import Any, TypeVar
from urllib.parse import unquote

import h5py
import numpy as np
from numpy.typing import NDArray

from beamstudio.io.records.hints import (
    JSON_SUFFIX,
    field_hints,
    fits,
    form,
    member_hint,
    options,
    required,
)
from beamstudio.model.errors import InputError
from beamstudio.model.progress import checkpoint

R = TypeVar("R")

# Any other filter would make HDF5 look for a plug-in and run it.
_BUILT_IN_FILTERS = {h5py.h5z.FILTER_DEFLATE, h5py.h5z.FILTER_SHUFFLE, h5py.h5z.FILTER_FLETCHER32}
_BEST_COMPRESSION = 1000


class RecordReader:
    """Reads what `RecordWriter` wrote. What the file shares is shared in memory too.

    Each record passes through `upgrade`, with its place in the file.
    """

    def __init__(
        self, file_bytes: int, upgrade: Callable[[Any, str], Any] = lambda record, _: record
    ) -> None:
        self._upgrade = upgrade
        self._bytes_left = _BEST_COMPRESSION * file_bytes
        self._seen: dict[tuple[Any, Any], Any] = {}

    def read(self, group: h5py.Group, record_type: type[R]) -> R:
        checkpoint()
        stored = set(_member_names(group))
        for item in fields(record_type):  # type: ignore[arg-type]
            has_default = item.default is not MISSING or item.default_factory is not MISSING
            if item.init and not has_default and item.name not in stored:
                raise InputError(f"{_place(group, item.name)} is missing.")
        values = {
            name: self._read_member(group, name, hint)
            for name, hint in field_hints(record_type).items()
            if name in stored
        }
        try:
            return self._upgrade(record_type(**values), group.name)
        except InputError as error:
            raise InputError(f"{group.name}: {error}") from None

    def _read_member(self, group: h5py.Group, name: str, hint: Any) -> Any:
        if not group.id.links.exists(name.encode()):
            value = read_attribute(group, name)
            if not (fits(value, hint) if form(hint) == "plain" else _is_allowed_none(value, hint)):
                raise _wrong_type(group, name)
            return value
        if group.id.links.get_info(name.encode()).type != h5py.h5l.TYPE_HARD:
            raise InputError(f"{_place(group, name)} is a link, and links are not followed.")
        member = group[name]
        if isinstance(member, h5py.Dataset) != (form(hint) in ("array", "plain")):
            raise _wrong_type(group, name)
        key = member.id, required(hint)
        if key not in self._seen:
            self._seen[key] = self._read_object(member, hint)
        return self._seen[key]

    def _read_object(self, member: h5py.HLObject, hint: Any) -> Any:
        kind, inner = form(hint), required(hint)
        if kind == "record":
            return self.read(member, inner)
        if kind == "sequence":
            count = len(_member_names(member))
            return tuple(
                self._read_member(member, str(index + 1), member_hint(inner, index))
                for index in range(count)
            )
        if kind == "mapping":
            return {
                _key(name): self._read_member(member, name, member_hint(inner))
                for name in _member_names(member)
            }
        array = self.read_array(member)
        if kind == "array":
            array = array.astype(str) if array.dtype == object else array
            array.flags.writeable = False
            return array
        column = tuple(array.tolist())
        if not fits(column, hint):
            raise InputError(f"{member.name} holds the wrong type of value.")
        return column

    def read_array(self, dataset: h5py.Dataset) -> NDArray[Any]:
        storage = dataset.id.get_create_plist()
        if storage.get_layout() == h5py.h5d.VIRTUAL or storage.get_external_count():
            raise InputError(f"{dataset.name} refers to another file, and links are not followed.")
        filters = {storage.get_filter(index)[0] for index in range(storage.get_nfilters())}
        if not filters <= _BUILT_IN_FILTERS:
            raise InputError(f"{dataset.name} is compressed in a way that needs a plug-in.")
        self._bytes_left -= dataset.nbytes
        if self._bytes_left < 0:
            raise InputError(f"{dataset.name} claims more data than the file can hold.")
        if h5py.check_string_dtype(dataset.dtype):
            return np.asarray(dataset.asstr("utf-8")[()], dtype=object)
        if dataset.dtype.kind not in "biufc" and dataset.dtype.names != ("real", "imag"):
            raise InputError(f"{dataset.name} holds neither numbers nor text.")
        if dataset.chunks and dataset.size and not dataset.id.get_num_chunks():
            raise InputError(f"{dataset.name} has lost its data.")
        return np.asarray(dataset[()])


def read_attribute(group: h5py.Group, name: str) -> Any:
    """An attribute as a Python value."""
    if name + JSON_SUFFIX in group.attrs:
        return _with_tuples(json.loads(group.attrs[name + JSON_SUFFIX]))
    if name not in group.attrs:
        raise InputError(f"{_place(group, name)} is missing.")
    value = group.attrs[name]
    if isinstance(value, h5py.Empty):
        return None
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    return value.decode() if isinstance(value, bytes) else value


def _member_names(group: h5py.Group) -> list[str]:
    return [*group, *(name.removesuffix(JSON_SUFFIX) for name in group.attrs)]


def _key(name: str) -> str:
    return "" if name == "%" else unquote(name, errors="surrogatepass")


def _with_tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _with_tuples(item) for key, item in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value


def _is_allowed_none(value: Any, hint: Any) -> bool:
    return value is None and NoneType in options(hint)


def _place(group: h5py.Group, name: str) -> str:
    return f"{group.name.rstrip('/')}/{name}"


def _wrong_type(group: h5py.Group, name: str) -> InputError:
    return InputError(f"{_place(group, name)} holds the wrong type of value.")
