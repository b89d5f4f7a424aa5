"""Checks of a run's figures and verdict. Each yields its faults, as "kind: what is wrong"."""

import re

import numpy as np
from scipy.optimize import brentq

from beamstudio.model.headline import verdict_words
from tests.audit.far_field import angle_from, decibels, unit
from tests.audit.lobes import SLIGHT_DIP_DB, SphereScan
from tests.audit.regions import (
    THIN,
    Cut,
    Sphere,
    has_conical_lobes,
    mirror_plane,
    principal_axes,
    principal_planes,
)
from tests.audit.specification import other_margins_db, sidelobe_range_db

LEVEL_DB = 0.02
EXCLUDED_DB = 0.1
GAIN_DB = 0.01
WIDTH_SHARE = 0.003
_CONE_RIPPLE_DB = 0.6
_WIDEST_MARGIN_DB = 40.0
LOWEST_DB = -140.0
"""Lower levels are rounding error, and all count as equal."""


def headline_faults(run, scan):
    hint = run.details.get("sidelobe_direction")
    sidelobe = sidelobe_range_db(scan, run.design.demands.shape, hint)
    excluded = _excluded_range_db(scan, sidelobe[1])
    one_cut = isinstance(scan.region, Cut) and not has_conical_lobes(scan.field)
    if run.one_cut != one_cut:
        yield f"one cut: {run.one_cut}, but it should be {one_cut}"
    yield from _compare("sidelobe", run.metrics.peak_sidelobe_db, sidelobe, LEVEL_DB)
    yield from _compare("excluded", run.metrics.excluded_level_db, excluded, EXCLUDED_DB)
    yield from _compare("gain", run.metrics.gain_dbi, [scan.field.gain_dbi()] * 2, GAIN_DB)
    yield from _beamwidth_faults(run, scan)
    yield from _verdict_faults(run, scan, sidelobe, excluded[0], one_cut)


def _compare(kind, stated, true_range, tolerance):
    value, (low, high) = -np.inf if stated is None else stated, true_range
    if not low - tolerance <= max(value, LOWEST_DB) <= max(high, LOWEST_DB) + tolerance:
        yield f"{kind}: {value:.3f} is stated, but it is from {low:.3f} to {high:.3f}"


def _excluded_range_db(scan, sidelobe_db):
    """The least and the most that may be stated for the directions outside the region."""
    field, region, nothing = scan.field, scan.region, (-np.inf, -np.inf)
    if isinstance(region, Cut):
        if has_conical_lobes(field):
            return nothing
        return _off_the_cut_db(scan, sidelobe_db)
    if region.normal is None or _is_mirror(field, region.normal):
        return nothing
    behind = SphereScan(field, Sphere(-region.normal))
    power = 0.0
    for lobe in behind.maxima_above(lambda: power):  # noqa: B023
        power = max(power, lobe.power)
    return [decibels(power / scan.main.power)] * 2


def _is_mirror(field, normal):
    """Whether array and element are both their own image in a plane."""
    thin = np.ptp(field.positions @ normal) < THIN
    probes = unit(np.random.default_rng(0).normal(size=(200, 3)))
    power = field.element_power(probes)
    images = field.element_power(probes - 2 * np.outer(probes @ normal, normal))
    return thin and np.abs(power - images).max() < 0.02 * power.max()


def _off_the_cut_db(scan, sidelobe_db):
    """A lobe that is higher than the cut shows must be stated, and what is stated must exist."""
    field, cut, mirror = scan.field, scan.region, mirror_plane(scan.field)
    everywhere = SphereScan(
        field, Sphere(mirror if mirror is not None and _is_mirror(field, mirror) else None)
    )

    def off_cut(lobe):
        offset = cut.offset_of(lobe.direction)
        beyond = cut.ends is not None and not cut.ends[0] <= offset <= cut.ends[1]
        return beyond or angle_from(cut.at(offset), lobe.direction) > 1e-4

    def level_db(lobe):
        return -np.inf if lobe is None else decibels(lobe.power / scan.main.power)

    # A line's main lobe is a whole cone, whose level may ripple a little.
    dip_db = _CONE_RIPPLE_DB if principal_axes(field.positions)[1][1] < THIN else SLIGHT_DIP_DB
    clear, highest = level_db(everywhere.highest(dip_db, off_cut)), -np.inf
    if level_db(everywhere.main) > EXCLUDED_DB:
        clear = max(clear, level_db(everywhere.main))
    for lobe in everywhere.maxima_above(lambda: scan.main.power * 10 ** (highest / 10)):  # noqa: B023
        highest = max(highest, level_db(lobe)) if off_cut(lobe) else highest
    return clear if clear > sidelobe_db + EXCLUDED_DB else -np.inf, max(clear, highest)


