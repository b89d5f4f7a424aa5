"""Matching the frequencies in a solver's file with the design's."""

from collections.abc import Sequence

import numpy as np

from beamstudio.model.errors import InputError, list_some
from beamstudio.model.imported import FREQUENCY_TOLERANCE
from beamstudio.model.quantities import format_frequency
from beamstudio.model.value import FloatArray


def pick_frequency(offered_hz: Sequence[float] | FloatArray, wanted_hz: float | None) -> int:
    """The index of the wanted frequency, or of the only one."""
    offered = np.asarray(offered_hz, float)
    distinct = np.unique(offered)
    if wanted_hz is None and len(distinct) == 1:
        return 0
    held = list_some([format_frequency(hertz) for hertz in distinct[:6]])
    if len(distinct) > 5:
        held = f"{format_frequency(distinct[0])} to {format_frequency(distinct[-1])}"
    if wanted_hz is None:
        raise InputError(f"The file holds several frequencies ({held}); say which one to read.")
    nearest = int(np.argmin(np.abs(offered - wanted_hz)))
    if abs(offered[nearest] - wanted_hz) > FREQUENCY_TOLERANCE * wanted_hz:
        closest = f" (nearest: {format_frequency(offered[nearest])})" if len(distinct) > 5 else ""
        raise InputError(
            f"The file is for {held}{closest}, but the design is at {format_frequency(wanted_hz)}."
        )
    return nearest


def unchecked_frequency(wanted_hz: float | None) -> list[str]:
    """The note for a file that does not say its frequency."""
    if wanted_hz is None:
        return []
    return [f"The file gives no frequency, so {format_frequency(wanted_hz)} is assumed."]
