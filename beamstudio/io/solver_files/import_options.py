"""What the user can say about solver files that the files do not say themselves."""

from dataclasses import dataclass
from typing import Literal

from beamstudio.model.settings import Checked, setting


@dataclass(frozen=True)
class ImportOptions(Checked):
    phase_reference: Literal["auto", "origin", "element"] = setting(
        "auto",
        "Where the phase of each port's pattern is measured: at one origin, or at its own element.",
    )
    ports: tuple[str, ...] = setting(
        (),
        "The solver's port names in the order of the nodes (empty: paired by position or name).",
        label="Port names",
    )
