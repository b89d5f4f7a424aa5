"""Random places within the outline of a layout."""

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.value import FloatArray


class Outline:
    """The convex hull of some positions, in as many dimensions as they span."""

    def __init__(self, positions: FloatArray) -> None:
        from scipy.spatial import ConvexHull

        self._centre = positions.mean(axis=0)
        _, extents, axes = np.linalg.svd(positions - self._centre, full_matrices=False)
        if not np.ptp(positions, axis=0).any():
            raise InputError(
                "New nodes are placed within the layout's outline, and nodes at one spot have "
                "none. Choose another selection."
            )
        self._axes = axes[extents > 1e-6 * extents[0]]
        points = (positions - self._centre) @ self._axes.T
        if len(self._axes) == 1:
            self._faces = np.array([points.min(), points.max()]).reshape(2, 1, 1)
        else:
            self._faces = points[ConvexHull(points / np.ptp(points, axis=0)).simplices]
        volumes = np.abs(np.linalg.det(self._faces))
        self._chances = volumes / volumes.sum()

    def scatter(self, rng: np.random.Generator, count: int) -> FloatArray:
        """Evenly at random: the hull is made of simplices, each from the centre to one face."""
        faces = self._faces[rng.choice(len(self._faces), count, p=self._chances)]
        blend = rng.dirichlet(np.ones(len(self._axes) + 1), count)[:, 1:]
        return self._centre + np.einsum("nc,ncd->nd", blend, faces) @ self._axes
