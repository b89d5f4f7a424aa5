"""A scored population, and the ways of ordering one."""

from dataclasses import dataclass

import numpy as np

from beamstudio.model.progress import checkpoint
from beamstudio.model.value import BoolArray, FloatArray, IndexArray

_OBJECTIVE_CHANCE = 0.45


@dataclass(frozen=True, eq=False)
class Members:
    """`genes` is (members, genes), from 0 to 1. `scores` has the three columns named below."""

    genes: FloatArray
    scores: FloatArray

    @property
    def cost(self) -> FloatArray:
        """Positive, and to be made small."""
        return self.scores[:, 0]

    @property
    def violation(self) -> FloatArray:
        """How far the constraint is from being met; 0 where it is."""
        return self.scores[:, 1]

    @property
    def second_cost(self) -> FloatArray:
        """The other axis of a Pareto front, also to be made small."""
        return self.scores[:, 2]

    def __len__(self) -> int:
        return len(self.genes)

    def __getitem__(self, rows: IndexArray | BoolArray | slice) -> "Members":
        return Members(self.genes[rows], self.scores[rows])

    def __setitem__(self, rows: IndexArray | BoolArray | slice, others: "Members") -> None:
        self.genes[rows], self.scores[rows] = others.genes, others.scores

    def __add__(self, others: "Members") -> "Members":
        return Members(
            np.concatenate([self.genes, others.genes]), np.concatenate([self.scores, others.scores])
        )

    def copy(self) -> "Members":
        return Members(self.genes.copy(), self.scores.copy())

    def best(self) -> "Members":
        """The lowest cost among those that best meet the constraint; the first, in a tie."""
        return self[np.lexsort((self.cost, self.violation))[:1]]

    def beats(self, other: "Members") -> bool:
        """For two single members: less violation wins, and at equal violation the lower cost."""
        if self.violation[0] != other.violation[0]:
            return bool(self.violation[0] < other.violation[0])
        return bool(self.cost[0] < other.cost[0])


def stochastic_ranking(members: Members, rng: np.random.Generator) -> IndexArray:
    """Best first, by a bubble sort with random comparisons.

    Neighbours are compared by cost if both meet the constraint. Otherwise they are compared by cost
    with a chance of 0.45, and else by violation. Runarsson and Yao 2000, "Stochastic ranking for
    constrained evolutionary optimization". Here the sort starts in order of violation, then cost.
    """
    order = np.argsort(members.cost, kind="stable")
    if not members.violation.any():
        return order
    cost, violation = members.cost.tolist(), members.violation.tolist()
    feasible = (members.violation == 0).tolist()
    ranked = np.lexsort((members.cost, members.violation)).tolist()
    for _ in ranked:
        checkpoint()
        before = ranked.copy()
        by_chance = (rng.random(len(ranked) - 1) < _OBJECTIVE_CHANCE).tolist()
        for place, by_cost in enumerate(by_chance):
            first, second = ranked[place], ranked[place + 1]
            if by_cost or (feasible[first] and feasible[second]):
                out_of_order = cost[first] > cost[second]
            else:
                out_of_order = violation[first] > violation[second]
            if out_of_order:
                ranked[place], ranked[place + 1] = second, first
        if ranked == before:
            break
    return np.array(ranked)


def pareto_front(members: Members) -> IndexArray:
    """Those that no other dominates, by rising cost.

    One member dominates another if it is better in one cost and no worse in the other.
    Jayaprakasam, Rahim and Leow 2013, eq. 8, asks for a strictly lower first cost, and so keeps
    ties; here one of each set of equals is kept. Only members that best meet the constraint take
    part.
    """
    order = np.lexsort((members.second_cost, members.cost))
    order = order[members.violation[order] == members.violation.min()]
    second = members.second_cost[order]
    on_front = np.ones(len(order), bool)
    on_front[1:] = second[1:] < np.minimum.accumulate(second)[:-1]
    return order[on_front]
