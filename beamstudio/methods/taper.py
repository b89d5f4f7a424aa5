"""Classic windows on any layout: the benchmarks of Albagory and Alraddady 2021."""

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.tapering.laying import TaperSettings, lay_window
from beamstudio.methods.shared.tapering.windows import WITH_A_LEVEL
from beamstudio.model.progress import ProgressCallback
from beamstudio.pattern.problem import Problem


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
    amplitudes, notes = lay_window(problem.positions, problem.target, settings)
    if np.ptp(amplitudes) <= 1e-6 * np.abs(amplitudes).max():
        warning = "The taper has no effect: it gives all of these nodes the same amplitude."
        return Outcome(problem.steering, warnings=(warning,))
    if idle := np.count_nonzero(amplitudes == 0):
        notes.append(f"This window ends at zero, which leaves {idle} of the nodes undriven.")
    defaults = (TaperSettings.sidelobe_db, problem.beam.specification.sidelobe_db)
    if settings.window not in WITH_A_LEVEL and settings.sidelobe_db not in defaults:
        notes.append(f"The {settings.window} window has a fixed shape, so sidelobe_db is not used.")
    return Outcome(amplitudes * problem.steering, notes=tuple(notes))
