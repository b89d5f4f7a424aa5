"""What a pattern gives for each part of a specification."""

import numpy as np

from tests.audit.far_field import angle_from, around, decibels, direction_of
from tests.audit.lobes import SLIGHT_DIP_DB, highest_over
from tests.audit.regions import Cut

_DIP_BESIDE_A_SHAPE_DB = 3.0


def sidelobe_range_db(scan, shape=None, hint=None):
    """The peak sidelobe without the slightest maxima, and with them; -inf if there is none.

    `hint` is a direction at which to look for a maximum too slight for the samples to show.
    """

    def beside_shape(lobe):
        offset = np.degrees(_offsets(scan.field, scan.region, lobe.direction))
        return not shape.start_deg <= offset <= shape.stop_deg

    if shape is None:
        clear, slight = scan.highest(SLIGHT_DIP_DB), [scan.highest(0)]
    else:
        clear = scan.highest(shape.ripple_db + _DIP_BESIDE_A_SHAPE_DB, beside_shape)
        has_shape = ripple_db(scan.field, scan.region, shape) <= shape.ripple_db
        slight = [scan.highest(0, beside_shape) if has_shape else scan.highest(0)]
    if hint is not None and not isinstance(scan.region, Cut):
        lobe = scan.refined(hint, size=0.01)
        slight += [lobe] * scan.is_apart(lobe, 0)
    least, *others = (
        -np.inf if lobe is None else float(decibels(lobe.power / scan.main.power))
        for lobe in (clear, *slight)
    )
    return least, max(least, *others)


def other_margins_db(field, region, demands):
    """The margin of the shape, of each mask segment that is in the region, and of each null."""
    shape, on_target = demands.shape, field(field.target)
    margins = [] if shape is None else [shape.ripple_db - ripple_db(field, region, shape)]
    for part in demands.mask:
        power = _highest_between(field, field, region, part.start_deg, part.stop_deg)
        if power > -np.inf:
            margins.append(part.level_db - decibels(power / on_target))
    for null in demands.nulls:
        margins.append(null.depth_db - decibels(_highest_in_null(field, region, null) / on_target))
    return margins


def ripple_db(field, region, shape):
    def departure(directions):
        level = decibels(field(directions))
        if shape.kind == "flat-top":
            return level
        offsets = np.degrees(_offsets(field, region, directions)).clip(0, shape.stop_deg)
        return level + decibels(np.sin(np.radians(np.minimum(shape.knee_deg + offsets, 90))) ** 2)

    return sum(
        _highest_between(function, field, region, shape.start_deg, shape.stop_deg)
        for function in (departure, lambda directions: -departure(directions))
    )


def _offsets(field, region, directions):
    if isinstance(region, Cut):
        return region.offset_of(directions)
    return angle_from(directions, field.target)


def _highest_between(function, field, region, start_deg, stop_deg):
    """Over the part of the region between two offsets; -inf if there is none."""
    low, high = np.radians(sorted([start_deg, stop_deg]))
    if isinstance(region, Cut):
        # A part that lies wholly in the mirror half was meant to lie there.
        if region.ends is not None and max(low, region.ends[0]) < min(high, region.ends[1]):
            low, high = max(low, region.ends[0]), min(high, region.ends[1])
        return highest_over(lambda t: function(region.at(t)), (low, high), step=field.step / 2)

    def within(angles, bearings):
        directions = around(field.target, angles, bearings)
        return np.where(region.holds(directions), function(directions), -np.inf)

    radii = (0 if low < 0 < high else min(abs(low), abs(high)), max(abs(low), abs(high)))
    return highest_over(within, radii, (0, 2 * np.pi), step=field.step)


def _highest_in_null(field, region, null):
    centre, half = (
        direction_of(null.azimuth_deg, null.elevation_deg),
        np.radians(null.width_deg) / 2,
    )
    if not half:
        return field(centre)
    if isinstance(region, Cut):
        offset = region.offset_of(centre)
        if angle_from(region.at(offset), centre) < np.radians(0.1):
            sector = offset - half, offset + half
            return highest_over(lambda t: field(region.at(t)), sector, step=field.step / 2)
    return highest_over(
        lambda *place: field(around(centre, *place)), (0, half), (0, 2 * np.pi), step=field.step
    )
