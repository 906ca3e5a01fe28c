"""`no_overlap`: tasks on one machine."""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import Any

from ....core.constraints.no_overlap import NoOverlap as KeptNoOverlap
from ....core.formula.constraints import Constraint
from ..meaning.building import conjunction, disjunction, plus
from ..meaning.comparison import at_least
from ..meaning.compounds import Encoder, Global, Signature, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import as_columns
from ..meaning.values import Truth
from ..shapes import Resource
from .task_lists import encoded_tasks, overload, resource


class NoOverlap(Global):
    __slots__ = ()
    signature = Signature(
        "no_overlap", ("starts", "lengths"), "No two tasks run at once. An empty one meets nothing.", "pairs"
    )

    @classmethod
    def of(cls, starts: Any, lengths: Any) -> NoOverlap:
        return cls(*as_columns(starts, lengths))

    def evaluate(self, value_of: Evaluation) -> bool:
        tasks = zip(*map(value_of, self.parts))
        spans = sorted((start, start + length) for start, length in tasks if length > 0)
        return all(first[1] <= second[0] for first, second in pairwise(spans))

    def equivalent(self) -> Truth:
        tasks = [(start, plus(start, length), at_least(0, length)) for start, length in zip(*self.parts)]
        return conjunction(
            disjunction((a_is_empty, b_is_empty, at_least(b_start, a_end), at_least(a_start, b_end)))
            for (a_start, a_end, a_is_empty), (b_start, b_end, b_is_empty) in combinations(tasks, 2)
        )

    def kept(self, encoder: Encoder) -> Constraint:
        starts, lengths = self.parts
        return KeptNoOverlap(encoded_tasks(starts, lengths, [1] * len(starts), encoder))

    def distance(self, translator: Translator) -> int:
        starts, lengths = self.parts
        return overload(translator, starts, lengths, [1] * len(starts), 1)

    def shape(self, rule: str, value_of: Evaluation) -> Resource:
        return resource(rule, value_of, self.parts)
