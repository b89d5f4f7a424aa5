"""The audit of one run, and of one random request from its synthesis on."""

from dataclasses import replace

import beamstudio as bs
from tests.audit.cases import case_of
from tests.audit.far_field import FarField
from tests.audit.headlines import headline_faults
from tests.audit.lobes import scan_of
from tests.audit.promises import aims_at_a_level, promise_faults, refusal_faults
from tests.audit.regions import region_of
from tests.audit.robustness import coupling_faults, tolerance_faults

_ROBUSTNESS_EVERY = 4


def faults_of(run, refused_db=None):
    """What is untrue in a run. `refused_db` is a sidelobe level that was refused before it."""
    field = FarField.of(run)
    scan = scan_of(field, region_of(run.design, field))
    faults = [*headline_faults(run, scan), *promise_faults(run, scan)]
    if refused_db is not None:
        faults += refusal_faults(run, scan, refused_db)
    return faults


def audit_case(seed):
    """How the request ended, and the faults. An exception other than `InputError` passes on."""
    case = case_of(seed)
    try:
        run = bs.synthesize(case.design, case.method, case.settings, seed=seed)
    except bs.CannotBeMet as refusal:
        if not refusal.offer:
            return "refused without an offer", []
        return "offer taken", _offer_faults(case, refusal, seed)
    except bs.InputError:
        return "input refused", []
    faults = faults_of(run)
    if seed % _ROBUSTNESS_EVERY == 0:
        faults += [*coupling_faults(run), *tolerance_faults(run)]
    return {True: "met", False: "missed", None: "no specification"}[run.met], faults


def _offer_faults(case, refusal, seed):
    asked = case.design.demands
    design = replace(case.design, demands=refusal.demands or asked)
    try:
        run = bs.synthesize(design, case.method, case.settings | refusal.settings, seed=seed)
    except bs.InputError as again:
        return [f"offer: '{refusal.offer}' was taken, and then: {again}"]
    only_level = replace(design.demands, sidelobe_db=asked.sidelobe_db) == asked
    only_level &= set(refusal.settings) == {"sidelobe_db"}
    faults = faults_of(run, asked.sidelobe_db if only_level and aims_at_a_level(run) else None)
    if aims_at_a_level(run) and run.met is False:
        faults.append(f"offer: '{refusal.offer}' was taken, and missed by {-run.margin_db:.3f}")
    return faults
