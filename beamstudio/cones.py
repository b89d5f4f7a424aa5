"""A primal-dual interior-point solver for small dense problems of the form

    minimise t  subject to  |B_i x + b_i| <= h_i.x + slope_i t + limit_i  for every i.

It takes Mehrotra's predictor-corrector steps in Nesterov-Todd scaling (Vandenberghe 2010, "The
CVXOPT linear and quadratic cone program solvers"). Without any h, the dual starts feasible and
stays so, which makes its objective a lower bound on t at every step. It knows nothing of antennas.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.floating[Any]]

_MAX_STEPS = 80
_NEGLIGIBLE = 1e-8
_HOPELESS = 1e7
_DUAL_FEASIBLE = 1e-5
_CACHED_NUMBERS = 200_000


@dataclass(frozen=True, eq=False)
class Cones:
    """Constraints of one size: `matrix` is (count, size, unknowns) and `offset` (count, size).

    `heads`, (count, unknowns), are the rows h.
    """

    matrix: Reals
    offset: Reals
    slope: Reals
    limit: Reals
    heads: Reals | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """`dual_variables` say, for each of `Cones`, how fast `bound` falls as each limit is raised.

    Unless it is `feasible`, no x was found that meets the constraints.
    """

    x: Reals
    t: float
    bound: float
    dual_variables: list[Reals]
    feasible: bool
    steps: int


def minimise(
    groups: Sequence[Cones], tolerance: float = 1e-4, checkpoint: Callable[[], None] = lambda: None
) -> Solution:
    """Stop once t is within `tolerance` of the bound, relatively. Some slope must be positive.

    `checkpoint` is called often, and may raise to stop the work.
    """
    program = _Program(groups, checkpoint)
    count = program.algebra.count
    unknowns, slack, dual, primal_residual = program.start()
    dual_infeasibility = 1.0 if program.has_heads else 0.0
    for step in range(_MAX_STEPS + 1):
        checkpoint()
        t, bound = unknowns[-1], -float(program.offset @ dual)
        infeasible = bool(np.any(primal_residual > 1e-5 * (slack[:count] - primal_residual)))
        close = t - bound <= tolerance * t + _NEGLIGIBLE and dual_infeasibility < _DUAL_FEASIBLE
        if (close and not infeasible) or bound > _HOPELESS or step == _MAX_STEPS:
            break
        try:
            with np.errstate(invalid="raise", divide="raise", over="raise"):
                length, change, slack_change, dual_change = _step(
                    program, slack, dual, primal_residual
                )
        except (FloatingPointError, np.linalg.LinAlgError):
            break
        unknowns = unknowns + length * change
        slack, dual = slack + length * slack_change, dual + length * dual_change
        primal_residual = primal_residual * (1 - length)
        dual_infeasibility *= 1 - length
    # Rounding leaves the dual slightly infeasible, so the bound is lowered to allow for that.
    bound -= float(np.linalg.norm(program.dual_residual(dual)) * 10 * np.linalg.norm(unknowns))
    dual_variables = np.split(dual[:count], np.cumsum([len(group.slope) for group in groups])[:-1])
    return Solution(unknowns[:-1], float(t), bound, dual_variables, not infeasible, step)


def _step(
    program: "_Program", slack: Reals, dual: Reals, primal_residual: Reals
) -> tuple[float, Reals, Reals, Reals]:
    """One predictor-corrector step: its length, and the changes of unknowns, slack and dual."""
    from scipy.linalg.lapack import dpotrs

    cones, count = program.algebra, program.algebra.count
    scaling = _Scaling(cones, slack, dual)
    point = scaling.unscale(slack)
    factor = program.factor(scaling)
    dual_residual = program.dual_residual(dual)
    full_residual = np.zeros_like(slack)
    full_residual[:count] = primal_residual
    scaled_residual = scaling.unscale(full_residual) if primal_residual.any() else full_residual

    def direction(wanted: Reals) -> tuple[Reals, Reals, Reals]:
        right = program.transposed(scaling.unscale(wanted + scaled_residual)) - dual_residual
        change = dpotrs(factor, right)[0]
        slack_change = program.apply(change) - full_residual
        return change, slack_change, scaling.unscale(slack_change)

    scaled = direction(-point)[2]
    longest_step = min(1.0, cones.longest_step(point, np.array([scaled, -point - scaled])))
    correction = -cones.product(scaled, -point - scaled)
    correction[:count] += (1 - longest_step) ** 3 * (slack @ dual) / count
    wanted = cones.quotient(correction, point) - point
    change, slack_change, scaled = direction(wanted)
    length = min(1.0, 0.99 * cones.longest_step(point, np.array([scaled, wanted - scaled])))
    return length, change, slack_change, scaling.unscale(wanted - scaled)


class _Algebra:
    """The Jordan algebra of many cones. A vector holds every cone's head, then all their tails."""

    def __init__(self, sizes: NDArray[np.intp]) -> None:
        self.count = len(sizes)
        self.owner = np.repeat(np.arange(self.count), sizes)
        self._starts = np.cumsum(sizes) - sizes

    def split(self, vector: Reals) -> tuple[Reals, Reals]:
        return vector[..., : self.count], vector[..., self.count :]

    def total(self, tails: Reals) -> Reals:
        return np.add.reduceat(tails, self._starts, axis=-1)

    def determinant(self, vector: Reals) -> Reals:
        """head^2 - |tail|^2 for each cone, which is positive inside it."""
        head, tail = self.split(vector)
        return head * head - self.total(tail * tail)

    def product(self, first: Reals, second: Reals) -> Reals:
        """The Jordan product (a, p) o (b, q) = (a b + p.q, a q + b p)."""
        (a, p), (b, q) = self.split(first), self.split(second)
        return np.concatenate([a * b + self.total(p * q), a[self.owner] * q + b[self.owner] * p])

    def quotient(self, vector: Reals, divisor: Reals) -> Reals:
        """The y for which divisor o y = vector."""
        (a, p), (b, q) = self.split(vector), self.split(divisor)
        head = (a * b - self.total(p * q)) / self.determinant(divisor)
        return np.concatenate([head, (p - head[self.owner] * q) / b[self.owner]])

    def longest_step(self, point: Reals, directions: Reals) -> float:
        """How far one can go along each of the directions and stay in every cone."""
        size = np.sqrt(self.determinant(point))
        (a, p), (b, q) = self.split(point), self.split(directions)
        a, p = a / size, p / size[self.owner]
        head = a * b - self.total(p * q)
        tail = q - ((head + b) / (a + 1)).take(self.owner, axis=-1) * p
        return 1 / max(float(((np.sqrt(self.total(tail * tail)) - head) / size).max()), 1e-12)


