"""Where the nodes are."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, islice

import numpy as np
from numpy.typing import ArrayLike

from beamstudio.model.errors import InputError, list_some
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray, IndexArray, Value

MAX_NODES = 100_000
MAX_COORDINATE_M = 1e9

Rows = Sequence[int] | IndexArray


@dataclass(frozen=True, eq=False)
class Layout(Value):
    """Nodes, one to a row.

    `positions_m` is (nodes, 3); two columns are taken as x and y. `ids` default to 1, 2, ...
    `weights` are those that came with the nodes, for the method ``given``; unless `phased`,
    they are amplitudes that still lack the steering phases. `orientations_deg`, (nodes, 3), turns
    each node's element about the x, y and z axes, in that order; None leaves them all as mounted.
    """

    positions_m: FloatArray
    ids: tuple[str, ...] = ()
    enabled: BoolArray = field(default_factory=lambda: np.ones(0, bool))
    weights: ComplexArray | None = None
    phased: bool = True
    orientations_deg: FloatArray | None = None

    def __post_init__(self) -> None:
        positions = _as_positions(self.positions_m)
        size = len(positions)
        check_node_count(size)
        object.__setattr__(self, "positions_m", positions)
        object.__setattr__(self, "ids", _as_ids(self.ids, size))
        if self.enabled is None or not np.size(self.enabled):
            object.__setattr__(self, "enabled", np.ones(size, bool))
        self._freeze("positions_m", float)
        self._freeze("enabled", bool)
        self._freeze("weights", complex)
        object.__setattr__(self, "orientations_deg", _as_orientations(self.orientations_deg))
        self._freeze("orientations_deg", float)
        self._check()

    def _check(self) -> None:
        for name in ("ids", "enabled", "weights", "orientations_deg"):
            column = getattr(self, name)
            if column is not None and len(column) != len(self):
                raise InputError(f"The layout has {len(self)} nodes but {len(column)} {name}.")
        if len(set(self.ids)) < len(self):
            repeated = [name for name, uses in Counter(self.ids).items() if uses > 1]
            raise InputError(f"Node ids must differ, but these repeat: {list_some(repeated)}.")
        placed = (np.abs(self.positions_m) <= MAX_COORDINATE_M).all(axis=1)
        if not placed.all():
            raise InputError(
                f"Coordinates must be numbers within {MAX_COORDINATE_M:g} m of the origin; "
                f"see node {self.name(np.flatnonzero(~placed))}."
            )
        if self.weights is not None and not np.isfinite(self.weights).all():
            rows = np.flatnonzero(~np.isfinite(self.weights))
            raise InputError(f"The weight of node {self.name(rows)} is not a finite number.")

    def __len__(self) -> int:
        return len(self.positions_m)

    def name(self, rows: Rows) -> str:
        """The ids of some rows, for a message."""
        return list_some([self.ids[row] for row in rows])

    def moved(self, rows: Rows, positions_m: ArrayLike) -> "Layout":
        positions = self.positions_m.copy()
        positions[np.asarray(rows, int)] = positions_m
        return replace(self, positions_m=positions)

    def switched(self, rows: Rows, enabled: bool) -> "Layout":
        flags = self.enabled.copy()
        flags[np.asarray(rows, int)] = enabled
        return replace(self, enabled=flags)

    def without(self, rows: Rows) -> "Layout":
        kept = np.delete(np.arange(len(self)), np.asarray(rows, int))
        return Layout(
            self.positions_m[kept],
            tuple(self.ids[row] for row in kept),
            self.enabled[kept],
            None if self.weights is None else self.weights[kept],
            self.phased,
            None if self.orientations_deg is None else self.orientations_deg[kept],
        )

    def extended(self, positions_m: ArrayLike) -> "Layout":
        """Append nodes under unused ids. Among given weights theirs is zero."""
        added = _as_positions(positions_m)
        taken, turns = set(self.ids), self.orientations_deg
        unused = (name for name in map(str, count(len(self) + 1)) if name not in taken)
        return Layout(
            np.vstack([self.positions_m, added]),
            self.ids + tuple(islice(unused, len(added))),
            np.append(self.enabled, np.ones(len(added), bool)),
            None if self.weights is None else np.append(self.weights, np.zeros(len(added))),
            self.phased,
            None if turns is None else np.vstack([turns, np.zeros_like(added)]),
        )


def check_node_count(size: int) -> None:
    if size > MAX_NODES:
        raise InputError(f"A layout holds at most {MAX_NODES:,} nodes; this one has {size:,}.")


def _as_ids(ids: Iterable[object] | None, size: int) -> tuple[str, ...]:
    """Any sequence, array or iterator of names or numbers; if there are none, 1, 2, ..."""
    if isinstance(ids, np.ndarray):
        ids = np.ravel(ids)
    names = () if ids is None else tuple(map(str, ids))
    return names or tuple(map(str, range(1, size + 1)))


def _as_orientations(values: ArrayLike | None) -> FloatArray | None:
    if values is None:
        return None
    try:
        angles = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        angles = np.zeros(0)
    if angles.shape[1:] != (3,) or not np.isfinite(angles).all():
        raise InputError("Orientations must be rows of three finite angles, one row for each node.")
    return angles


def _as_positions(values: ArrayLike) -> FloatArray:
    try:
        positions = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError("Positions must be rows of two or three numbers.") from None
    if positions.size == 0:
        return np.zeros((0, 3))
    if positions.ndim != 2 or positions.shape[1] not in (2, 3):
        raise InputError(f"Positions must have shape (nodes, 2 or 3), not {positions.shape}.")
    return positions if positions.shape[1] == 3 else np.pad(positions, ((0, 0), (0, 1)))
