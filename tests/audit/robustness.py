"""Checks that coupling and hardware errors are not called harmless when they ruin a pattern."""

import numpy as np

import beamstudio as bs
from tests.audit.far_field import FarField
from tests.audit.lobes import scan_of
from tests.audit.regions import region_of
from tests.audit.specification import sidelobe_range_db

HARMLESS_RISE_DB = 3.0
CLEAR_MISS_DB = 1.0
_DRAWS = 10


def coupling_faults(run):
    """The coupled level is taken as stated, since coupled wires have no closed form."""
    try:
        verification = bs.verify(run, "dipole")
    except bs.InputError:
        return
    coupled_db, designed_db = verification.coupled.peak_sidelobe_db, run.metrics.peak_sidelobe_db
    if verification.grade != "holds" or coupled_db is None:
        return
    ruined = designed_db is None or coupled_db > designed_db + HARMLESS_RISE_DB
    if (wanted_db := run.design.demands.sidelobe_db) is not None:
        ruined &= coupled_db > wanted_db
        ruined |= bool(run.met) and coupled_db > wanted_db + CLEAR_MISS_DB
    if ruined:
        yield f"coupling: '{verification.verdict}', where {wanted_db} is wanted"


def tolerance_faults(run):
    """If ten draws all miss the level, the yield cannot be high."""
    design, wanted_db = run.design, run.design.demands.sidelobe_db
    if wanted_db is None:
        return
    study = bs.run_study(run, "tolerance", {"trials": 40}, workers=1)
    table = next(each for each in study.tables if each.title == "Yield")
    percent = next(each for each in table.columns if each.key == "percent").numbers[0]
    if percent < 70:
        return
    field, rng = FarField.of(run), np.random.default_rng(run.seed)
    region = region_of(design, field)
    for _ in range(_DRAWS):
        errors = rng.normal(0, np.radians(design.errors.phase_deg), len(field.weights))
        scan = scan_of(field.driven_by(field.weights * np.exp(1j * errors)), region)
        if sidelobe_range_db(scan, design.demands.shape)[0] < wanted_db + 0.2:
            return
    yield f"tolerance: the yield is {percent:g} %, but {_DRAWS} draws all miss {wanted_db}"
