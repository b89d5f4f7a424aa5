"""Far-field samples in any order and any range of angles, folded onto one grid."""

import numpy as np

from beamstudio.model.errors import InputError
from beamstudio.model.imported import PatternTable
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray

_DIGITS = 6


def level_table(theta_deg: FloatArray, phi_deg: FloatArray, magnitude: FloatArray) -> PatternTable:
    """The table of a file that has no phases."""
    field = np.column_stack([magnitude, np.zeros(len(magnitude))]).astype(complex)
    return _table(theta_deg, phi_deg, field, phased=False)


def field_table(
    theta_deg: FloatArray, phi_deg: FloatArray, e_theta: ComplexArray, e_phi: ComplexArray
) -> PatternTable:
    return _table(theta_deg, phi_deg, np.column_stack([e_theta, e_phi]), phased=True)


def _table(theta: FloatArray, phi: FloatArray, field: ComplexArray, phased: bool) -> PatternTable:
    if len(theta) < 2:
        raise InputError(f"A pattern needs at least 2 directions; the file has {len(theta)}.")
    if max(np.abs(theta).max(), np.abs(phi).max()) > 720:
        raise InputError("Its angles go beyond 720°, so they are not degrees.")
    if not field.any():
        raise InputError("The field is zero in every direction. Was any port driven?")
    _check_one_value_each(theta, phi, field)
    theta = np.round(180 - (180 - theta) % 360, _DIGITS)
    beyond_pole = theta < 0
    theta = np.abs(theta)
    phi = np.round((phi + 180 * beyond_pole) % 360, _DIGITS) % 360
    if phased:
        # Both unit vectors reverse on passing through a pole.
        field = np.where(beyond_pole[:, None], -field, field)
    at_pole = theta % 180 == 0
    if at_pole.all():
        raise InputError("The file has no direction but the poles. Sweep theta too.")
    thetas, phis = np.unique(theta), np.unique(phi[~at_pole])
    if len(thetas) * len(phis) > 4 * len(theta):
        raise InputError(
            f"Its {len(theta):,} directions do not form a grid: they have {len(thetas):,} values "
            f"of theta and {len(phis):,} of phi."
        )
    grid = np.zeros((len(thetas), len(phis), 2), complex)
    filled = np.zeros(grid.shape[:2], bool)
    for row in np.flatnonzero(thetas % 180 == 0):
        sample = np.argmax(theta == thetas[row])
        turn = np.radians(phis - phi[sample]) * np.cos(np.radians(thetas[row]))
        grid[row] = _turned(field[sample], turn) if phased else field[sample]
        filled[row] = True
    # Where the file covers a direction twice, the sample that needed no folding is kept.
    on_grid = np.isin(phi, phis)
    for chosen in (on_grid & beyond_pole, on_grid & ~beyond_pole):
        cells = np.searchsorted(thetas, theta[chosen]), np.searchsorted(phis, phi[chosen])
        grid[cells] = field[chosen]
        filled[cells] = True
    _check_filled(filled, thetas, phis)
    return PatternTable(thetas, phis, grid[None, ..., 0], grid[None, ..., 1], phased=phased)


def _check_one_value_each(theta: FloatArray, phi: FloatArray, field: ComplexArray) -> None:
    order = np.lexsort((phi, theta))
    again = np.flatnonzero((np.diff(theta[order]) == 0) & (np.diff(phi[order]) == 0))
    change = np.abs(field[order[again]] - field[order[again + 1]]).max(axis=1)
    if (change > 1e-3 * np.abs(field).max()).any():
        row = order[again[np.argmax(change)]]
        raise InputError(
            f"It has two different values at theta {theta[row]:g}°, phi {phi[row]:g}°. "
            "Export one solution, for one value of each design variable."
        )


def _turned(field: ComplexArray, turn: FloatArray) -> ComplexArray:
    """One field vector at a pole, in the theta and phi unit vectors of other meridians."""
    cosine, sine = np.cos(turn), np.sin(turn)
    return np.column_stack(
        [field[0] * cosine + field[1] * sine, field[1] * cosine - field[0] * sine]
    )


def _check_filled(filled: BoolArray, thetas: FloatArray, phis: FloatArray) -> None:
    if not filled.all():
        row, column = np.argwhere(~filled)[0]
        raise InputError(
            f"There is no value at theta {thetas[row]:g}°, phi {phis[column]:g}° "
            f"({np.count_nonzero(~filled):,} missing in all). The file is cut short, or its "
            "angles do not form a grid."
        )
