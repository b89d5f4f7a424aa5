"""Whether weights survive coupling, in plain words."""

from collections.abc import Sequence
from typing import Literal

from beamstudio.model.metrics import METRICS, Metrics
from beamstudio.model.requirement import Requirement, all_met, compliance_words

Grade = Literal["holds", "degraded", "ruined"]

_HARMLESS_RISE_DB = 3.0
_RUINED_LEVEL_DB = -10.0
_ON_THE_FLANK_DB = 1.0
_HARMLESS_SQUINT = 0.25
_OPENINGS = {
    "holds": "The pattern holds",
    "degraded": "The pattern is degraded",
    "ruined": "The pattern is ruined",
}


def judge(
    designed: Metrics,
    coupled: Metrics,
    wanted_db: float | None = None,
    requirements: Sequence[Requirement] = (),
) -> tuple[Grade, str]:
    """A grade and a sentence. A rise is harmless as long as the sidelobe level `wanted_db` holds.

    `requirements` are the parts of the specification, with what the coupled pattern gives.
    The outside level counts only for a beam so narrow that it is a sidelobe level. It then shows a
    sidelobe that has merged with the main lobe.
    """
    keys = ["peak_sidelobe_db"]
    sidelobe_db, outside_db = designed.peak_sidelobe_db, designed.outside_level_db
    if sidelobe_db is None or outside_db is None or outside_db < sidelobe_db + _ON_THE_FLANK_DB:
        keys.append("outside_level_db")
    levels = {}
    for key in keys:
        before, after = getattr(designed, key), getattr(coupled, key)
        if before is not None and after is not None:
            levels[key] = before, after
    risen = [after for before, after in levels.values() if after - before > _HARMLESS_RISE_DB]
    changes = [
        f"the {METRICS[key].label.lower()} {_change(before, after)}"
        for key, (before, after) in levels.items()
    ]
    if designed.peak_sidelobe_db is None and coupled.peak_sidelobe_db is not None:
        risen.append(coupled.peak_sidelobe_db)
        changes.append(f"a sidelobe appears at {coupled.peak_sidelobe_db:z.1f} dB")
    squint = abs(coupled.pointing_error_deg or 0)
    added_squint = squint - abs(designed.pointing_error_deg or 0)
    shifted = added_squint > _HARMLESS_SQUINT * (designed.hpbw_deg or 360)
    if shifted:
        changes.append(f"the beam is {squint:.3g}° off target")
    met = all_met(requirements)
    if met and wanted_db is not None:
        risen = [level_db for level_db in risen if level_db > wanted_db]
    grade: Grade = "holds"
    if risen or shifted:
        grade = "ruined" if max(risen, default=-300) > _RUINED_LEVEL_DB else "degraded"
    opening = _OPENINGS[grade]
    if grade == "holds" and met is False:
        grade, opening = "degraded", "The pattern changes little, but misses its specification"
    verdict = f"{opening}: {_listed(changes)}."
    return grade, verdict if met is None else f"{verdict} {compliance_words(requirements)}."


def _change(before: float, after: float) -> str:
    first, last = f"{before:z.1f}", f"{after:z.1f}"
    return f"stays at {last} dB" if first == last else f"goes from {first} to {last} dB"


def _listed(changes: list[str]) -> str:
    if len(changes) < 2:
        return changes[0] if changes else "it has no sidelobes to compare"
    return f"{', '.join(changes[:-1])}, and {changes[-1]}"
