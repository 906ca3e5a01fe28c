"""`circuit`: the successors form one tour through all nodes."""

from __future__ import annotations

from ..meaning.comparison import equal, exceeds
from ..meaning.linear import plus, with_one_term
from ..meaning.logic import conjunction, disjunction, implication, negation
from ..meaning.nodes import Evaluation, Flag, Global, Truth, Variable


class Circuit(Global):
    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        successors, nodes = value_of(self.parts), range(len(self.parts))
        node, visited = 0, set()
        while node in nodes and node not in visited:
            visited.add(node)
            node = successors[int(node)]
        return len(visited) == len(nodes) and node == 0

    def decomposition(self, truth: bool) -> Truth:
        nodes = range(len(self.parts))
        arcs = [[equal(successor, j) for j in nodes] for successor in map(with_one_term, self.parts)]
        is_permutation = conjunction(
            [*map(disjunction, arcs), *(equal(plus(*column), 1) for column in zip(*arcs))]
        )
        if truth:  # each node comes later in the tour than the one before it (Miller, Tucker and Zemlin)
            place = [0, *(Variable(nodes[1:]) for _ in nodes[1:])]
            in_order = [
                implication(arcs[i][j], exceeds(place[j], place[i])) for i in nodes for j in nodes[1:]
            ]
            no_return = [negation(conjunction((arcs[i][j], arcs[j][i]))) for i in nodes for j in nodes[:i]]
            return conjunction([is_permutation, *in_order, *(no_return if len(nodes) > 2 else [])])
        # Some nodes that the tour from 0 never leaves.
        inside: list[Truth] = [True, *(Flag() for _ in nodes[1:])]
        closed = [implication(conjunction((inside[i], arcs[i][j])), inside[j]) for i in nodes for j in nodes]
        return disjunction((negation(is_permutation), conjunction([*closed, negation(conjunction(inside))])))
