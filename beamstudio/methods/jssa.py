"""Liang et al. 2019: take the nodes nearest to concentric rings, then optimise their amplitudes."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Any, Literal

import numpy as np

from beamstudio.methods.population.shared.harness import OPTIMISERS, parameter
from beamstudio.methods.population.shared.sampled_pattern import MemberLevels
from beamstudio.methods.population.shared.search import Objective, Search, population_setting
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.model.errors import InputError
from beamstudio.model.geometry import form_of, tangents
from beamstudio.model.progress import ProgressCallback
from beamstudio.model.settings import Checked, describe, setting
from beamstudio.model.value import FloatArray, IndexArray
from beamstudio.pattern.problem import Problem

_PAPER_COUNT = 16
_ARC_WAVELENGTHS = 0.4
"""At half a wavelength between nodes, a ring's grating lobe already shows in its own plane."""

OptimiserName = Literal[
    "vpcso", "cso", "vcso", "pcso", "pso", "bbo", "cisov",
    "ga", "pesga", "nsga2", "fpa", "woa", "aso", "iwo", "cuckoo",
]  # fmt: skip


@dataclass(frozen=True)
class JssaSettings(Checked):
    count: int | None = setting(
        None,
        f"Nodes to select (auto: an eighth, but at least {_PAPER_COUNT} or half of them).",
        minimum=1,
        maximum=1000,
    )
    optimizer: OptimiserName = setting(
        "vpcso", "The search for the amplitudes, with its own default constants.", label="Optimiser"
    )
    population: int | None = population_setting(None, " (auto: the optimiser's own)")
    generations: int = setting(
        200, "Generations to breed; 0 only selects the nodes.", minimum=0, maximum=1_000_000
    )
    min_signal_db: float = setting(
        -7.0,
        "The SNR constraint: the least level at the target, relative to the selected nodes at "
        "full drive.",
        unit="dB",
        minimum=-60,
        maximum=0,
    )
    rings: int | None = setting(
        None,
        "Number of ideal rings (auto: as far apart as the nodes along them).",
        minimum=1,
        maximum=100,
        advanced=True,
    )
    radius: float | None = setting(
        None,
        f"Radius of the outer ring (auto: {_ARC_WAVELENGTHS:g} λ between nodes, if they allow).",
        unit="λ",
        minimum=1e-6,
        maximum=1e5,
        advanced=True,
    )
    sidelobe_share: float = parameter(
        0.7, "Weight of the sidelobe in the objective; the amplitudes have the rest."
    )
    amplitude_term: Literal["mean", "sum"] = setting(
        "mean",
        "The amplitudes' mean, on the sidelobe's scale, or their sum as the paper prints it.",
        advanced=True,
    )


@dataclass(frozen=True)
class JointObjective(Objective):
    """Liang et al. 2019, "JSSA", eqs. 6a and 6e:

        minimise  alpha SL + (1 - alpha) D,  subject to  signal >= threshold

    SL is the peak sidelobe as a field ratio, alpha is `sidelobe_share`, and D is the sum or the
    mean of the amplitudes. The signal is the field at the target, relative to full drive.
    """

    settings: JssaSettings

    def cost(self, levels: MemberLevels, amplitudes: FloatArray) -> FloatArray:
        summed = self.settings.amplitude_term == "sum"
        drive = amplitudes.sum(axis=1) if summed else amplitudes.mean(axis=1)
        share = self.settings.sidelobe_share
        return np.maximum(share * levels.sidelobe + (1 - share) * drive, 1e-12)

    def violation(self, levels: MemberLevels) -> FloatArray:
        # The margin lets full drive meet a constraint of 0 dB in single precision.
        return np.maximum(10 ** (self.settings.min_signal_db / 20) - levels.on_target - 1e-6, 0)

    def displayed(self, cost: FloatArray) -> FloatArray:
        return cost


@dataclass(frozen=True, eq=False)
class IdealRings:
    """The ideal array, in wavelengths."""

    centre: FloatArray
    radii: FloatArray
    positions: FloatArray


