"""`all_different`"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import Any

from ....core.constraints.all_different import AllDifferent as KeptAllDifferent
from ....core.constraints.different_numbers import DifferentNumbers
from ....core.formula.constraints import Constraint
from ..meaning.building import conjunction, negation, plus
from ..meaning.comparison import at_least, equal
from ..meaning.compounds import Encoder, Global, Signature, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import in_whole_numbers
from ..meaning.nodes import Node, Variable
from ..meaning.values import Truth, as_items, is_symbolic
from .takers import options_of, takers_of


class AllDifferent(Global):
    __slots__ = ()
    signature = Signature("all_different", ("values",), "No two are equal.", "values")

    @classmethod
    def of(cls, values: Any) -> AllDifferent:
        return cls(*as_items(values))

    def evaluate(self, value_of: Evaluation) -> bool:
        return len(set(map(value_of, self.parts))) == len(self.parts)

    def equivalent(self) -> Truth:
        if (takers := takers_of(self.parts)) is None:
            return conjunction([negation(equal(a, b)) for a, b in combinations(self.parts, 2)])
        return len(takers) >= len(self.parts) and conjunction([at_least(1, plus(*each)) for each in takers])

    def kept(self, encoder: Encoder) -> Constraint | None:
        items = self.parts
        if (options := options_of(items)) is None:
            if not all(isinstance(item, Node | int) and not is_symbolic(item) for item in items):
                return None
            return DifferentNumbers(tuple(map(encoder.exact, in_whole_numbers(items)[1])))
        values = dict.fromkeys(value for item in options for value, _ in item)
        if len(numbers := {value: at for at, value in enumerate(values)}) < len(items):
            return None
        return KeptAllDifferent(
            tuple(
                tuple((numbers[value], encoder.exact_literal(takes)) for value, takes in x) for x in options
            )
        )

    def as_hard_rule(self, translator: Translator) -> Truth:
        if all(type(item) is Variable for item in self.parts):
            translator.invariants.different.append(list(map(translator.node, self.parts)))
        return self.equivalent()

    def deciding_parts(self, value_of: Evaluation) -> Sequence[Any] | None:
        counts = Counter(map(value_of, self.parts))
        return [part for part in self.parts if counts[value_of(part)] > 1] or None