class _Scaling:
    """The matrix W with W dual = W^-1 slack, held as a size and a point of determinant 1."""

    def __init__(self, cones: _Algebra, slack: Reals, dual: Reals) -> None:
        self._cones = cones
        slack_size, dual_size = np.sqrt(cones.determinant(slack)), np.sqrt(cones.determinant(dual))
        (a, p), (b, q) = cones.split(slack), cones.split(dual)
        spread = np.sqrt(2 + 2 * (a * b + cones.total(p * q)) / (slack_size * dual_size))
        of_slack, of_dual = 1 / (slack_size * spread), 1 / (dual_size * spread)
        self.head = a * of_slack + b * of_dual
        self.tail = p * of_slack[cones.owner] - q * of_dual[cones.owner]
        self.shrink = np.sqrt(dual_size / slack_size)
        self._shrink_all = np.concatenate([self.shrink, self.shrink[cones.owner]])

    def unscale(self, vector: Reals) -> Reals:
        """W^-1 times the vector."""
        head, tail = self._cones.split(vector)
        along = self._cones.total(self.tail * tail)
        shift = (along / (1 + self.head) - head)[self._cones.owner]
        return self._shrink_all * np.concatenate(
            [self.head * head - along, tail + shift * self.tail]
        )


class _Program:
    """The constraints as one affine map from the unknowns (x, t) into the cones."""

    def __init__(self, groups: Sequence[Cones], checkpoint: Callable[[], None]) -> None:
        self._groups, self._checkpoint = groups, checkpoint
        self._width = groups[0].matrix.shape[2]
        self._rows = [group.matrix.reshape(group.offset.size, self._width) for group in groups]
        self._slope = np.concatenate([group.slope for group in groups])
        ends = np.cumsum([len(group.slope) for group in groups])
        self._heads = [
            (slice(end - len(group.slope), end), group.heads)
            for end, group in zip(ends, groups, strict=True)
            if group.heads is not None
        ]
        self.has_heads = bool(self._heads)
        self.algebra = _Algebra(np.concatenate([np.full(*group.offset.shape) for group in groups]))
        self.offset = np.concatenate([g.limit for g in groups] + [g.offset.ravel() for g in groups])

    def start(self) -> tuple[Reals, Reals, Reals, Reals]:
        """Unknowns, slack, dual and primal residual at x = 0.

        The primal residual is what was added to each head of the slack to put it inside its cone.
        """
        limit, tail = self.algebra.split(self.offset)
        size = np.sqrt(self.algebra.total(tail * tail))
        sloped = self._slope > 0
        t = max(float(((1.3 * size - limit)[sloped] / self._slope[sloped]).max()), 1e-3)
        head = self._slope * t + limit
        primal_residual = np.where(size < 0.98 * head, 0, 1.3 * size - head)
        for own, _ in self._heads:
            # Such a cone may be near its tip at x = 0, which is a poor place to start from.
            least = np.maximum(1.3 * size[own], size[own].mean())
            primal_residual[own] = np.maximum(least - head[own], 0)
        dual_heads = 1 / (head + primal_residual)
        dual = np.concatenate([dual_heads / (dual_heads @ self._slope), np.zeros_like(tail)])
        return (
            np.append(np.zeros(self._width), t),
            np.concatenate([head + primal_residual, tail]),
            dual,
            primal_residual,
        )

    def apply(self, unknowns: Reals) -> Reals:
        x, heads = unknowns[:-1], self._slope * unknowns[-1]
        for own, rows in self._heads:
            heads[own] += rows @ x
        return np.concatenate([heads, *(rows @ x for rows in self._rows)])

    def transposed(self, vector: Reals) -> Reals:
        result, start = np.zeros(self._width + 1), self.algebra.count
        result[-1] = vector[:start] @ self._slope
        for own, rows in self._heads:
            result[:-1] += vector[own] @ rows
        for rows in self._rows:
            result[:-1] += vector[start : start + len(rows)] @ rows
            start += len(rows)
        return result

    def dual_residual(self, dual: Reals) -> Reals:
        residual = -self.transposed(dual)
        residual[-1] += 1
        return residual

    def factor(self, scaling: _Scaling) -> Reals:
        """The Cholesky factor of G' W^-2 G.

        W^-2 has a triangular square root. Its first row needs only a cone's head, which for most
        cones depends on t alone.
        """
        from scipy.linalg.blas import dsyrk
        from scipy.linalg.lapack import dpotrf

        root = np.sqrt(2 * scaling.head**2 - 1)
        stretch = 2 / (root + 1)
        head_in_tail = -2 * scaling.head * scaling.shrink / root
        t_column = head_in_tail * self._slope
        normal = np.zeros((self._width + 1,) * 2, order="F")
        normal[-1, -1] = np.sum((self._slope * scaling.shrink / root) ** 2)
        first = first_row = 0
        for group in self._groups:
            count, size = group.offset.shape
            tails = scaling.tail[first_row : first_row + count * size].reshape(count, size)
            batch = max(1, _CACHED_NUMBERS // (size * (self._width + 1)))
            for start in range(0, count, batch):
                self._checkpoint()
                tail = tails[start : start + batch]
                own = slice(first + start, first + start + len(tail))
                mix = stretch[own, None, None] * tail[:, :, None] * tail[:, None] + np.eye(size)
                rows = np.empty((len(tail), size, self._width + 1))
                mix *= scaling.shrink[own, None, None]
                np.matmul(mix, group.matrix[start : start + batch], out=rows[..., :-1])
                rows[..., -1] = t_column[own, None] * tail
                if group.heads is not None:
                    heads = group.heads[start : start + batch]
                    rows[..., :-1] += (head_in_tail[own, None] * tail)[..., None] * heads[:, None]
                normal = dsyrk(
                    1.0, rows.reshape(-1, self._width + 1).T, 1.0, normal, overwrite_c=True
                )
            first, first_row = first + count, first_row + count * size
        for own, heads in self._heads:
            scaled = heads * (scaling.shrink / root)[own, None]
            normal[:-1, :-1] += scaled.T @ scaled
            normal[:-1, -1] += (self._slope * scaling.shrink / root)[own] @ scaled
        for jitter in (0, 1e-13, 1e-10):
            normal[np.diag_indices_from(normal)] *= 1 + jitter
            factor, failed = dpotrf(normal, clean=False)
            if not failed:
                return factor
        raise np.linalg.LinAlgError