@method(
    "jssa",
    "Ring selection (JSSA)",
    Group.FEWER_NODES,
    "Picks the nodes of a dense field that lie nearest to concentric rings, then tunes amplitudes.",
    source="Liang et al. 2019",
    max_nodes=5000,
    history_label="Objective: sidelobe and drive",
)
def jssa(
    problem: Problem, settings: JssaSettings, rng: np.random.Generator, progress: ProgressCallback
) -> Outcome:
    """Select the nodes nearest to ideal concentric rings, then search their amplitudes x:

        minimise    alpha max |F(sidelobes)| / |F(target)| + (1 - alpha) sum x_k    (eq. 6a)
        subject to  0 <= x_k <= 1, and SNR >= a threshold                           (eqs. 6b, 6e)

    F is the pattern, and alpha is `sidelobe_share`. Liang et al. 2019, "JSSA: joint sidelobe
    suppression approach for collaborative beamforming in wireless sensor networks".

    Departures: by default the sum is a mean, since the sum outweighs the sidelobe term. The paper
    gives neither the rings nor the threshold, which here is `min_signal_db`. No node serves two
    ideal positions.
    """
    count = settings.count or max(problem.ports // 8, min(_PAPER_COUNT, ceil(problem.ports / 2)))
    if count > problem.ports:
        raise InputError(f"count: {count} is more than the {problem.ports} nodes switched on.")
    rings = ideal_rings(problem.positions, count, settings.rings, settings.radius)
    ports = nearest_nodes(problem.positions, rings.positions)

    chosen = OPTIMISERS[settings.optimizer]
    values: dict[str, Any] = {"generations": settings.generations}
    if settings.population is not None:
        values["population"] = settings.population
    if "control" in describe(chosen.settings_type):
        values["control"] = "amplitude"
    search_settings = chosen.settings_type(**values)
    search = Search(problem, search_settings, rng, progress, ports, JointObjective(settings))
    if settings.generations:
        chosen.run(search, search_settings)

    outcome, amplitudes = search.outcome(), search.answer.genes[0]
    notes = [f"{count} of {problem.ports} nodes were selected on {len(rings.radii)} rings."]
    if settings.generations:
        notes.append(
            f"{settings.optimizer} scored {search.evaluations:,} patterns. Before scaling, the "
            f"amplitudes sum to {amplitudes.sum():.2f} and the largest is {amplitudes.max():.2f}."
        )
    wavelength_m = problem.design.wavelength_m
    details = {
        "ideal_positions_m": rings.positions * wavelength_m,
        "ring_centre_m": rings.centre * wavelength_m,
        "ring_radii_m": rings.radii * wavelength_m,
    }
    return replace(outcome, notes=tuple(notes), details=details)


def ideal_rings(
    candidates: FloatArray, count: int, rings: int | None = None, radius: float | None = None
) -> IdealRings:
    """Evenly spaced rings in the candidates' plane, with nodes in proportion to their radii.

    Ring m of M has the radius R m / M. By default M solves count = pi M (M + 1), and R = 0.4 count
    / (pi (M + 1)), which puts the nodes 0.4 apart. R then grows until it encloses twice `count`
    candidates, but never past the farthest. Lengths are in wavelengths.
    """
    centre = candidates.mean(axis=0)
    # Ring m has room for 2 pi m nodes as far apart as the rings are.
    rings = min(rings or max(round(np.sqrt(count / np.pi + 0.25) - 0.5), 1), count)
    if radius is None:
        distances = np.sort(np.linalg.norm(candidates - centre, axis=1))
        with_a_choice = distances[min(2 * count, len(distances)) - 1]
        evenly_spaced = _ARC_WAVELENGTHS * count / (np.pi * (rings + 1))
        radius = float(np.clip(evenly_spaced, with_a_choice, distances[-1]))
    steps = np.arange(1, rings + 1)
    shares = np.round((count - rings) * np.cumsum(steps) / steps.sum()).astype(int)
    sizes = 1 + np.diff(shares, prepend=0)
    radii = radius * steps / rings
    turns = np.concatenate([2 * np.pi * np.arange(size) / size for size in sizes])
    first, second = _plane_of(candidates)
    headings = np.outer(np.cos(turns), first) + np.outer(np.sin(turns), second)
    return IdealRings(centre, radii, centre + np.repeat(radii, sizes)[:, None] * headings)


def nearest_nodes(candidates: FloatArray, ideal: FloatArray) -> IndexArray:
    """A different node for each ideal position, with the least total squared distance."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    return np.sort(linear_sum_assignment(cdist(ideal, candidates, "sqeuclidean"))[1])


def _plane_of(positions: FloatArray) -> tuple[FloatArray, FloatArray]:
    form = form_of(positions)
    if form.normal is not None and abs(form.normal[2]) < 0.999:
        return tangents(form.normal)
    if form.axis is not None and abs(form.axis[2]) > 0.04:
        return form.axis, tangents(form.axis)[0]
    return np.eye(3)[0], np.eye(3)[1]
