"""`circuit`: the successors form one tour through all nodes."""

from __future__ import annotations

from ..meaning.comparison import equal
from ..meaning.linear import plus, with_one_term
from ..meaning.logic import conjunction, disjunction, implication, negation
from ..meaning.nodes import Evaluation, Flag, Global, Truth


class Circuit(Global):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        successors, nodes = value_of(self.parts), range(len(self.parts))
        node, visited = 0, set()
        while node in nodes and node not in visited:
            visited.add(node)
            node = successors[int(node)]
        return len(visited) == len(nodes) and node == 0

    def violation(self) -> Truth:
        """It is no permutation, or the tour from 0 never leaves some nodes."""
        nodes = range(len(self.parts))
        arcs = [[equal(successor, j) for j in nodes] for successor in map(with_one_term, self.parts)]
        is_permutation = conjunction(
            [*map(disjunction, arcs), *(equal(plus(*column), 1) for column in zip(*arcs))]
        )
        inside: list[Truth] = [True, *(Flag() for _ in nodes[1:])]
        closed = [implication(conjunction((inside[i], arcs[i][j])), inside[j]) for i in nodes for j in nodes]
        return disjunction((negation(is_permutation), conjunction([*closed, negation(conjunction(inside))])))
