"""Abdullah, Dawood and Hussein 2019: fit the uniform main lobe, with nothing outside it."""

from dataclasses import dataclass

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.fitting.pattern_fit import (
    Fit,
    fit_directions,
    fit_error_db,
    samples_setting,
)
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.settings import Checked
from beamstudio.pattern.problem import Problem


@dataclass(frozen=True)
class LeastSquaresSettings(Checked):
    samples: int | None = samples_setting()


@method(
    "least-squares",
    "Least squares",
    Group.EVERYDAY,
    "Instant, and keeps the uniform beam's width. Close nodes make it fragile.",
    source="Abdullah, Dawood and Hussein 2019",
    max_nodes=3000,
    live_nodes=300,
)
def least_squares(
    problem: Problem,
    settings: LeastSquaresSettings,
    rng: np.random.Generator,
    progress: ProgressCallback,
) -> Outcome:
    """Fit the uniform beam inside its main lobe, and zero outside it:

        d(u) = F_uniform(u) inside the main lobe, and 0 elsewhere    (eq. 4)
        w = (A^H A)^-1 A^H d, which minimises |A w - d|^2            (eq. 15)

    A is the ports' field, (samples, ports), and d the wanted field, of magnitude 1 at the target.
    Abdullah, Dawood and Hussein 2019, "A fast deterministic algorithm for side lobe level
    reduction".

    Departures: it is solved by QR, since the inverse loses half the digits. A large aperture gets
    more than the paper's 1000 samples.
    """
    directions = fit_directions(problem, settings.samples)
    progress(Progress(0.0, "Sampling the manifold"))
    response = problem.manifold.response(directions)
    uniform = response @ problem.steering / abs(problem.target_response @ problem.steering)
    wanted = np.where(problem.main_lobe.contains(directions), uniform, 0)
    weights = Fit(response, wanted, 0.0, progress).weights()
    return Outcome(weights, fit_error_db=fit_error_db(response @ weights, wanted))
