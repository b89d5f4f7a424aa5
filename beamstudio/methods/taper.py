"""Classic windows on any layout: the benchmarks of Albagory and Alraddady 2021."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.tapering.lattice import lattice_places
from beamstudio.methods.shared.tapering.windows import WITH_A_LEVEL, WindowName, window_of
from beamstudio.model.geometry import form_of
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import FloatArray
from beamstudio.pattern.problem import Problem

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
        "The sidelobe level that the window is designed for.",
        unit="dB",
        minimum=-150,
        maximum=-1,
        only_if={"window": WITH_A_LEVEL},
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


@method(
    "taper",
    "Taper",
    Group.EVERYDAY,
    "The textbook windows: instant at any size, and exact on evenly spaced lines and grids.",
    source="Albagory and Alraddady 2021",
    live_nodes=10_000,
)
def taper(
    problem: Problem, settings: TaperSettings, rng: np.random.Generator, progress: ProgressCallback
) -> Outcome:
    """A classic window times the steering weights:

        w_k = g(x_k) s_k

    s_k is the steering weight of node k, and g the window, with a peak of 1. x_k is the node's
    place along a line; on a grid, g is the product of one window along each side. The windows are
    the benchmarks of Albagory and Alraddady 2021, "Recursive sequential damping", section 4.1, and
    Taylor's.

    Departure: the paper tapers evenly spaced lines only. On other layouts x_k is the position along
    an uneven line, or a radius, and the window's sidelobe level does not hold.
    """
    amplitudes, notes = _lay_window(problem.positions, problem.target, settings)
    if np.ptp(amplitudes) <= 1e-6 * np.abs(amplitudes).max():
        warning = "The taper has no effect: it gives all of these nodes the same amplitude."
        return Outcome(problem.steering, warnings=(warning,))
    if idle := np.count_nonzero(amplitudes == 0):
        notes.append(f"This window ends at zero, which leaves {idle} of the nodes undriven.")
    if settings.window not in WITH_A_LEVEL and settings.sidelobe_db != TaperSettings.sidelobe_db:
        notes.append(f"The {settings.window} window has a fixed shape, so sidelobe_db is not used.")
    return Outcome(amplitudes * problem.steering, notes=tuple(notes))


def _lay_window(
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
