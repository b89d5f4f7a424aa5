"""Dawood, Hussein, Gemeay and Attia 2018: make a pattern with fewer nodes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain
from math import ceil
from typing import Literal

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.fitting.outline import Outline
from beamstudio.methods.shared.fitting.pattern_fit import (
    Fit,
    fit_directions,
    fit_error_db,
    samples_setting,
)
from beamstudio.methods.shared.fitting.spacing import Spacing
from beamstudio.methods.shared.fitting.subsets import EvenSubset, FreeSubset
from beamstudio.methods.shared.fitting.wanted_patterns import (
    full_pattern,
    pattern_of_run,
    shaped_pattern,
    unit_steering,
)
from beamstudio.model.design import Design, uncoupled
from beamstudio.model.errors import InputError
from beamstudio.model.layout import Layout
from beamstudio.model.progress import Progress, ProgressCallback, checkpoint, chunks, silent
from beamstudio.model.settings import Checked, setting
from beamstudio.model.specification import Shape
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.measure import level_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.validity import elements_touch

_MAX_NODES = 1500
_ENOUGH_DB = -40.0
_IMITATIONS = ("full", "run")
_SHAPE_REGULARIZATION = 0.001
_COUPLED_REGULARIZATION = 0.01
_SECONDS_PER_TERM = 5e-10
_MOST_REDRAWS = 1000


@dataclass(frozen=True)
class ReduceSettings(Checked):
    count: int | None = setting(
        None,
        f"Nodes to keep (auto: half, or fewer if they already fit to {_ENOUGH_DB:g} dB).",
        minimum=1,
        maximum=_MAX_NODES,
    )
    selection: Literal["best", "sequential", "random", "relocate"] = setting(
        "best",
        "Which nodes: the best found by adding and swapping, the first in the table, the best of "
        "some random sets, or the best of some sets of new places.",
    )
    trials: int = setting(
        1000,
        "Random sets to try.",
        minimum=1,
        maximum=1_000_000,
        only_if={"selection": ("random", "relocate")},
    )
    feeding: Literal["non-uniform", "uniform"] = setting(
        "non-uniform", "Fitted complex weights, or equal amplitudes with steering phases."
    )
    regularization: float | None = setting(
        None,
        "Trades fit for buildable weights. It is the mean squared relative error of a weight "
        "that the fit should survive: 0.01 is about 6° of phase "
        f"(auto: 0; {_SHAPE_REGULARIZATION:g} for a shaped beam; {_COUPLED_REGULARIZATION:g} for "
        "coupled nodes at new places).",
        label="Regularisation",
        minimum=0,
        maximum=100,
        only_if={"feeding": ("non-uniform",)},
    )
    wanted: Literal["auto", "full", "run", "shape", "flat-top", "cosecant-squared"] = setting(
        "auto",
        "The pattern to make: the full array's, the selected run's, the design's shaped beam, or "
        "a shape set here (auto: the design's shape if it has one, else the full array's).",
        label="Wanted pattern",
        aliases={"reference": "run", "table": "shape", "csc2": "cosecant-squared"},
    )
    width_deg: float = setting(
        40.0,
        "Full width of the flat top, or how far past the target the cosecant reaches.",
        unit="deg",
        minimum=0.01,
        maximum=180,
        only_if={"wanted": ("flat-top", "cosecant-squared")},
    )
    knee_deg: float = setting(
        10.0,
        "The level past the target falls as csc²(knee + offset).",
        unit="deg",
        minimum=0.1,
        maximum=89,
        only_if={"wanted": ("cosecant-squared",)},
    )
    samples: int | None = samples_setting(advanced=True)


@method(
    "reduce",
    "Node reduction",
    Group.FEWER_NODES,
    "Makes the full array's beam, another run's or a shaped one with a chosen number of nodes.",
    source="Dawood, Hussein, Gemeay and Attia 2018",
    max_nodes=_MAX_NODES,
    live_nodes=32,
    uses_reference=lambda settings: settings.wanted == "run",
    history_label="Fit error (dB)",
)
def reduce(
    problem: Problem, settings: ReduceSettings, rng: np.random.Generator, progress: ProgressCallback
) -> Outcome:
    """Choose M nodes, and the weights w with which they best fit a wanted pattern d:

        A w = d, solved in the least-squares sense          (eqs. 9 and 13)
        error = mean |A w - d|^2                            (eq. 14)

    A is the chosen nodes' field, (samples, M), and d peaks at 1. The nodes are the first M (eq.
    10), a random M (eq. 11), or M at new places (eq. 12). Dawood, Hussein, Gemeay and Attia 2018,
    "A new synthesis algorithm for minimization of coplanar distributed antenna arrays in WSNs".

    Departures: the default selection, `best`, and the regularisation are not in the paper. New
    places lie within the layout's convex hull, where the paper has a disk.
    """
    relocating = settings.selection == "relocate"
    if not relocating and (settings.count or 0) > problem.ports:
        raise InputError(
            f"count: {settings.count} is more than the {problem.ports} nodes switched on."
        )
    progress(Progress(0.0, "Sampling the manifold"))
    directions = fit_directions(problem, settings.samples)
    _check_trials(problem, settings, len(directions))
    settings = _resolved(problem, settings)
    wanted, what = _wanted(problem, settings, directions)
    reduction = _Reduction(problem, settings, directions, wanted, progress)
    count = settings.count or reduction.enough()
    if relocating:
        outcome = _relocate(reduction, count, rng)
    elif settings.selection == "best":
        outcome = reduction.best(count)
    elif settings.selection == "random":
        outcome = reduction.best_of_random(count, rng)
    else:
        outcome = reduction.outcome(np.arange(count))
    if relocating:
        notes = [f"{count} new nodes replace {problem.ports}, to make {what}."]
    else:
        notes = [f"{count} nodes were kept of {problem.ports}, to make {what}."]
    if count < problem.ports and not relocating:
        share_db = 10 * np.log10(problem.ports / count)
        notes.append(
            "The taper efficiency counts every node; among those kept it is "
            f"{share_db:.1f} dB higher."
        )
    if settings.wanted not in _IMITATIONS:
        notes.append("Judge it by the fit error: the other metrics take its ripples for lobes.")
    return replace(outcome, notes=tuple(notes))


def _check_trials(problem: Problem, settings: ReduceSettings, samples: int) -> None:
    """Each set costs one QR factorisation, of the samples if its places are new."""
    if settings.selection in ("random", "relocate"):
        count = settings.count or ceil(problem.ports / 2)
        rows = samples if settings.selection == "relocate" else problem.ports
        each = _SECONDS_PER_TERM * rows * count * (count + 40)
        check_time(settings.trials * each, problem.region, "fewer trials, or a smaller count")


def _resolved(problem: Problem, settings: ReduceSettings) -> ReduceSettings:
    """With the automatic pattern and regularisation chosen."""
    if settings.wanted == "auto":
        settings = replace(settings, wanted="shape" if problem.design.demands.shape else "full")
    if settings.feeding == "uniform":
        return replace(settings, regularization=0.0)
    # The best of many sets of places is often a superdirective one, whose power is reflected.
    coupled_anew = settings.selection == "relocate" and problem.design.coupling != "none"
    if settings.regularization is None and coupled_anew:
        return replace(settings, regularization=_COUPLED_REGULARIZATION)
    # No array makes a shape's sharp edges, and a free fit chases them with enormous weights.
    if settings.regularization is None and settings.wanted not in _IMITATIONS:
        return replace(settings, regularization=_SHAPE_REGULARIZATION)
    return settings


def _wanted(
    problem: Problem, settings: ReduceSettings, directions: FloatArray
) -> tuple[ComplexArray, str]:
    """The pattern, and what to call it."""
    kind, reference, shape = settings.wanted, problem.reference, problem.design.demands.shape
    if kind == "full":
        return full_pattern(problem, directions), "the full array's uniform beam"
    if kind == "run":
        if reference is None:
            raise InputError("wanted: there is no run to imitate. Make or select one first.")
        return pattern_of_run(problem, reference, directions), f"the pattern of '{reference.name}'"
    if kind == "flat-top":
        shape = Shape(kind, -settings.width_deg / 2, settings.width_deg / 2)
    elif kind == "cosecant-squared":
        shape = Shape(kind, -settings.knee_deg / 2, settings.width_deg, knee_deg=settings.knee_deg)
    if shape is None:
        raise InputError(
            "wanted: the design has no shaped beam. Add one, or choose another pattern."
        )
    return shaped_pattern(problem, shape, directions), f"a shaped beam ({shape.kind})"


class _Reduction:
    """Fits of the wanted pattern by subsets of one problem's ports."""

    def __init__(
        self,
        problem: Problem,
        settings: ReduceSettings,
        directions: FloatArray,
        wanted: ComplexArray,
        progress: ProgressCallback,
    ) -> None:
        self.problem, self.settings, self.progress = problem, settings, progress
        self.directions, self.wanted = directions, wanted
        self._response = problem.manifold.response(directions)
        even = settings.feeding == "uniform"
        self._fit = Fit(self._response, wanted, settings.regularization or 0.0, progress)
        self._even = EvenSubset(self._fit, unit_steering(problem)) if even else None

    def enough(self) -> int:
        """Half of the ports, or fewer if those already fit well."""
        half = ceil(self.problem.ports / 2)
        if self._even is not None:
            return half
        subset = FreeSubset(self._fit)
        for _ in subset.grow(half):
            self.progress(Progress(0.0, f"Counting the nodes needed: {len(subset.ports)}"))
            if subset.error < 10 ** (_ENOUGH_DB / 10):
                break
        return len(subset.ports)

    def errors(self, subsets: IndexArray) -> FloatArray:
        if self._even is None:
            return self._fit.errors(subsets)
        return self._even.errors(subsets)

    def weights(self, ports: IndexArray) -> ComplexArray:
        if self._even is None:
            return self._fit.weights(ports)
        self._even.ports = ports
        return self._even.weights()

    def outcome(self, ports: IndexArray, errors: FloatArray | None = None) -> Outcome:
        weights = self.weights(ports)
        history = np.zeros(0) if errors is None else level_db(errors)
        return Outcome(weights, history, fit_error_db(self._response @ weights, self.wanted))

    def best(self, count: int) -> Outcome:
        """Add the port that lowers the error most, until `count`; then swap while that helps."""
        subset = FreeSubset(self._fit) if self._even is None else self._even
        errors: list[float] = []
        for _ in chain(subset.grow(count), subset.swap()):
            errors.append(subset.error)
            steps = len(errors)
            text = f"Node {steps}" if steps <= count else f"Swap {steps - count}"
            history = level_db(np.array(errors))
            self.progress(Progress(steps / (steps + count), text, subset.weights(), history))
        return self.outcome(subset.ports, np.array(errors))

    def best_of_random(self, count: int, rng: np.random.Generator) -> Outcome:
        """The best of `trials` random sets of `count` ports, which stay where they are.

        Dawood et al. 2018, eq. 11, with the error of eq. 14.
        """
        trials, ports = self.settings.trials, self.problem.ports
        errors, least = np.empty(trials), np.inf
        for batch in chunks(trials, ports * (count + 8) ** 2, 10_000_000):
            orders = np.tile(np.arange(ports), (len(errors[batch]), 1))
            subsets = rng.permuted(orders, axis=1)[:, :count]
            found = self.errors(subsets)
            errors[batch] = np.minimum.accumulate(np.minimum(found, least))
            if found.min() < least:
                least, best = found.min(), subsets[np.argmin(found)]
                weights = self.weights(best)
            history = level_db(errors[: batch.stop])
            self.progress(Progress(len(history) / trials, f"Set {len(history)}", weights, history))
        return self.outcome(best, errors)


