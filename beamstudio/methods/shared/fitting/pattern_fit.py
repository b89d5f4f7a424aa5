"""What the methods that fit a wanted pattern share."""

from typing import Any

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, ProgressCallback, checkpoint, chunks, silent
from beamstudio.model.settings import setting
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.grid import grid_of, sample_count, step_for
from beamstudio.pattern.limits import check_matrix
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut

_PAPER_SAMPLES = 1000
_ROUNDING_RIDGE = 1e-13


def samples_setting(advanced: bool = False) -> Any:
    return setting(
        None,
        "Directions in which the pattern is fitted (auto: 1000, or what the aperture needs).",
        minimum=8,
        maximum=10_000_000,
        advanced=advanced,
    )


def fit_directions(problem: Problem, samples: int | None) -> FloatArray:
    """Even samples of the region: the papers' 1000, or more where the aperture needs them."""
    on_cut = isinstance(problem.region, Cut)
    needed = sample_count(problem.region, 1 / max(problem.manifold.aperture, 0.5))
    if samples is None:
        samples = max(_PAPER_SAMPLES, 4 * needed, (2 if on_cut else 4) * problem.ports)
    elif samples < needed:
        raise InputError(
            f"samples: {samples} would miss some of the lobes. Use at least {needed}, or auto."
        )
    check_matrix(samples, problem.ports, problem.region, "fewer nodes, or 'damping'")
    return grid_of(problem.region, step_for(problem.region, samples)).directions


def fit_error_db(achieved: ComplexArray, wanted: ComplexArray) -> float:
    """10 log10(mean |achieved - wanted|^2), for complex fields with a wanted peak of 1.

    Dawood, Hussein, Gemeay and Attia 2018, "A new synthesis algorithm", eq. 14.
    """
    return float(level_db(np.mean(np.abs(achieved - wanted) ** 2, keepdims=True))[0])


class Fit:
    """The problem min mean|response @ w - wanted|² + ridge |w|², for any subset of the ports.

    `triangle` is the R of a QR factorisation of the columns and, last, the wanted pattern. It has
    the same inner products as they have, and far fewer rows. `regularization` is the ridge over a
    port's mean power. A trace of ridge is always there, so that coincident nodes share a weight.
    """

    def __init__(
        self,
        response: ComplexArray,
        wanted: ComplexArray,
        regularization: float = 0.0,
        progress: ProgressCallback = silent,
    ) -> None:
        from scipy.linalg.lapack import ztpqrt

        samples, self.ports = response.shape
        port_power = max(np.vdot(response, response).real / self.ports, 1e-200)
        ridge = np.full(self.ports, np.sqrt(max(regularization, _ROUNDING_RIDGE) * port_power))
        triangle = np.asfortranarray(np.diag(np.append(ridge, 0j)))
        for rows in chunks(samples, self.ports * (self.ports + 400), 200_000_000):
            progress(Progress(rows.start / samples, "Fitting"))
            block = np.column_stack([response[rows], wanted[rows]])
            triangle = ztpqrt(
                0, min(16, self.ports), triangle, block, overwrite_a=True, overwrite_b=True
            )[0]
        self.triangle: ComplexArray = triangle / np.sqrt(samples)

    def errors(self, subsets: IndexArray) -> FloatArray:
        """The least value for each row of ports in `subsets`."""
        return np.abs(self._reduced(subsets)[:, -1, -1]) ** 2

    def weights(self, subset: IndexArray | None = None) -> ComplexArray:
        """The best weights of all ports, zero outside the `subset`."""
        from scipy.linalg import solve_triangular

        triangle = self.triangle if subset is None else self._reduced(subset[None])[0]
        solved = solve_triangular(triangle[:-1, :-1], triangle[:-1, -1])
        if subset is None:
            return solved
        weights = np.zeros(self.ports, complex)
        weights[subset] = solved
        return weights

    def _reduced(self, subsets: IndexArray) -> ComplexArray:
        checkpoint()
        columns = np.column_stack([subsets, np.full(len(subsets), self.ports)])
        return np.asarray(np.linalg.qr(self.triangle.T[columns].swapaxes(1, 2), mode="r"))
