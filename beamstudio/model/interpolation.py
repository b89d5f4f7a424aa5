"""Smooth far fields between the samples of an imported table."""

from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.geometry import basis_at
from beamstudio.model.imported import PatternTable
from beamstudio.model.progress import chunks
from beamstudio.model.recent_values import RecentValues
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray, IndexArray

_PADDING = 10
_FADE_DEG = 0.5
_ON_LINE_DEG = 0.01


@dataclass(frozen=True, eq=False)
class Sweep:
    """The angles of one axis of a table, rising, and the table's row or column for each.

    `start` to `stop` is what it covers. Angles beyond those only keep the spline smooth there.
    """

    angles: FloatArray
    indices: IndexArray
    start: float
    stop: float
    degree: int

    @property
    def is_cut(self) -> bool:
        """Whether it holds separate planes, with nothing known between them."""
        return self.degree == 0

    @property
    def step(self) -> float:
        return 0.0 if self.is_cut else float(np.diff(self.angles).max())

    def beyond(self, angles: FloatArray) -> FloatArray:
        """How many degrees the angles lie outside the data."""
        if self.is_cut:
            return np.abs(angles[:, None] - self.angles).min(axis=1)
        return np.abs(angles - np.clip(angles, self.start, self.stop))

    def coefficients(self, values: ComplexArray, axis: int) -> ComplexArray:
        from scipy.interpolate import make_interp_spline

        if self.is_cut:
            return values
        spline = make_interp_spline(self.angles, values, self.degree, self._knots, axis=axis)
        return np.moveaxis(spline.c, 0, axis)

    def basis(self, angles: FloatArray) -> tuple[IndexArray, FloatArray]:
        """For each angle, the coefficients that it draws on and their shares."""
        from scipy.interpolate import BSpline

        if self.is_cut:
            nearest = np.abs(angles[:, None] - self.angles).argmin(axis=1)
            return nearest[:, None], np.ones((len(angles), 1))
        within = np.clip(angles, self.start, self.stop)
        matrix = BSpline.design_matrix(within, self._knots, self.degree, extrapolate=True)
        # A sudden end would hide a lobe that is still rising there from the search for peaks.
        fade = (1 + np.cos(np.pi * np.minimum(self.beyond(angles) / _FADE_DEG, 1))) / 2
        shape = (len(angles), self.degree + 1)
        return matrix.indices.reshape(shape), matrix.data.reshape(shape) * fade[:, None]

    @cached_property
    def _knots(self) -> Any:
        from scipy.interpolate import make_interp_spline

        return make_interp_spline(self.angles, np.zeros(len(self.angles)), self.degree).t


class TableField:
    """Splines through a table's theta and phi components, across the poles and phi = 0.

    Outside the table's range the field is zero. Off a single cut it is that of the nearest point
    on the cut. A table of levels is interpolated in power, which is smooth through the nulls.
    The table's own axes lie along the columns of `rotation`.
    """

    def __init__(self, table: PatternTable, degree: int = 3) -> None:
        _check(table)
        self.table = table
        self.rotation: FloatArray = np.eye(3)
        self.phi = _phi_sweep(table.phi_deg, degree)
        opposite = _opposite_columns(table.phi_deg)
        self.theta = _theta_sweep(table.theta_deg, degree, opposite is not None)
        past_pole = (self.theta.angles < 0) | (self.theta.angles > 180)
        size = len(self.theta.angles) * len(self.phi.angles)
        self.patterns = len(table.e_theta)
        self._coefficients = np.empty((size, 2, self.patterns), complex)
        for some in chunks(self.patterns, size, 200_000):
            values = np.stack([table.e_theta[some].T, table.e_phi[some].T], axis=2).swapaxes(0, 1)
            values = (values if table.phased else np.abs(values) ** 2 + 0j)[self.theta.indices]
            if opposite is not None:
                values[past_pole] = values[past_pole][:, opposite] * (-1 if table.phased else 1)
            values = self.theta.coefficients(values, 0)[:, self.phi.indices]
            self._coefficients[..., some] = self.phi.coefficients(values, 1).reshape(size, 2, -1)

    def turned(self, rotation: FloatArray) -> "TableField":
        turned = copy(self)
        turned.rotation = rotation
        return turned

    @property
    def is_cut(self) -> bool:
        return self.theta.is_cut or self.phi.is_cut

    @property
    def nbytes(self) -> int:
        return self._coefficients.nbytes

    def __call__(self, directions: FloatArray) -> ComplexArray:
        """The theta and phi components, (directions, 2, patterns)."""
        from scipy.sparse import csr_array

        count = len(directions)
        if not count:
            return np.zeros((0, 2, self.patterns), complex)
        theta, phi = self._angles(directions)
        (rows, down), (columns, round_) = self.theta.basis(theta), self.phi.basis(phi)
        cells = rows[:, :, None] * len(self.phi.angles) + columns[:, None]
        shares = down[:, :, None] * round_[:, None]
        matrix = csr_array(
            (shares.ravel(), cells.ravel(), np.arange(count + 1) * shares[0].size),
            shape=(count, len(self._coefficients)),
        )
        flat = self._coefficients.reshape(len(self._coefficients), -1).view(float)
        values = (matrix @ flat).view(complex).reshape(count, 2, self.patterns)
        return values if self.table.phased else np.sqrt(np.maximum(values.real, 0)) + 0j

    def covers(self, directions: FloatArray) -> BoolArray:
        theta, phi = self._angles(directions)
        aside = self.phi.beyond(phi) * np.sin(np.radians(theta))
        return np.maximum(self.theta.beyond(theta), aside) <= _ON_LINE_DEG

    def unit_vectors(self, directions: FloatArray) -> FloatArray:
        """The theta and phi unit vectors in which the field is given, (directions, 2, 3)."""
        theta, phi = self._angles(directions)
        if self.phi.is_cut:
            phi = self.phi.angles[self.phi.basis(phi)[0][:, 0]]
        return basis_at(np.radians(theta), np.radians(phi)) @ self.rotation.T

    @cached_property
    def mean_power(self) -> float:
        """The mean of |E|^2 over the patterns and the sphere, by the trapezium rule.

        A cut stands for the sphere. Otherwise, what the table leaves out counts as zero.
        """
        table = self.table
        power = np.mean(np.abs(table.e_theta) ** 2, axis=0)
        power += np.mean(np.abs(table.e_phi) ** 2, axis=0)
        if self.is_cut:
            return max(float(power.mean()), 1e-300)
        thetas, phis = self.theta, self.phi
        held = (phis.angles >= phis.start) & (phis.angles <= phis.stop)
        rings = np.trapezoid(power[:, phis.indices[held]], np.radians(phis.angles[held]))
        theta = np.radians(thetas.angles.clip(thetas.start, thetas.stop))
        return max(float(np.trapezoid(rings[thetas.indices], -np.cos(theta))) / (4 * np.pi), 1e-300)

    @cached_property
    def aperture(self) -> float:
        """The size, in wavelengths, of a source whose levels change as quickly with angle."""
        table = self.table
        level = np.hypot(np.abs(table.e_theta[0]), np.abs(table.e_phi[0]))
        slopes = [
            np.mean((np.diff(values) / np.radians(np.diff(angles))) ** 2)
            for values, angles in ((level.T, table.theta_deg), (level, table.phi_deg))
            if len(angles) > 1
        ]
        return float(np.sqrt(max(slopes) / max(np.mean(level**2), 1e-300)))

    def _angles(self, directions: FloatArray) -> tuple[FloatArray, FloatArray]:
        x, y, z = (directions @ self.rotation).T
        lowest = (self.phi.start + self.phi.stop) / 2 - 180
        phi = (np.degrees(np.arctan2(y, x)) - lowest) % 360 + lowest
        return np.degrees(np.arctan2(np.hypot(x, y), z)), phi


