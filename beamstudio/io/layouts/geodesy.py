"""From the WGS 84 ellipsoid to a local east, north, up frame.

The constants are from NIMA 2000, Department of Defense World Geodetic System 1984 (TR8350.2).
"""

import numpy as np

from beamstudio.model.value import FloatArray

_EQUATORIAL_RADIUS_M = 6_378_137.0
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)
_GROUND_HEIGHTS_M = (-12_000, 20_000)


def earth_centred(latitude: FloatArray, longitude: FloatArray, height_m: FloatArray) -> FloatArray:
    """Earth-centred positions in metres, (nodes, 3), from angles in radians.

    x + j y = (N + h) cos(lat) exp(j lon) and z = (N (1 - e^2) + h) sin(lat). h is the height above
    the ellipsoid, e its eccentricity, a its equatorial radius, and
    N = a / sqrt(1 - e^2 sin^2(lat)).
    """
    normal = _EQUATORIAL_RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(latitude) ** 2)
    from_axis = (normal + height_m) * np.cos(latitude)
    z = (normal * (1 - _ECCENTRICITY_SQUARED) + height_m) * np.sin(latitude)
    return np.column_stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), z])


def local_frame(positions_m: FloatArray) -> tuple[FloatArray, float, float]:
    """East, north and up from the nodes' centroid, with its latitude and longitude in degrees."""
    centre = positions_m.mean(axis=0)
    longitude, latitude = np.arctan2(centre[1], centre[0]), _latitude(centre)
    east = np.array([-np.sin(longitude), np.cos(longitude), 0])
    up = np.array([*(np.cos(latitude) * np.array([east[1], -east[0]])), np.sin(latitude)])
    axes = np.column_stack([east, np.cross(up, east), up])
    return (positions_m - centre) @ axes, float(np.degrees(latitude)), float(np.degrees(longitude))


def lie_on_the_ground(positions_m: FloatArray) -> bool:
    """Whether positions make sense as Earth-centred, and not as a map's easting and northing."""
    if not (np.abs(positions_m) < 2 * _EQUATORIAL_RADIUS_M).all():
        return False
    x, y, z = positions_m.T
    heights = np.hypot(np.hypot(x, y), z / (1 - _FLATTENING)) - _EQUATORIAL_RADIUS_M
    lowest, highest = _GROUND_HEIGHTS_M
    is_map = (np.abs(z) < 9000) & (np.minimum(x, y) > 1e5) & (np.minimum(x, y) < 9e5)
    return bool(((heights > lowest) & (heights < highest)).all() and not is_map.all())


def _latitude(position_m: FloatArray) -> float:
    """In radians, by iterating tan(lat) = (z + e^2 N sin(lat)) / sqrt(x^2 + y^2)."""
    from_axis, z = np.hypot(position_m[0], position_m[1]), position_m[2]
    latitude = np.arctan2(z, from_axis)
    # Each pass divides the error by about 150.
    for _ in range(8):
        sine = np.sin(latitude)
        normal = _EQUATORIAL_RADIUS_M / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine**2)
        latitude = np.arctan2(z + _ECCENTRICITY_SQUARED * normal * sine, from_axis)
    return float(latitude)
