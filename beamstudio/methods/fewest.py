"""The fewest nodes that meet a sidelobe level."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.common_settings import with_main_lobe
from beamstudio.methods.shared.convex.constraints import Constraint, LobesOf, NormBounds
from beamstudio.methods.shared.convex.convex_problem import ConvexProblem, solving_seconds
from beamstudio.methods.shared.convex.lowest_level import hides_a_lobe, lowest_sidelobes
from beamstudio.methods.shared.convex.meeting_a_level import ROUNDING_DB, LevelGoal
from beamstudio.methods.shared.convex.sure_offer import with_a_sure_offer
from beamstudio.methods.shared.convex.weight_limits import WeightLimits, WeightLimitSettings
from beamstudio.methods.shared.convex.weight_space import WeightSpace, real_parts
from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, ProgressCallback, silent
from beamstudio.model.settings import setting
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.measure import peak_sidelobe_db
from beamstudio.pattern.own_lobe import beyond_first_minima
from beamstudio.pattern.problem import Problem

_REWEIGHTINGS = 25
_NEGLIGIBLE = 0.01
_REMOVALS_TRIED = 4


@dataclass(frozen=True)
class FewestSettings(WeightLimitSettings):
    sidelobe_db: float = setting(
        -20.0,
        "The peak sidelobe level to meet; by default, the design's. The floors apply to the kept "
        "nodes alone.",
        label="Sidelobe level",
        unit="dB",
        minimum=-120,
        maximum=0,
        takes_level=True,
    )
    exchanges: int = setting(
        10,
        "Failed attempts to remove one more node by exchanging others, before giving up.",
        minimum=0,
        maximum=10_000,
        advanced=True,
    )


class _WeightedNorm(Constraint):
    """The objective sqrt(sum (p_k |w_k|)^2), where p is `penalties`."""

    name = "few nodes"

    def __init__(self, space: WeightSpace, penalties: FloatArray) -> None:
        self._penalties = penalties
        rows = (penalties[:, None] * space.basis)[None], (penalties * space.origin)[None]
        self._norm_bounds = NormBounds(*real_parts(*rows), 1.0)

    def norm_bounds(self) -> list[NormBounds]:
        return [self._norm_bounds]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        return float(np.linalg.norm(self._penalties * weights))


class _NodeSearch:
    """Keeps the smallest set of ports so far that meets the level, with its weights."""

    def __init__(
        self, problem: Problem, settings: FewestSettings, progress: ProgressCallback
    ) -> None:
        self._problem, self._progress = problem, progress
        self._weight_limits, self._level_db = settings.weight_limits, settings.sidelobe_db
        self.kept = np.arange(problem.ports)
        self.weights = np.zeros(problem.ports, complex)
        self.history: list[float] = []
        self.fraction = 0.0

    def meets(self, ports: IndexArray) -> bool:
        """Whether these ports can meet the level. They are kept if no smaller set is known."""
        self._report()
        try:
            part = self._problem.restricted(ports)
            convex = ConvexProblem(part, self._weight_limits, with_bound=False)
        except InputError:
            return False
        level = 10 ** (self._level_db / 20)
        optimum = convex.attempt(
            convex.outside(), convex.constraints, enough=level, give_up_above=level
        )
        if optimum is None or optimum.value > level:
            return False
        if not _has_level(part, optimum.weights, self._level_db):
            return False
        if len(ports) <= len(self.kept):
            self.kept, self.weights = ports, np.zeros_like(self.weights)
            self.weights[ports] = optimum.weights
        return True

    def ranked(self, ports: IndexArray, penalties: FloatArray) -> IndexArray:
        """The ports that reweighting leaves, strongest first."""
        needed = len(self.kept)
        convex, amplitudes = None, np.ones(len(ports))
        for _ in range(_REWEIGHTINGS):
            self._report()
            if convex is None:
                convex = ConvexProblem(
                    self._problem.restricted(ports),
                    self._limits_among(needed, len(ports)),
                    with_bound=False,
                )
                constraints = [*convex.constraints, convex.outside(self._level_db - 0.05)]
            optimum = convex.attempt(_WeightedNorm(convex.space, penalties), constraints, rounds=1)
            if optimum is None:
                break
            before, amplitudes = amplitudes, np.abs(optimum.weights) / np.abs(optimum.weights).max()
            penalties = 1 / (amplitudes + _NEGLIGIBLE)
            significant = amplitudes > _NEGLIGIBLE / 3
            if np.abs(amplitudes - before).max() < 0.005:
                break
            if significant.mean() < 0.85:
                ports, penalties, amplitudes = (
                    ports[significant],
                    penalties[significant],
                    amplitudes[significant],
                )
                needed, convex = min(needed, len(ports)), None
        return ports[np.argsort(-amplitudes)]

    def shorten(self, ranking: IndexArray) -> None:
        """Bisect for the fewest ports, from the top of the ranking, that meet the level."""
        too_few, enough = 0, min(len(ranking) + 1, len(self.kept))
        while enough - too_few > 1:
            count = max((too_few + enough) // 2, enough - 1 - len(ranking) // 8)
            if self.meets(np.sort(ranking[:count])):
                enough = count
            else:
                too_few = count

    def remove_weakest(self) -> None:
        while len(self.kept) > 1:
            weakest = np.argsort(np.abs(self.weights[self.kept]))[:_REMOVALS_TRIED]
            if not any(self.meets(np.delete(self.kept, index)) for index in weakest):
                return

    def _limits_among(self, needed: int, present: int) -> WeightLimits:
        """The floors for `present` ports, if only `needed` of them will be driven.

        The taper efficiency falls by needed / present, and the main lobe's power by its square.
        """
        share_db = 10 * np.log10(needed / present)
        efficiency, main_lobe = (
            self._weight_limits.min_efficiency_db,
            self._weight_limits.min_main_lobe_db,
        )
        return replace(
            self._weight_limits,
            min_efficiency_db=None if efficiency is None else efficiency + share_db,
            min_main_lobe_db=None if main_lobe is None else main_lobe + 2 * share_db,
        )

    def _report(self) -> None:
        self.history.append(len(self.kept))
        best = self.weights if self.weights.any() else None
        text = f"{len(self.kept)} nodes"
        self._progress(
            Progress(self.fraction, text, best, np.array(self.history, float), self._problem.design)
        )


@method(
    "fewest",
    "Fewest nodes",
    Group.FEWER_NODES,
    "Finds how few of the nodes can meet a sidelobe level, and their optimal weights.",
    max_nodes=300,
    history_label="Nodes",
)
def fewest(
    problem: Problem, settings: FewestSettings, rng: np.random.Generator, progress: ProgressCallback
) -> Outcome:
    """Drive most weights to zero by repeating, under the constraints of `optimal`:

        minimise  sum (p_k |w_k|)^2,  then set  p_k = 1 / (|w_k| / max |w| + 0.01)

    w_k is the weight of port k and p_k its penalty. The level is held at `sidelobe_db` outside the
    design's main lobe or, if that is too narrow for it, outside that of the most gain.
    Nodes are then removed, and exchanged, while the exact optimum of the rest meets that level.

    The reweighting is that of Candès, Wakin and Boyd 2008, "Enhancing sparsity by reweighted l1
    minimization". They minimise sum p_k |w_k|; a sum of squares needs only one cone.
    """
    return with_a_sure_offer(partial(_solve, rng), problem, settings, progress)


def _solve(
    rng: np.random.Generator, problem: Problem, settings: FewestSettings, progress: ProgressCallback
) -> Outcome:
    # Most sets that are tried are far smaller than the whole.
    solves = _REWEIGHTINGS + 2 * settings.exchanges
    check_time(solves * solving_seconds(problem), problem.region, "fewer nodes or exchanges")
    problem = with_main_lobe(problem, settings.main_lobe_deg)
    search, all_ports = _NodeSearch(problem, settings, progress), np.arange(problem.ports)
    notes = []
    if not search.meets(all_ports):
        problem, search = _with_a_wider_lobe(problem, settings, progress)
        notes.append("The main lobe is as wide as that of the most gain at this level.")
    search.shorten(search.ranked(all_ports, np.ones(problem.ports)))
    search.remove_weakest()
    failures = 0
    while failures < settings.exchanges and 1 < len(search.kept) < problem.ports:
        search.fraction = max(search.fraction, (failures + 1) / (settings.exchanges + 1))
        count, unused = len(search.kept), np.setdiff1d(all_ports, search.kept)
        candidates = rng.choice(unused, min(len(unused), count), replace=False)
        ports = np.sort(np.concatenate([search.kept, candidates]))
        search.shorten(search.ranked(ports, rng.uniform(1, 3, len(ports))))
        if len(search.kept) < count:
            search.remove_weakest()
        failures = 0 if len(search.kept) < count else failures + 1

    weights = search.weights.copy()
    part = problem.restricted(search.kept)
    best = lowest_sidelobes(part, settings.weight_limits, silent)
    if _has_level(part, best.weights, settings.sidelobe_db):
        weights[search.kept] = best.weights
    note = f"{len(search.kept)} of {problem.ports} nodes meet the level. A smaller set may exist."
    history = np.array(search.history, float)
    return Outcome(weights, history, notes=(note, *notes), design=problem.design)


def _with_a_wider_lobe(
    problem: Problem, settings: FewestSettings, progress: ProgressCallback
) -> tuple[Problem, _NodeSearch]:
    """A search in the main lobe of the most gain, which it starts from, or else a refusal."""
    limits, level_db = settings.weight_limits, settings.sidelobe_db
    if problem.beam.specification.shape is not None:
        convex = ConvexProblem(problem, limits)
        raise convex.infeasibility_error([*convex.constraints, convex.outside(level_db)])
    limit = problem.main_lobe if problem.beam.sets_main_lobe else None
    weights = LevelGoal(problem, limits, level_db, silent, limit).most_field(peak_limited=False)[0]
    problem = beyond_first_minima(problem, weights)
    search = _NodeSearch(problem, settings, progress)
    search.weights = weights
    return problem, search


def _has_level(problem: Problem, weights: ComplexArray, level_db: float) -> bool:
    """Whether no sidelobe, and no ledge in the main lobe, is above the level."""
    sidelobe_db = peak_sidelobe_db(problem.lobes(weights, thorough=True))
    if sidelobe_db is not None and sidelobe_db > level_db + ROUNDING_DB:
        return False
    return not hides_a_lobe(problem, weights, 10 ** (level_db / 20))