def _beamwidth_faults(run, scan):
    peak, stated = scan.main.direction, (run.metrics.hpbw_deg, run.metrics.hpbw_elevation_deg)
    if isinstance(scan.region, Cut):
        start = scan.region.offset_of(peak)
        widths = _half_power_deg(scan, lambda t: scan.region.at(start + t)), None
    else:
        upward = unit(np.cross(peak, principal_planes(run.design.target)[0]))
        planes = (Cut(np.zeros(3), peak, way) for way in (np.cross(upward, peak), upward))
        widths = [_half_power_deg(scan, plane.at) for plane in planes]
    for said, width in zip(stated, widths, strict=True):
        if abs((said or 0) - (width or 0)) > WIDTH_SHARE * (width or 0):
            yield f"beamwidth: {said} is stated, but it is {width}"


def _half_power_deg(scan, along):
    def excess(offsets):
        return scan.field(along(offsets)) - scan.main.power / 2

    width = 0.0
    for way in (-1, 1):
        offsets = way * np.arange(0, 2 * np.pi, scan.field.step / 4)
        below = np.flatnonzero(excess(offsets) < 0)
        if not len(below):
            return None
        width += abs(brentq(excess, offsets[below[0] - 1], offsets[below[0]]))
    return float(np.degrees(width))


def _verdict_faults(run, scan, sidelobe, behind_db, one_cut):
    demands, words = run.design.demands, verdict_words(run)
    wanted_db = demands.sidelobe_db
    if wanted_db is None and not (demands.nulls or demands.mask or demands.shape):
        if run.met is not None or words:
            yield f"verdict: '{words}' without a specification"
        return
    others = other_margins_db(scan.field, scan.region, demands)
    drop_db = float(decibels(scan.main.power / scan.field(scan.field.target)))
    if demands.sidelobe_db is not None and demands.shape is None and drop_db > 3:
        others.append(3 - drop_db)
    most, least = (
        _bounded(min([np.inf if wanted_db is None else wanted_db - level, *others]))
        for level in sidelobe
    )
    stated = _bounded(np.inf if run.margin_db is None else run.margin_db)
    if not least - LEVEL_DB <= stated <= most + LEVEL_DB:
        yield f"margin: {stated:.3f} is stated, but it is from {least:.3f} to {most:.3f}"
    if run.met is None or (most < -LEVEL_DB if run.met else least > LEVEL_DB):
        yield f"met: {run.met}, with a margin from {least:.3f} to {most:.3f}"
    figure = re.search(r"([\d.]+) dB", words)
    said = _bounded(np.inf if figure is None else float(figure[1]) * (1 if run.met else -1))
    if not words.startswith("Met" if run.met else "Missed") or abs(said - stated) > 0.011:
        yield f"verdict: '{words}', with a margin of {stated:.3f}"
    if not run.met and not any("miss" in warning for warning in run.warnings):
        yield "warning: the specification is missed without one"
    if run.met and wanted_db is not None:
        if one_cut and "this cut only" not in words:
            yield f"verdict: '{words}' speaks for one cut, and does not say so"
        if not one_cut and behind_db > wanted_db + EXCLUDED_DB and "back lobe" not in words:
            yield f"verdict: '{words}' hides a back lobe of {behind_db:.2f} dB"


def _bounded(margin_db):
    """Wider margins come from a perfect null, whose depth is rounding error."""
    return float(np.clip(margin_db, -_WIDEST_MARGIN_DB, _WIDEST_MARGIN_DB))
