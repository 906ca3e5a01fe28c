"""`circuit`: the successors form one tour through all nodes."""

from __future__ import annotations

from typing import Any

from ....core.constraints.circuit import Circuit as KeptCircuit
from ....core.formula.constraints import Constraint
from ....core.formula.invariants import OFF_TOUR
from ....core.runtime.deadline import watched
from ..meaning.building import conjunction, disjunction, implication, negation, new_flag, plus
from ..meaning.comparison import equal
from ..meaning.compounds import Encoder, Global, Signature, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import as_columns, in_whole_numbers, with_one_term
from ..meaning.nodes import variables_in
from ..meaning.values import Truth
from ..shapes import Tour


class Circuit(Global):
    __slots__ = ()
    signature = Signature(
        "circuit",
        ("successors",),
        "Node i goes to `successors[i]`, in one tour through all nodes, from 0.",
        "pairs",
    )

    may_skip, distance_kind = False, OFF_TOUR

    @classmethod
    def of(cls, successors: Any) -> Circuit:
        return cls(*as_columns(successors)[0])

    def visited(self, value_of: Evaluation) -> list[int]:
        """The nodes that the tour has to visit."""
        return list(range(len(self.parts)))

    def evaluate(self, value_of: Evaluation) -> bool:
        stops, end = self._walk(value_of)
        return sorted(stops) == self.visited(value_of) and (not stops or end == stops[0])

    def _walk(self, value_of: Evaluation) -> tuple[list[int], Any]:
        """From the first node that is visited: the nodes until one comes again, and what comes after those."""
        successors, stops = value_of(self.parts), dict[int, None]()
        at = next(iter(self.visited(value_of)), None)
        while at in range(len(successors)) and at is not None and at not in stops:
            stops[int(at)], at = None, successors[int(at)]
        return list(stops), at

    def decomposition(self, truth: bool) -> Truth:
        """It is no permutation, or a tour never leaves some of the nodes. One that holds is always kept whole."""
        assert not truth
        nodes = range(len(self.parts))
        arcs = [[equal(successor, j) for j in nodes] for successor in map(with_one_term, self.parts)]
        is_permutation = conjunction(
            [*map(disjunction, arcs), *(equal(plus(*column), 1) for column in zip(*arcs))]
        )
        inside: list[Truth] = [new_flag(self.store) for _ in nodes]
        closed = [implication(conjunction((inside[i], arcs[i][j])), inside[j]) for i in nodes for j in nodes]
        is_visited = [not self.may_skip or negation(arcs[i][i]) for i in nodes]
        splits = [
            disjunction(map(conjunction, zip(side, is_visited))) for side in (inside, map(negation, inside))
        ]
        return disjunction((negation(is_permutation), conjunction([*closed, *splits])))

    def kept(self, encoder: Encoder) -> Constraint:
        nodes, rows = range(len(self.parts)), watched(map(with_one_term, self.parts))
        return KeptCircuit(
            tuple(tuple(encoder.exact_literal(equal(x, j)) for j in nodes) for x in rows), self.may_skip
        )

    def distance(self, translator: Translator) -> int:
        heads = [self._place(successor, translator) for successor in self.parts]
        return translator.invariants.add_function(self.distance_kind, heads, len(heads))

    def _place(self, successor: Any, translator: Translator) -> int:
        """One that is no whole number counts as no place."""
        scale, (whole,) = in_whole_numbers([successor])
        if scale == 1:
            return translator.node(whole)
        inputs, factors, constant = translator.total(
            [(equal(successor, at), at + 1) for at in range(len(self.parts))]
        )
        return translator.sum(inputs, factors, constant - 1)

    def shape(self, rule: str, value_of: Evaluation) -> Tour:
        return Tour(rule, list(map(str, self._walk(value_of)[0])), variables_in(self))
