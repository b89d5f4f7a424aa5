"""The local maxima of a pattern over the sphere, exact between samples."""

from collections.abc import Callable, Iterator

import numpy as np

from beamstudio.model.geometry import frame_about, normalised, tangents
from beamstudio.model.value import BoolArray, FloatArray
from beamstudio.pattern.region import rim_of
from beamstudio.pattern.trace import NOISE_FLOOR, Trace, samples_round

PowerAt = Callable[[FloatArray], FloatArray]
"""Power in directions of shape (..., 3)."""

_SHOULDER_RISE = 0.22
_MOST_THOROUGH_APERTURE = 200
TILE = 400
_STENCIL = np.array([[1, 0], [-1, 0], [0, 1], [0, -1], [1, 1]], float)
_NEIGHBOURS = np.moveaxis(np.mgrid[-1:2, -1:2], 0, -1)
_MAX_CLIMB_STEPS = 80


def scan_step(aperture: float) -> float:
    """Radians between samples. Small arrays get more to a lobe: heavy tapers narrow the lobes."""
    per_lobe = np.interp(aperture, [5, 20, 200], [8, 4, 3])
    return float(min(np.radians(1.5), 1 / (per_lobe * max(aperture, 1e-9))))


def sphere_maxima(
    power_at: PowerAt, aperture: float, normal: FloatArray | None, thorough: bool
) -> tuple[FloatArray, FloatArray]:
    """Directions and powers of every lobe, on the hemisphere about `normal` if there is one.

    Unless it is `thorough`, a few weak local maxima on the sides of higher lobes are missed.
    """
    thorough &= aperture <= _MOST_THOROUGH_APERTURE
    step = scan_step(aperture)
    found: list[tuple[FloatArray, FloatArray]] = [(np.zeros((0, 3)), np.zeros(0))]
    highest, lowest = 0.0, np.inf
    for tile in _tiles(step, normal):
        power = power_at(tile)
        highest, lowest = max(highest, power.max()), min(lowest, power.min())
        if highest - lowest > 1e-9 * highest:
            starts = _starts(power, thorough) & (power[1:-1, 1:-1] > NOISE_FLOOR * highest)
            found.append(climb(power_at, tile[1:-1, 1:-1][starts], step, normal))
    if normal is not None:
        found.append(_along_rim(power_at, aperture, normal))
    directions, powers = (np.concatenate(parts) for parts in zip(*found, strict=True))
    kept = powers > NOISE_FLOOR * highest
    places = directions
    if normal is not None:
        kept &= _stands_on_hemisphere(power_at, directions, powers, normal, step)
        # A flat array hardly resolves height above its plane.
        places = directions - 0.95 * np.outer(directions @ normal, normal)
    kept[kept] = _distinct(places[kept], powers[kept], step / 2)
    return directions[kept], powers[kept]