def _relocate(original: _Reduction, count: int, rng: np.random.Generator) -> Outcome:
    """The best of `trials` sets of `count` new places (Dawood et al. 2018, eq. 12).

    Sets are compared without coupling, which would need a solution for each. The old nodes stay in
    the layout, switched off, so a new wire must touch neither them nor another new one. Coupled
    wires also keep their `Spacing`, since the comparison cannot see what closer ones would lose.
    """
    problem, settings = original.problem, original.settings
    design, all_ports = problem.design, np.arange(count)
    if design.coupling == "imported":
        raise InputError(
            "Imported patterns hold only for the nodes where they are, so these cannot be "
            "relocated. Choose another selection or another coupling."
        )
    outline = Outline(design.layout.positions_m[problem.rows])
    retired = replace(design, layout=design.layout.switched(problem.rows, False))
    # If the old wires touch already, no choice of new places can mend that.
    keep_apart = not elements_touch(retired)
    # A generator of its own, so that a redraw does not change the sets that follow.
    redraw_rng = rng.spawn(1)[0]

    coupled = design.coupling != "none"
    spacing = Spacing(design.layout.positions_m, design.wavelength_m) if coupled else None

    def fits(places: FloatArray) -> bool:
        spaced = spacing is None or spacing.allows(places)
        return spaced and not elements_touch(_with_nodes(retired, places))

    def fitted(changed: Design) -> _Reduction:
        new = problem.for_design(changed)
        return _Reduction(new, settings, original.directions, original.wanted, silent)

    def scored(places: FloatArray) -> tuple[_Reduction, float]:
        candidate = fitted(replace(uncoupled(design), layout=Layout(places)))
        return candidate, candidate.errors(all_ports[None])[0]

    history, least = np.empty(settings.trials), np.inf
    for trial in range(settings.trials):
        try:
            places = (
                spacing.scatter(outline, rng, count) if spacing else outline.scatter(rng, count)
            )
            candidate, error = scored(places)
            # Few sets are the best so far, and only those need the check.
            if error < least and keep_apart and not fits(places):
                places = _moved_apart(places[:0], places, fits, outline, redraw_rng)
                candidate, error = scored(places)
        except InputError:
            if trial == 0:
                raise
            error = np.inf  # no room in this set, but an earlier one had some
        if error < least:
            least, weights = error, candidate.weights(all_ports)
            best = _with_nodes(retired, places)
        history[trial] = level_db(np.array(least))
        done = trial + 1
        report = Progress(done / settings.trials, f"Set {done}", weights, history[:done], best)
        original.progress(report)
    return replace(fitted(best).outcome(all_ports), history=history, design=best)


def _with_nodes(design: Design, places: FloatArray) -> Design:
    return replace(design, layout=design.layout.extended(places))


def _moved_apart(
    settled: FloatArray,
    places: FloatArray,
    fits: Callable[[FloatArray], bool],
    outline: Outline,
    rng: np.random.Generator,
) -> FloatArray:
    """`settled` and then `places`, in metres, with each drawn again that the earlier ones crowd.

    Halving the set finds those few without a check for each.
    """
    checkpoint()
    if fits(together := np.vstack([settled, places])):
        return together
    if len(places) > 1:
        for half in np.array_split(places, 2):
            settled = _moved_apart(settled, half, fits, outline, rng)
        return settled
    for _ in range(_MOST_REDRAWS):
        checkpoint()
        if fits(together := np.vstack([settled, outline.scatter(rng, 1)])):
            return together
    raise InputError(
        "There is no room for the new dipoles among the old ones, which stay in the layout. "
        "Lower the count, turn the dipoles' axis, or choose another selection."
    )
