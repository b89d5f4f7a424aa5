"""Drawing a 3D pattern into pixels without OpenGL."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from beamstudio.model.geometry import cross
from beamstudio.model.progress import checkpoint
from beamstudio.model.value import FloatArray

_SAMPLES_PER_PIXEL = 1.3
_LIGHT = np.array([0.45, 0.35, 0.82])


@dataclass(frozen=True, eq=False)
class Surface:
    """A grid of vertices within the unit ball, (rows, columns, 3), with lit RGB colours."""

    vertices: FloatArray
    colours: NDArray[np.uint8]


def lit_surface(directions: FloatArray, radii: FloatArray, palette: NDArray[np.uint8]) -> Surface:
    """The light is fixed to the scene, so turning the view needs no new colours."""
    vertices = directions * radii[..., None]
    normals = (
        cross(np.gradient(vertices, axis=0), np.gradient(vertices, axis=1)) + 1e-12 * directions
    )
    facing = np.abs(normals @ _LIGHT) / (np.linalg.norm(normals, axis=-1) + 1e-30)
    colours = palette[np.round(radii * (len(palette) - 1)).astype(int), :3]
    lit = colours * (0.62 + 0.38 * np.minimum(facing, 1))[..., None]
    return Surface(vertices, lit.astype(np.uint8))


def render(surface: Surface, to_pixels: FloatArray, width: int, height: int) -> NDArray[np.uint8]:
    """An RGBA image. `to_pixels` maps a point to (right, down, towards the eye) from the centre.

    Every cell of the grid is sampled more finely than the pixels, and the nearest sample wins.
    """
    points = (surface.vertices @ to_pixels.T + [width / 2, height / 2, 0]).astype(np.float32)
    corner = points[:-1, :-1].reshape(-1, 3)
    along = points[:-1, 1:].reshape(-1, 3) - corner
    down = points[1:, :-1].reshape(-1, 3) - corner
    twist = points[1:, 1:].reshape(-1, 3) - corner - along - down
    columns, rows = (
        np.ceil(_SAMPLES_PER_PIXEL * np.maximum(_reach(side), _reach(side + twist)) + 0.01).astype(
            int
        )
        for side in (along, down)
    )
    depth_offset = 1 - points[..., 2].min()
    nearest = np.zeros(width * height, np.int64)
    for cells in np.array_split(np.arange(len(corner)), 1 + (rows @ columns) // 60_000):
        checkpoint()
        counts = rows[cells] * columns[cells]
        cell = np.repeat(cells, counts)
        row, column = np.divmod(
            np.arange(len(cell)) - np.repeat(counts.cumsum() - counts, counts), columns[cell]
        )
        s, t = (column / columns[cell]).astype(np.float32), (row / rows[cell]).astype(np.float32)
        x, y, z = (
            corner[cell, axis]
            + s * along[cell, axis]
            + t * (down[cell, axis] + s * twist[cell, axis])
            for axis in range(3)
        )
        seen = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        vertex = cell + cell // (points.shape[1] - 1) + (s > 0.5) + (t > 0.5) * points.shape[1]
        key = ((z + depth_offset) * 64).astype(np.int64) << 24 | vertex
        np.maximum.at(nearest, (y.astype(int) * width + x.astype(int))[seen], key[seen])
    image = np.empty((width * height, 4), np.uint8)
    image[:, :3] = surface.colours.reshape(-1, 3)[nearest & 0xFFFFFF]
    image[:, 3] = 255 * (nearest > 0)
    return image.reshape(height, width, 4)


def _reach(side: FloatArray) -> FloatArray:
    return np.maximum(np.abs(side[:, 0]), np.abs(side[:, 1]))
