"""Whether weights survive coupling, in plain words."""

from typing import Literal

from beamstudio.model.metrics import METRICS, Metrics

Grade = Literal["holds", "degraded", "ruined"]

_HARMLESS_RISE_DB = 3.0
_RUINED_LEVEL_DB = -10.0
_HARMLESS_SQUINT = 0.25
_OPENINGS = {
    "holds": "The pattern holds",
    "degraded": "The pattern is degraded",
    "ruined": "The pattern is ruined",
}


def judge(designed: Metrics, coupled: Metrics) -> tuple[Grade, str]:
    """A grade and a sentence.

    Both the outside level and the peak sidelobe count: the edge of a wide beam can set the outside
    level, and so hide a sidelobe that has risen.
    """
    levels = {}
    for key in ("outside_level_db", "peak_sidelobe_db"):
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
    grade: Grade = "holds"
    if risen or shifted:
        grade = "ruined" if max(risen, default=-300) > _RUINED_LEVEL_DB else "degraded"
    return grade, f"{_OPENINGS[grade]}: {_listed(changes)}."


def _change(before: float, after: float) -> str:
    first, last = f"{before:z.1f}", f"{after:z.1f}"
    return f"stays at {last} dB" if first == last else f"goes from {first} to {last} dB"


def _listed(changes: list[str]) -> str:
    if len(changes) < 2:
        return changes[0] if changes else "it has no sidelobes to compare"
    return f"{', '.join(changes[:-1])}, and {changes[-1]}"
