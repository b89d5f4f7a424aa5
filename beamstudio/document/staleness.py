"""Whether a run still speaks for the present design."""

from enum import Enum
from operator import attrgetter

from beamstudio.model.design import Design
from beamstudio.model.run import Run
from beamstudio.model.value import same


class Change(Enum):
    """The value says what the run was made for."""

    NODES = "other nodes"
    FREQUENCY = "another frequency"
    TARGET = "another target"
    ANTENNAS = "other antennas"
    REGION = "another region"
    SPECIFICATION = "another specification"


_PARTS = {
    Change.NODES: ("layout.positions_m", "layout.enabled", "layout.orientations_deg"),
    Change.FREQUENCY: ("frequency_hz",),
    Change.TARGET: ("target",),
    Change.ANTENNAS: ("element", "coupling", "element_pattern"),
    Change.REGION: ("region", "count_mirror"),
    Change.SPECIFICATION: ("demands",),
}


def changes_since(run: Run, design: Design) -> tuple[Change, ...]:
    """The main lobe's widths are left out, since a method may choose them."""
    changes = [
        change
        for change, parts in _PARTS.items()
        if not all(same(part(run.design), part(design)) for part in map(attrgetter, parts))
    ]
    if Change.FREQUENCY in changes or Change.TARGET in changes:
        # The same antennas are described anew for another beam.
        changes = [change for change in changes if change is not Change.ANTENNAS]
    return tuple(changes)


def stale_words(changes: tuple[Change, ...]) -> str:
    *others, last = (change.value for change in changes)
    return f"Made for {', '.join(others)} and {last}." if others else f"Made for {last}."
