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

    def champion(self) -> "Members":
        """The cheapest of those that best meet the constraint; the first, in a tie."""
        return self[np.lexsort((self.cost, self.violation))[:1]]


def stochastic_ranking(members: Members, rng: np.random.Generator) -> IndexArray:
    """Best first, by the bubble sort of Runarsson and Yao 2000.

    Neighbours are compared by cost if both meet the constraint, and otherwise by violation a
    little more often than by cost.
    """
    order = np.argsort(members.cost, kind="stable")
    if not members.violation.any():
        return order
    cost, violation = members.cost.tolist(), members.violation.tolist()
    ranked = np.lexsort((members.cost, members.violation)).tolist()
    for _ in ranked:
        checkpoint()
        before = ranked.copy()
        for place, by_cost in enumerate((rng.random(len(ranked) - 1) < _OBJECTIVE_CHANCE).tolist()):
            first, second = ranked[place], ranked[place + 1]
            key = cost if by_cost or not (violation[first] or violation[second]) else violation
            if key[first] > key[second]:
                ranked[place], ranked[place + 1] = second, first
        if ranked == before:
            break
    return np.array(ranked)


def pareto_front(members: Members) -> IndexArray:
    """Those that none dominates, by rising cost, and one of each set of equals.

    Only members that best meet the constraint take part.
    """
    order = np.lexsort((members.second_cost, members.cost))
    order = order[members.violation[order] == members.violation.min()]
    second = members.second_cost[order]
    on_front = np.ones(len(order), bool)
    on_front[1:] = second[1:] < np.minimum.accumulate(second)[:-1]
    return order[on_front]
