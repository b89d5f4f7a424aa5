"""A run checked against several models at once, with their patterns on one cut."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from beamstudio.engine.pictures import CutCurve, CutPicture, Excitation, Plane, cut_picture
from beamstudio.model.design import Design
from beamstudio.model.errors import InputError
from beamstudio.model.imported import SolverData
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.run import Run
from beamstudio.pattern.coverage import extent_of
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.total_pattern import TotalPattern, has_target, total_fields
from beamstudio.studies.verification import SOLVERS, Verification, design_for, ideal_of, verify

_PLANES_TO_TRY: tuple[Plane, ...] = ("auto", "elevation", "across", "azimuth")


@dataclass(frozen=True, eq=False)
class Verifications:
    """Each solver that was asked is among the `checks`, or has its reason among the `refusals`."""

    run: Run
    checks: Mapping[str, Verification]
    refusals: Mapping[str, str]
    picture: CutPicture

    def picture_for(self, solver: str | None) -> CutPicture:
        """With that solver's curve in front, if it has one."""
        # The curves are the ideal one, then the checks' with that of a total pattern last.
        drawn = sorted(self.checks, key=lambda each: each == "total")[
            : len(self.picture.curves) - 1
        ]
        return self.picture.led_by(1 + drawn.index(solver)) if solver in drawn else self.picture


def verify_all(
    run: Run,
    solvers: Sequence[str],
    results: SolverData | None,
    plane: Plane,
    progress: ProgressCallback,
) -> Verifications:
    checks, refusals = {}, {}
    for solver in solvers:
        try:
            checks[solver] = verify(run, solver, results=results, progress=progress)
        except InputError as error:
            refusals[solver] = str(error)
    designs = {solver: design_for(run, solver, results)[0] for solver in checks}
    total = designs.pop("total", None)
    beams = [Excitation("Ideal", *ideal_of(run), run)]
    beams += [
        Excitation(SOLVERS[solver], design, run.weights) for solver, design in designs.items()
    ]
    if total is None:
        picture = cut_picture(beams, plane)
    else:
        picture = _with_total(beams, plane, total, checks["total"].extent)
    return Verifications(run, checks, refusals, replace(picture, sidelobe=None, half_power=None))


def _with_total(
    beams: Sequence[Excitation], plane: Plane, design: Design, worst: str
) -> CutPicture:
    """Unless a plane is chosen, the first that the imported pattern has, in its worst cut."""
    pictures = cache(partial(cut_picture, beams))
    fields = sorted(total_fields(design), key=lambda each: extent_of(each) != worst)
    for field in (each for each in fields if has_target(each, design.target)):
        for tried in _PLANES_TO_TRY if plane == "auto" else (plane,):
            picture = pictures(tried)
            offsets = picture.curves[0].offsets_deg
            directions = picture.cut.directions(np.radians(offsets))
            known = field.covers(directions)
            if known.mean() > 0.02:
                total = TotalPattern(design, field)
                power = total.manifold.power(total.weights, directions[known])
                levels = level_db(power, total.power_on_target(total.weights))
                curve = CutCurve(SOLVERS["total"], offsets[known], levels)
                return replace(picture, curves=(*picture.curves, curve))
    return pictures(plane)