_fields = RecentValues[TableField]()


def field_of(table: PatternTable) -> TableField:
    """The table's splines, which are remembered."""
    # The field holds its table, so the id cannot pass to another while it is remembered.
    return _fields.get(id(table), lambda: TableField(table))


def _check(table: PatternTable) -> None:
    name = table.source or "the imported pattern"
    shape = (len(table.theta_deg), len(table.phi_deg))
    if table.e_theta.shape[1:] != shape or table.e_phi.shape != table.e_theta.shape:
        raise InputError(f"The fields of {name} do not fit its {shape[0]} × {shape[1]} angles.")
    if shape[0] * shape[1] < 2 or not all(
        (np.diff(angles) > 0).all() for angles in (table.theta_deg, table.phi_deg)
    ):
        raise InputError(f"The angles of {name} must rise, and give two directions or more.")
    if not (np.isfinite(table.e_theta).all() and np.isfinite(table.e_phi).all()):
        raise InputError(f"A field value of {name} is not a finite number.")


def _degree_for(count: int, wanted: int) -> int:
    return min(wanted, count - 1 - count % 2) if count > 1 else 0


def _opposite_columns(phis: FloatArray) -> IndexArray | None:
    """For each phi the column half a turn away, if the table has them all."""
    opposite = np.roll(np.arange(len(phis)), len(phis) // 2)
    return opposite if np.allclose(np.abs(phis[opposite] - phis), 180, atol=1e-3) else None


def _theta_sweep(thetas: FloatArray, degree: int, has_opposite: bool) -> Sweep:
    rows, angles, start, stop = np.arange(len(thetas)), thetas, thetas[0], thetas[-1]
    if has_opposite and len(thetas) > 1:
        step = np.diff(thetas).max()
        if start < step:
            mirrored = np.flatnonzero(thetas > 0)[:_PADDING][::-1]
            rows, angles, start = np.append(mirrored, rows), np.append(-thetas[mirrored], angles), 0
        if stop > 180 - step:
            mirrored = np.flatnonzero(thetas < 180)[::-1][:_PADDING]
            rows, angles = np.append(rows, mirrored), np.append(angles, 360 - thetas[mirrored])
            stop = 180
    return Sweep(angles, rows, start, stop, _degree_for(len(angles), degree))


def _phi_sweep(phis: FloatArray, degree: int) -> Sweep:
    count = len(phis)
    gaps = np.diff(phis, append=phis[0] + 360)
    closed = count > 2 and gaps.max() < 1.5 * np.sort(gaps)[-2]
    if closed:
        laps, columns = np.divmod(np.arange(-_PADDING, count + _PADDING + 1), count)
        return Sweep(phis[columns] + 360 * laps, columns, phis[0], phis[0] + 360, degree)
    laps, columns = np.divmod(np.arange(count) + gaps.argmax() + 1, count)
    angles = phis[columns] + 360 * laps
    degree = _degree_for(count, degree) if count > 2 else 0
    return Sweep(angles, columns, angles[0], angles[-1], degree)
