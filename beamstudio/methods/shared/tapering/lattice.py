"""Recognising evenly spaced lines and rectangular grids, however they are turned."""

import numpy as np

from beamstudio.model.geometry import normalised
from beamstudio.model.value import FloatArray, IndexArray

_SLACK = 0.15
"""How far a node may be from its place, in spacings."""

_FEWEST_FILLED = (0.5, 0.85, 0.85)
"""Share of the places with a node, by dimension. A round panel fills under 0.85 of its box."""


def lattice_places(positions: FloatArray) -> list[IndexArray] | None:
    """For each axis of the line or grid, every node's place along it; None if they form neither."""
    steps = _steps_to_neighbours(positions)
    nearest = float(np.median(np.linalg.norm(steps, axis=1)))
    rest = positions - positions.mean(axis=0)
    places: list[IndexArray] = []
    while nearest and np.abs(rest).max() > _SLACK * nearest and len(places) < 3:
        axis = _commonest_direction(steps)
        along = _even_places(rest @ axis, nearest)
        if along is None:
            return None
        places.append(along)
        rest = rest - np.outer(rest @ axis, axis)
        steps = _steps_to_neighbours(rest[along == np.bincount(along).argmax()])
    if not places:
        return None
    cells = np.prod([along.max() + 1.0 for along in places])
    return places if len(positions) >= _FEWEST_FILLED[len(places) - 1] * cells else None


def _steps_to_neighbours(positions: FloatArray) -> FloatArray:
    from scipy.spatial import cKDTree

    if len(positions) < 2:
        return np.zeros((1, 3))
    return positions[cKDTree(positions).query(positions, k=2)[1][:, 1]] - positions


def _commonest_direction(steps: FloatArray) -> FloatArray:
    """The mean of the steps that lie along a step of middling length."""
    lengths = np.linalg.norm(steps, axis=1)
    typical = steps[np.argsort(lengths)[len(steps) // 2]]
    along = steps @ typical
    parallel = np.abs(along) > 0.9 * lengths * np.linalg.norm(typical)
    return normalised(np.sign(along[parallel]) @ steps[parallel]) if parallel.any() else typical


def _even_places(coordinates: FloatArray, nearest: float) -> IndexArray | None:
    order = np.argsort(coordinates)
    gaps = np.diff(coordinates[order])
    wide = gaps[gaps > 0.4 * nearest]
    if not len(wide):
        return None
    places = np.empty(len(order), int)
    places[order] = np.append(0, np.cumsum(np.round(gaps / np.sort(wide)[(len(wide) - 1) // 2])))
    spacing, start = np.polyfit(places, coordinates, 1)
    even = np.abs(start + spacing * places - coordinates).max() <= _SLACK * spacing
    return places if even else None
