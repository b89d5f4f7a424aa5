"""Checks of what the optimum promises: its level, its lead over the tapers, and its bound."""

import warnings

import numpy as np
from scipy.signal import windows

from tests.audit.far_field import FarField, angle_from
from tests.audit.headlines import LEVEL_DB
from tests.audit.lobes import scan_of
from tests.audit.main_lobes import ledge_db, outside_level_db
from tests.audit.regions import principal_axes
from tests.audit.specification import other_margins_db, sidelobe_range_db

LEAD_DB = 0.05
BOUND_DB = 0.05
LEDGE_ABOVE_DB = 1.0
_CLEAR_FALL = 0.1
"""A taper is a rival only if its main lobe falls so steeply that nobody would see a ledge."""
_MERITS = {"gain": FarField.efficiency_db, "eirp": FarField.full_drive_db}


def aims_at_a_level(run):
    return run.method == "fewest" or (
        run.method == "optimal" and run.settings["goal"] != "sidelobes"
    )


def promise_faults(run, scan):
    if aims_at_a_level(run):
        yield from _level_faults(run, scan)
    if run.method == "optimal":
        if not _within_floors(run, scan.field, LEVEL_DB) and run.design.demands.shape is None:
            yield "floor: the weights are below one of their floors"
        margin_db = min(other_margins_db(scan.field, scan.region, run.design.demands), default=0)
        if margin_db < -LEVEL_DB:
            yield f"constraint: a null, the mask or the shape is missed by {-margin_db:.3f}"
        if run.settings["goal"] in _MERITS:
            yield from _rival_faults(run, scan)
    if run.bound_db is not None:
        yield from _bound_faults(run, scan)


def _level_faults(run, scan):
    level_db, demands = run.settings["sidelobe_db"], run.design.demands
    if (found := sidelobe_range_db(scan, demands.shape)[0]) > level_db + LEVEL_DB:
        yield f"level: {level_db} was asked for, and there is a lobe of {found:.3f}"
    elif run.met is False:
        yield f"level: the specification is missed by {-run.margin_db:.3f}, and was not refused"
    elif demands.shape is None:
        ledge = ledge_db(scan, level_db + LEDGE_ABOVE_DB)
        if ledge is not None:
            yield f"ledge: {level_db} was asked for, and there is a ledge at {ledge:.2f}"


def _rival_faults(run, scan):
    merit, level_db = _MERITS[run.settings["goal"]], run.settings["sidelobe_db"]
    own = merit(scan.field)
    for name, family in _tapers(scan.field, level_db + np.arange(4, -12, -0.1)).items():
        # A gentler taper has higher sidelobes, so the steepest of the better ones is the rival.
        better = [rival for rival in family if merit(rival) > own + LEAD_DB]
        if better and _meets_level(run, better[-1], scan.region, level_db):
            yield f"taper: {name} meets the level, and is {merit(better[-1]) - own:.3f} dB better"
            return


def refusal_faults(run, scan, refused_db):
    """`run` took the offer of a higher sidelobe level. No taper may meet the refused one."""
    for name, family in _tapers(scan.field, refused_db - np.array([0.3, 3, 10])).items():
        if any(_meets_level(run, rival, scan.region, refused_db) for rival in family):
            yield f"refusal: {name} meets {refused_db}"
            return


def _bound_faults(run, scan):
    stated = run.metrics.outside_level_db
    if stated is None or run.bound_db > stated + 1e-6:
        yield f"bound: {run.bound_db:.3f} is above the stated outside level, {stated}"
    rivals = {
        "its own weights": [scan.field],
        "uniform": [scan.field.driven_by(scan.field.steering)],
    }
    tapers = _tapers(scan.field, np.array([run.bound_db - 0.2]).clip(-100, -14))
    for name, (rival,) in (rivals | dict(list(tapers.items())[:2])).items():
        if rival is scan.field or _is_allowed(run, rival, scan.region):
            level_db = outside_level_db(run.design, rival, scan.region)
            if level_db < run.bound_db - BOUND_DB:
                yield f"bound: {run.bound_db:.3f} is stated, but {name} give {level_db:.3f}"


def _meets_level(run, rival, region, level_db):
    design = run.design
    if design.demands.shape is not None or not _is_allowed(run, rival, region):
        return False
    scan = scan_of(rival, region)
    if sidelobe_range_db(scan)[1] > level_db:
        return False
    goal = run.settings.get("goal")
    has_width = design.main_lobe_deg or design.main_lobe_elevation_deg
    limited = goal in ("efficiency", None) or (has_width and goal != "beamwidth")
    if limited and outside_level_db(design, rival, region) > level_db:
        return False
    return ledge_db(scan, level_db, _CLEAR_FALL) is None


def _is_allowed(run, rival, region):
    """Whether other weights keep to the run's floors, pointing, nulls and mask."""
    if not _within_floors(run, rival, 0.0):
        return False
    if run.settings["control"] == "amplitude" and (rival.weights / rival.steering).real.min() < 0:
        return False
    if min(other_margins_db(rival, region, run.design.demands), default=0) < 0:
        return False
    if not run.settings["hold_pointing"]:
        return True
    return angle_from(scan_of(rival, region).main.direction, rival.target) < 1e-5


def _within_floors(run, field, tolerance_db):
    levels = {"min_efficiency_db": field.efficiency_db(), "min_main_lobe_db": field.full_drive_db()}
    return all(
        run.settings[name] is None or level_db >= run.settings[name] - tolerance_db
        for name, level_db in levels.items()
    )


def _tapers(field, levels_db):
    """SciPy's windows at these levels, by name, if the nodes fill an even line or grid."""
    places = _even_places(field.positions)
    if places is None:
        return {}
    families = {"Chebyshev": windows.chebwin} | {
        f"Taylor {nbar}": lambda size, level, nbar=nbar: windows.taylor(size, nbar, level)
        for nbar in (2, 3, 4, 5, 6)
    }

    def laid(window, level_db):
        sides = [window(along.max() + 1, -level_db)[along] for along in places]
        return field.driven_by(np.prod(sides, axis=0) * field.steering)

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "This window is not suitable for spectral analysis")
        return {
            name: [laid(window, level_db) for level_db in levels_db if level_db < -1]
            for name, window in families.items()
        }


def _even_places(positions):
    """Each node's place along each side."""
    for axes in (np.eye(3), principal_axes(positions)[0]):
        sides = [np.unique(each.round(6), return_inverse=True) for each in axes @ positions.T]
        sides = [(values, places) for values, places in sides if len(values) > 1]
        filled = np.prod([len(values) for values, _ in sides]) == len(positions)
        if filled and all(np.ptp(np.diff(values)) < 1e-5 for values, _ in sides):
            return [places for _, places in sides]
    return None
