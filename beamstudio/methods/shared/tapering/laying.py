"""A classic window, and how it is laid over any layout."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.shared.tapering.lattice import lattice_places
from beamstudio.methods.shared.tapering.windows import WITH_A_LEVEL, WindowName, window_of
from beamstudio.model.geometry import form_of
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import FloatArray

_HOLLOW = 0.8
"""A layout is a ring if its nearest node is this far out, as a share of its farthest."""
_NOT_BY_DESIGN = "The window's own sidelobe level does not hold here; 'optimal' finds the lowest."


@dataclass(frozen=True)
class TaperSettings(Checked):
    window: WindowName = setting(
        "chebyshev",
        "The amplitudes' shape. Dolph-Chebyshev has the narrowest beam for its level.",
        aliases={
            "dolph-chebyshev": "chebyshev",
            "hanning": "hann",
            "bartlett": "triangular",
            "cosine-square": "cosine-squared",
        },
    )
    sidelobe_db: float = setting(
        -30.0,
        "The sidelobe level that the window is designed for; by default, the design's.",
        unit="dB",
        minimum=-150,
        maximum=-1,
        only_if={"window": WITH_A_LEVEL},
        takes_level=True,
    )
    nbar: int | None = setting(
        None,
        "One more than the number of level sidelobes on each side (auto: from the level).",
        label="Taylor n̄",
        minimum=1,
        maximum=100,
        advanced=True,
        only_if={"window": ("taylor",)},
    )

    def amplitudes(self, size: int) -> FloatArray:
        return window_of(self.window, size, self.sidelobe_db, self.nbar)

    def amplitudes_at(self, places: FloatArray, size: int) -> FloatArray:
        """Between the `size` amplitudes, which are spread from -1 to 1."""
        return np.interp(places, np.linspace(-1, 1, size), self.amplitudes(size))


def lay_window(
    positions: FloatArray, target: FloatArray, settings: TaperSettings
) -> tuple[FloatArray, list[str]]:
    """The amplitudes, and notes on how the window was laid over the nodes."""
    count, centred = len(positions), positions - positions.mean(axis=0)
    if not np.ptp(positions, axis=0).any():
        return np.ones(count), []
    if (places := lattice_places(positions)) is not None:
        sizes = [int(along.max()) + 1 for along in places]
        factors = [settings.amplitudes(n)[along] for n, along in zip(sizes, places, strict=True)]
        grid = f"along each side of the {' × '.join(map(str, sizes))} grid, as a product"
        notes = [f"The window runs {grid if len(sizes) > 1 else 'along the line'}."]
        if np.prod(sizes) != count:
            notes.append(f"Some places have no node. {_NOT_BY_DESIGN}")
        return np.prod(factors, axis=0), notes
    if (axis := form_of(positions).axis) is not None:
        along = centred @ axis
        amplitudes = settings.amplitudes_at(2 * (along - along.min()) / np.ptp(along) - 1, count)
        return amplitudes, [f"The window runs along the unevenly spaced line. {_NOT_BY_DESIGN}"]
    radii, way = np.linalg.norm(centred, axis=1), "distance from the centre"
    if radii.min() > _HOLLOW * radii.max():
        radii = np.linalg.norm(centred - np.outer(centred @ target, target), axis=1)
        way = "distance from the beam's axis, since on a ring all have the same radius"
    across = 2 * round(np.sqrt(count / np.pi)) + 1
    note = f"The nodes form no line or rectangular grid, so the taper is radial, by {way}."
    return settings.amplitudes_at(radii / radii.max(), across), [f"{note} {_NOT_BY_DESIGN}"]
