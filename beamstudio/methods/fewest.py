"""The fewest nodes that meet a sidelobe level.

Reweighting drives most weights to zero. It descends the log-sum penalty of Candès, Wakin and Boyd
2008, with norms in place of their sums. Nodes are then removed, and exchanged, for as long as the
exact optimum of the rest still meets the level.
"""

from dataclasses import dataclass, replace

import numpy as np

from beamstudio.methods.optimal import FreedomSettings, lowest_sidelobes, with_main_lobe
from beamstudio.methods.registry import Group, Outcome, method
from beamstudio.methods.shared.convex.constraints import Limits, LobesOf, Rule
from beamstudio.methods.shared.convex.convex_problem import Freedom, Request, solving_seconds
from beamstudio.methods.shared.convex.weight_space import Space, split
from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, ProgressCallback, silent
from beamstudio.model.settings import setting
from beamstudio.model.value import ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.problem import Problem

_REWEIGHTINGS = 25
_NEGLIGIBLE = 0.01
_REMOVALS_TRIED = 4


@dataclass(frozen=True)
class FewestSettings(FreedomSettings):
    sidelobe_db: float = setting(
        -20.0,
        "The outside level to meet. The floors count among the nodes that are kept.",
        label="Sidelobe level",
        unit="dB",
        minimum=-120,
        maximum=0,
    )
    exchanges: int = setting(
        10,
        "Fruitless attempts to shed one more node by exchanging others, before giving up.",
        minimum=0,
        maximum=10_000,
        advanced=True,
    )


class _WeightedNorm(Rule):
    name = "few nodes"

    def __init__(self, space: Space, penalties: FloatArray) -> None:
        self._penalties = penalties
        rows = (penalties[:, None] * space.basis)[None], (penalties * space.origin)[None]
        self._limits = Limits(*split(*rows), 1.0)

    def limits(self) -> list[Limits]:
        return [self._limits]

    def check(self, weights: ComplexArray, x: FloatArray, lobes: LobesOf, allowed: float) -> float:
        return float(np.linalg.norm(self._penalties * weights))

    def best(self, usage: float) -> str:
        return f"{usage:.3g}"


class _Search:
    """Keeps the smallest set of ports so far that meets the level, with its weights."""

    def __init__(
        self, problem: Problem, settings: FewestSettings, progress: ProgressCallback
    ) -> None:
        self._problem, self._progress = problem, progress
        self._freedom, self._level_db = settings.freedom, settings.sidelobe_db
        self.kept = np.arange(problem.ports)
        self.weights = np.zeros(problem.ports, complex)
        self.history: list[float] = []
        self.fraction = 0.0

    def meets(self, ports: IndexArray) -> bool:
        """Try a set, and keep it if it does."""
        self._report()
        try:
            request = Request(self._problem.restricted(ports), self._freedom)
        except InputError:
            return False
        level = 10 ** (self._level_db / 20)
        optimum = request.attempt(request.outside(), request.rules, enough=level, too_much=level)
        if optimum is None or optimum.usage > level:
            return False
        if len(ports) <= len(self.kept):
            self.kept, self.weights = ports, np.zeros_like(self.weights)
            self.weights[ports] = optimum.weights
        return True

    def ranked(self, ports: IndexArray, penalties: FloatArray) -> IndexArray:
        """The ports that reweighting leaves, strongest first."""
        needed = len(self.kept)
        request, strengths = None, np.ones(len(ports))
        for _ in range(_REWEIGHTINGS):
            self._report()
            if request is None:
                request = Request(self._problem.restricted(ports), self._among(needed, len(ports)))
                rules = [*request.rules, request.outside(self._level_db - 0.05)]
            optimum = request.attempt(_WeightedNorm(request.space, penalties), rules, rounds=1)
            if optimum is None:
                break
            before, strengths = strengths, np.abs(optimum.weights) / np.abs(optimum.weights).max()
            penalties = 1 / (strengths + _NEGLIGIBLE)
            alive = strengths > _NEGLIGIBLE / 3
            if np.abs(strengths - before).max() < 0.005:
                break
            if alive.mean() < 0.85:
                ports, penalties, strengths = ports[alive], penalties[alive], strengths[alive]
                needed, request = min(needed, len(ports)), None
        return ports[np.argsort(-strengths)]

    def shorten(self, ranking: IndexArray) -> None:
        """Bisect for the shortest start of a ranking that will do."""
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

    def _among(self, needed: int, present: int) -> Freedom:
        """Floors that will hold among the nodes kept are lower among all that are present."""
        share_db = 10 * np.log10(needed / present)
        efficiency, main_lobe = self._freedom.min_efficiency_db, self._freedom.min_main_lobe_db
        return replace(
            self._freedom,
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
    # Most sets that are tried are far smaller than the whole.
    solves = _REWEIGHTINGS + 2 * settings.exchanges
    check_time(solves * solving_seconds(problem), problem.region, "fewer nodes or exchanges")
    problem = with_main_lobe(problem, settings.main_lobe_deg)
    search, everyone = _Search(problem, settings, progress), np.arange(problem.ports)
    if not search.meets(everyone):
        request = Request(problem, settings.freedom)
        raise request.blame([*request.rules, request.outside(settings.sidelobe_db)])
    search.shorten(search.ranked(everyone, np.ones(problem.ports)))
    search.remove_weakest()
    failures = 0
    while failures < settings.exchanges and 1 < len(search.kept) < problem.ports:
        search.fraction = max(search.fraction, (failures + 1) / (settings.exchanges + 1))
        count, idle = len(search.kept), np.setdiff1d(everyone, search.kept)
        guests = rng.choice(idle, min(len(idle), count), replace=False)
        ports = np.sort(np.concatenate([search.kept, guests]))
        search.shorten(search.ranked(ports, rng.uniform(1, 3, len(ports))))
        if len(search.kept) < count:
            search.remove_weakest()
        failures = 0 if len(search.kept) < count else failures + 1

    weights = search.weights.copy()
    best = lowest_sidelobes(problem.restricted(search.kept), settings.freedom, silent)
    if len(best.history) and best.history[-1] <= settings.sidelobe_db:
        weights[search.kept] = best.weights
    note = f"{len(search.kept)} of {problem.ports} nodes meet the level. A smaller set may exist."
    return Outcome(weights, np.array(search.history, float), notes=(note,), design=problem.design)
