"""Where a sampled pattern crosses a level."""

import numpy as np

from beamstudio.engine.pictures import CutPicture
from beamstudio.model.value import BoolArray, FloatArray


def sidelobes_above(picture: CutPicture, level_db: float) -> BoolArray:
    """The first curve's samples that count as sidelobes, and pass a level relative to its peak."""
    curve = picture.curves[0]
    if picture.main_lobe is None:
        return np.zeros(len(curve.levels_db), bool)
    before, after = picture.main_lobe
    outside = (curve.offsets_deg - before) % 360 > after - before
    return picture.counted & outside & (curve.levels_db > picture.peak_db + level_db)


def contour(levels_db: FloatArray, level_db: float) -> FloatArray:
    """Pieces of the line at a level, of shape (count, 2 ends, 2), on a grid from -1 to 1.

    This is marching squares, without the rare cells that the line crosses twice.
    """
    above = levels_db > level_db
    corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    size = len(levels_db) - 1
    count = sum(above[y : size + y, x : size + x].astype(np.int8) for x, y in corners)
    points = np.argwhere(count % 4 != 0)[:, None, ::-1] + corners
    excess = levels_db[points[..., 1], points[..., 0]] - level_db
    following = np.roll(excess, -1, axis=1)
    crossed = (excess > 0) != (following > 0)
    crossed &= crossed.sum(axis=1, keepdims=True) == 2
    share = excess[crossed] / (excess - following)[crossed]
    ends = points[crossed] + share[:, None] * (np.roll(points, -1, axis=1) - points)[crossed]
    return (2 * ends / size - 1).reshape(-1, 2, 2)
