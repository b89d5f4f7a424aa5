"""What an algorithm works with: scoring, ranking, the best so far, progress and the result."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from beamstudio.methods.population.shared.members import Members, pareto_front, stochastic_ranking
from beamstudio.methods.population.shared.pareto import Front
from beamstudio.methods.population.shared.sampled_pattern import (
    MemberLevels,
    SampledPattern,
    scoring_seconds,
)
from beamstudio.methods.registry import Outcome
from beamstudio.methods.shared.common_settings import target_setting
from beamstudio.model.errors import InputError
from beamstudio.model.progress import Progress, ProgressCallback
from beamstudio.model.settings import Checked, setting
from beamstudio.model.value import BoolArray, ComplexArray, FloatArray, IndexArray
from beamstudio.pattern.limits import check_time
from beamstudio.pattern.measure import peak_sidelobe_db
from beamstudio.pattern.problem import Problem
from beamstudio.pattern.region import Cut

_NO_GAIN = 1e-5
_SAMPLING_TOLERANCE = 10 ** (1 / 20)
_MOST_EARLIER_BESTS = 1000
_RECHECKED = 16
_MAX_GENES = 1_000_000


def population_setting(default: int | None, more_help: str = "") -> Any:
    return setting(default, f"Candidates in each generation{more_help}.", minimum=4, maximum=2000)


@dataclass(frozen=True)
class SearchSettings(Checked):
    population: int = population_setting(30)
    generations: int = setting(200, "Generations to breed.", minimum=0, maximum=1_000_000)
    widening: float | None = setting(
        None,
        "How many times wider than the uniform beam the main lobe may grow; 1 minimises the "
        "outside level (auto: 2, or 1 if the design sets the main lobe's width).",
        minimum=1,
        maximum=20,
    )
    target_db: float | None = target_setting(advanced=True)


class Objective:
    """The peak sidelobe as a field ratio, with no constraint.

    Jayaprakasam, Rahim and Leow 2013, eq. 6, before it is turned into dB.
    """

    def cost(self, levels: MemberLevels, amplitudes: FloatArray) -> FloatArray:
        return levels.sidelobe

    def violation(self, levels: MemberLevels) -> FloatArray | float:
        return 0.0

    def displayed(self, cost: FloatArray) -> FloatArray:
        return 20 * np.log10(cost)


class Search:
    """One run of an algorithm over the amplitudes of some `ports`, by default all.

    A member with twice as many genes as there are ports has their phases too, with 0.5 for the
    steering phase. An algorithm with a Pareto front sets `within_db` or `second_cost` before it
    scores anything, and calls `keep_front` at its end.
    """

    def __init__(
        self,
        problem: Problem,
        settings: SearchSettings,
        rng: np.random.Generator,
        progress: ProgressCallback,
        ports: IndexArray | None = None,
        objective: Objective | None = None,
    ) -> None:
        progress(Progress(0.0, "Sampling the manifold"))
        self.problem, self.rng = problem, rng
        self.ports = np.arange(problem.ports) if ports is None else ports
        if settings.population * len(self.ports) > _MAX_GENES:
            raise InputError(
                f"population: with {len(self.ports):,} nodes it can be at most "
                f"{_MAX_GENES // len(self.ports):,}."
            )
        each = scoring_seconds(problem.manifold.select(self.ports), problem.region)
        members = settings.population * (settings.generations + 1)
        check_time(members * each, problem.region, "fewer generations, or a smaller population")
        self.pattern = SampledPattern(problem, self.ports, settings.widening)
        self.shape = (settings.population, len(self.ports))
        self.within_db: float | None = None
        self.second_cost: Callable[[FloatArray | ComplexArray], FloatArray] | None = None
        self.evaluations = 0
        self.stalled_for = 0
        self._settings, self._progress = settings, progress
        self._objective = objective or Objective()
        self._uniform = self._score(np.ones((1, len(self.ports))))
        self._best: Members | None = None
        self._earlier_bests: deque[Members] = deque(maxlen=_MOST_EARLIER_BESTS)
        self._history = np.empty(settings.generations + 1)
        self._done = 0
        self._front: Front | None = None
        self._picked: Members | None = None
        self._notes: list[str] = []

    @property
    def best(self) -> Members:
        """The best member scored so far."""
        return self._uniform if self._best is None else self._best

    @property
    def answer(self) -> Members:
        """The member whose weights are returned: never one worse than uniform amplitudes."""
        if self._picked is not None:
            return self._picked
        best, uniform = self.best, self._uniform
        gained = not best.violation[0] and best.cost[0] < uniform.cost[0] * (1 - _NO_GAIN)
        return best if gained else uniform

    def random_members(self, count: int | None = None) -> Members:
        """Members drawn evenly from the whole range."""
        return self.evaluate(self.rng.random((count or self.shape[0], self.shape[1])))

    def evaluate(self, genes: FloatArray) -> Members:
        """Bring genes back into range, and score them."""
        members = self._score(genes.clip(0, 1))
        self.evaluations += len(members)
        leader = members.best()
        if self._best is None or leader.beats(self._best):
            self._best, self.stalled_for = leader, 0
            self._earlier_bests.append(leader)
        return members

    def ranking(self, members: Members) -> IndexArray:
        """Best first."""
        return stochastic_ranking(members, self.rng)

    def keep_better(self, held: Members, trials: Members) -> BoolArray:
        """Replace each held member by its trial if that ranks higher, and say where."""
        if held.violation.any() or trials.violation.any():
            places = np.argsort(self.ranking(held + trials))
            better = places[len(held) :] < places[: len(held)]
        else:
            better = trials.cost < held.cost
        held[better] = trials[better]
        return better

    def generations(self) -> Iterator[int]:
        """Count the generations from 0, reporting after each, until the last or the target."""
        total = self._settings.generations
        for generation in range(total + 1):
            answer = self.answer
            self._history[generation] = self._objective.displayed(answer.cost[0])
            self._done = generation + 1
            weights, history = self.weights(answer)[0], self._history[: self._done]
            text = f"Generation {generation}"
            self._progress(Progress(generation / max(total, 1), text, weights, history))
            if generation == total or self._reached_target(weights):
                return
            self.stalled_for += 1
            yield generation

    def weights(self, members: Members) -> ComplexArray:
        """The members' weights for all of the problem's ports."""
        weights = np.zeros((len(members), self.problem.ports), complex)
        weights[:, self.ports] = self._drives(members.genes) * self.pattern.steering
        return weights

    def keep_front(self, members: Members, second_name: str, sign: float, pick: int) -> None:
        """Keep the last generation's front, and answer with its point number `pick`.

        `sign` is -1 if the second cost is minus the figure to show, as for directivity.
        """
        driven = np.flatnonzero(self.weights(members).any(axis=1))
        members = members[driven] if len(driven) else self._uniform
        points = np.column_stack(
            [self._objective.displayed(members.cost), sign * members.second_cost]
        )
        front = pareto_front(members)
        weights = np.array([self.problem.to_nodes(row) for row in self.weights(members[front])])
        self._front = Front(second_name, points[front], weights, points)
        point = min(pick, len(front))
        if point > 1 or self.answer is not self._uniform:
            self._picked = members[front[point - 1 : point]]
            self._notes.append(f"This is point {point} of {len(front)} on the Pareto front.")

    def outcome(self) -> Outcome:
        self._check_answer()
        weights, history = self.weights(self.answer)[0], self._history[: self._done]
        notes = [f"{self.evaluations:,} patterns were scored.", *self._notes]
        if self.answer is self._uniform:
            notes.append("None of them was better than uniform amplitudes, so those are kept.")
        warnings = []
        if self._settings.target_db is not None and not self._meets_target(weights):
            warnings.append(
                f"The search did not reach {self._settings.target_db:g} dB in "
                f"{self._done - 1} generations."
            )
        details = {} if self._front is None else self._front.details()
        return Outcome(
            weights, history, warnings=tuple(warnings), notes=tuple(notes), details=details
        )

    def _check_answer(self) -> None:
        """A small 3D array's main lobe can have a second local maximum, which samples may miss."""
        if isinstance(self.problem.region, Cut) or self.answer is self._uniform:
            return
        if self._exact_cost(self.answer) <= _SAMPLING_TOLERANCE * self.answer.cost[0]:
            return
        allowed = [member for member in self._earlier_bests if not member.violation[0]]
        stride = 1 + len(allowed) // _RECHECKED
        candidates = [self.answer, self._uniform, *allowed[::-stride]]
        best = min(candidates, key=self._exact_cost)
        self._notes.append("The samples missed a lobe, so the convergence curve ends too low.")
        if best is not candidates[0]:
            self._picked = best
            self._notes = [self._notes[-1], "These are earlier weights that measure better."]

    def _exact_cost(self, member: Members) -> float:
        levels = self.pattern.levels(self._drives(member.genes))
        exact_db = peak_sidelobe_db(self.problem.lobes(self.weights(member)[0], thorough=True))
        if exact_db is not None:
            levels = replace(levels, sidelobe=np.maximum(levels.sidelobe, 10 ** (exact_db / 20)))
        return float(self._objective.cost(levels, member.genes[:, : len(self.ports)])[0])

    def _drives(self, genes: FloatArray) -> FloatArray | ComplexArray:
        """Amplitudes g, times exp(j 2 pi (h - 0.5)) where there are phase genes h."""
        amplitudes, phases = genes[:, : len(self.ports)], genes[:, len(self.ports) :]
        return amplitudes * np.exp(2j * np.pi * (phases - 0.5)) if phases.size else amplitudes

    def _score(self, genes: FloatArray) -> Members:
        drives = self._drives(genes)
        levels = self.pattern.levels(drives, self.within_db)
        scores = np.empty((len(genes), 3))
        scores[:, 0] = self._objective.cost(levels, genes[:, : len(self.ports)])
        scores[:, 1] = self._objective.violation(levels)
        scores[:, 2] = (
            levels.sidelobe_count if self.second_cost is None else self.second_cost(drives)
        )
        return Members(genes, scores)

    def _reached_target(self, weights: ComplexArray) -> bool:
        target_db, history = self._settings.target_db, self._history[: self._done]
        if target_db is None or history[-1] > target_db:
            return False
        already_measured = len(history) > 1 and history[-1] == history[-2]
        return not already_measured and self._meets_target(weights)

    def _meets_target(self, weights: ComplexArray) -> bool:
        """By the exact measurement, since the samples may miss the top of a lobe."""
        level_db = peak_sidelobe_db(self.problem.lobes(weights))
        return level_db is None or level_db <= (self._settings.target_db or 0.0)
