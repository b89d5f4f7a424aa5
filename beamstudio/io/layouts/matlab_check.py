"""Checking the structure of a level 5 MAT-file, because SciPy's reader crashes on a broken one.

The layout of elements is that of MathWorks' "MAT-File Format".
"""

import math
import struct
import zlib
from collections.abc import Iterator

from beamstudio.io.tables.table import MAX_UNPACKED_BYTES
from beamstudio.model.errors import InputError

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_SPARSE_CLASS, _OPAQUE_CLASS = 5, 17
_DATA_CLASSES = range(4, 16)
_COMPLEX_FLAG = 0x800


def check_structure(content: bytes) -> None:
    """Raise ValueError, or one of struct's or zlib's errors, unless every element is in order."""
    order = "<" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    room = MAX_UNPACKED_BYTES
    for kind, body in _elements(memoryview(content)[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            unpacked = zlib.decompressobj().decompress(body, room)
            room -= len(unpacked)
            if not room:
                raise InputError(
                    f"it unpacks to over {MAX_UNPACKED_BYTES / 1e6:.0f} MB, the limit."
                )
            ((kind, body),) = _elements(memoryview(unpacked), order)
        _check_element(kind, body, order)


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    start = 0
    while start < len(data):
        kind, size = struct.unpack_from(f"{order}II", data, start)
        if kind >> 16:
            # Up to four bytes of data are packed into the tag.
            yield kind & 0xFFFF, data[start + 4 : start + 4 + (kind >> 16)]
            start += 8
            continue
        if start + 8 + size > len(data):
            raise ValueError("an element overruns its container")
        yield kind, data[start + 8 : start + 8 + size]
        start += 8 + size + (0 if kind == _COMPRESSED else -size % 8)


def _check_element(kind: int, body: memoryview, order: str) -> None:
    if kind in _DATA_TYPES or (kind == _MATRIX and not body):
        return
    if kind != _MATRIX:
        raise ValueError("an element of no known type")
    (_, flags), (_, sides), *rest = parts = list(_elements(body, order))
    flag_bits, _ = struct.unpack(f"{order}II", flags)
    array_class = flag_bits & 0xFF
    if array_class in _DATA_CLASSES:
        wanted = 4 if array_class == _SPARSE_CLASS else 2
        if flag_bits & _COMPLEX_FLAG:
            wanted += 1
        if len(rest) != wanted or any(part not in _DATA_TYPES for part, _ in rest):
            raise ValueError("an array without its data")
    if array_class not in (_SPARSE_CLASS, _OPAQUE_CLASS):
        count = math.prod(struct.unpack(f"{order}{len(sides) // 4}I", sides))
        if len(sides) < 8 or count > len(body):
            raise ValueError("an array whose size does not match its data")
    for part in parts:
        _check_element(*part, order)