def rim_maxima(
    power_at: PowerAt, aperture: float, normal: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Directions and powers of the lobes that the rim of a hemisphere cuts short."""
    directions, powers = _along_rim(power_at, aperture, normal)
    stands = _stands_on_hemisphere(power_at, directions, powers, normal, scan_step(aperture))
    return directions[stands], powers[stands]


def _along_rim(
    power_at: PowerAt, aperture: float, normal: FloatArray
) -> tuple[FloatArray, FloatArray]:
    rim = rim_of(normal)
    angles, powers = Trace(lambda t: power_at(rim.directions(t)), samples_round(aperture)).peaks
    return rim.directions(angles), powers


def sampled_maxima(
    power_at: PowerAt, step: float, normal: FloatArray | None
) -> tuple[FloatArray, FloatArray]:
    """The samples, `step` radians apart, that no neighbour exceeds, and their powers.

    With a `normal` they lie on its hemisphere, and the rim may be a maximum.
    """
    directions, powers = [], []
    for tile in _tiles(step, normal):
        power = power_at(tile)
        if normal is not None:
            power[tile @ normal < -1e-9] = 0
        highest = _starts(power, thorough=False) & (power[1:-1, 1:-1] > 0)
        directions.append(tile[1:-1, 1:-1][highest])
        powers.append(power[1:-1, 1:-1][highest])
    return np.vstack(directions), np.concatenate(powers)


def climb(
    power_at: PowerAt, starts: FloatArray, step: float, normal: FloatArray | None = None
) -> tuple[FloatArray, FloatArray]:
    """Go uphill from each start, by trust-region Newton steps on the logarithm of the power.

    A climber that strays well out of the hemisphere about `normal` stops there.
    """

    def height(directions: FloatArray) -> FloatArray:
        return np.log(power_at(directions) + 1e-300)

    points, heights = starts.copy(), height(starts)
    reach = np.full(len(points), step)
    moving = np.arange(len(points))
    probe = step / 300
    for count in range(_MAX_CLIMB_STEPS):
        # Lobes near a flat array's horizon are long ridges, which short steps would never finish.
        longest = step * 2 ** min(count // 4, 6)
        if not len(moving):
            break
        here = points[moving]
        basis = np.stack(tangents(here), axis=1)
        rise = height(normalised(here[:, None] + probe * _STENCIL @ basis)) - heights[moving, None]
        move, gain = _newton_move(rise, reach[moving] / probe)
        trial = normalised(here + probe * np.einsum("pi,pij->pj", move, basis))
        reached = height(trial)
        better = reached > heights[moving] + 1e-13
        points[moving[better]], heights[moving[better]] = trial[better], reached[better]
        reach[moving] = np.where(better, np.minimum(2 * reach[moving], longest), reach[moving] / 4)
        going = (gain > 1e-4) | (np.abs(move).max(axis=1) > 10)
        going &= (gain > 1e-9) & (reach[moving] > probe)
        moving = moving[going if normal is None else going & (trial @ normal > -step)]
    return points, np.exp(heights)


def peak_above(
    power_at: PowerAt, start: FloatArray, step: float, normal: FloatArray | None
) -> tuple[FloatArray, float]:
    """The direction and power of the maximum that is reached by climbing from `start`.

    Symmetry, or holding the slope at zero, can put the start on a saddle. Of the two peaks beside
    it, one in the hemisphere about `normal` is taken, and then the higher.
    """
    basis, probe = np.array(tangents(start)), step / 30
    heights = np.log(power_at(normalised(start + probe * _NEIGHBOURS @ basis)) + 1e-300)
    bend = np.diff(heights, 2, axis=0)[0, 1], np.diff(heights, 2, axis=1)[1, 0]
    twist = (heights[0, 0] + heights[2, 2] - heights[0, 2] - heights[2, 0]) / 4
    bends, axes = np.linalg.eigh([[bend[0], twist], [twist, bend[1]]])
    slope = np.array([heights[2, 1] - heights[0, 1], heights[1, 2] - heights[1, 0]]) / 2
    starts = start[None]
    if bends[1] > 1e-12 and abs(slope @ axes[:, 1]) * probe < bends[1] * step / 4:
        starts = normalised(start + step * np.outer([1, -1], axes[:, 1] @ basis))
    directions, powers = climb(power_at, starts, step)
    inside = np.ones(len(powers), bool) if normal is None else directions @ normal > -1e-9
    best = np.lexsort((powers, inside))[-1]
    return directions[best], float(powers[best])


def _newton_move(rise: FloatArray, reach: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The step, in stencil units, and the gain that it promises."""
    east, west, north, south, diagonal = rise.T
    slope = np.column_stack([east - west, north - south]) / 2
    twist = diagonal - east - north
    curvature = np.stack([east + west, twist, twist, north + south], -1).reshape(-1, 2, 2)
    bends, axes = np.linalg.eigh(curvature)
    along = np.einsum("pij,pi->pj", axes, slope)
    move = along / np.maximum(-bends, np.abs(along) / reach[:, None] + 1e-14)
    return np.einsum("pij,pj->pi", axes, move), (move * along).sum(axis=1) / 2


def _tiles(step: float, normal: FloatArray | None) -> Iterator[FloatArray]:
    """Overlapping square grids of directions on the faces of a cube, which has no poles."""
    x, y, z = np.eye(3) if normal is None else frame_about(normal)
    count = int(np.ceil(np.pi / 4 / step))
    slopes = np.tan(np.pi / 4 * np.arange(-count - 2, count + 3) / count)
    upper = slopes if normal is None else slopes[count:]
    faces = [
        (z, x, y, slopes),
        (x, y, z, upper),
        (-x, y, z, upper),
        (y, x, z, upper),
        (-y, x, z, upper),
    ]
    if normal is None:
        faces.append((-z, x, y, slopes))
    for centre, across, up, heights in faces:
        for row in range(0, len(heights) - 2, TILE):
            for column in range(0, len(slopes) - 2, TILE):
                yield normalised(
                    centre
                    + heights[row : row + TILE + 2, None, None] * up
                    + slopes[column : column + TILE + 2, None] * across
                )


def _around(values: FloatArray, extreme: np.ufunc) -> FloatArray:
    """The highest or lowest of each inner sample and its eight neighbours."""
    rows = extreme(extreme(values[:-2], values[1:-1]), values[2:])
    return extreme(extreme(rows[:, :-2], rows[:, 1:-1]), rows[:, 2:])


def _starts(power: FloatArray, thorough: bool) -> BoolArray:
    """The grid's maxima and, if `thorough`, shoulders that may hide a weak local maximum."""
    inner = power[1:-1, 1:-1]
    rise = _around(power, np.maximum) - inner
    if not thorough:
        return rise <= 0
    beside_a_maximum = _around(np.pad(rise, 1, constant_values=1), np.minimum) <= 0
    shoulder = rise < _SHOULDER_RISE * (inner - _around(power, np.minimum))
    return (rise <= 0) | (shoulder & ~beside_a_maximum)


def _stands_on_hemisphere(
    power_at: PowerAt, directions: FloatArray, powers: FloatArray, normal: FloatArray, step: float
) -> BoolArray:
    """At the rim, only a lobe that is still rising outwards has a local maximum."""
    heights, lift = directions @ normal, np.sqrt(step) / 6
    stands = heights > -1e-9
    low = stands & (heights < lift)
    stands[low] = powers[low] >= power_at(normalised(directions[low] + lift * normal)) * (1 - 1e-10)
    return stands


def _distinct(directions: FloatArray, powers: FloatArray, radius: float) -> BoolArray:
    """Of climbers that arrived together, keep the highest."""
    from scipy.spatial import cKDTree

    first, second = cKDTree(directions).query_pairs(radius, output_type="ndarray").T
    kept = np.ones(len(powers), bool)
    kept[np.where(powers[first] < powers[second], first, second)] = False
    return kept
