"""`distinct`"""

from __future__ import annotations

from typing import Any

from ..meaning.building import disjunction, negation, plus
from ..meaning.comparison import equal
from ..meaning.compounds import Compound, Signature
from ..meaning.evaluation import Evaluation
from ..meaning.values import as_items
from .takers import takers_of


class Distinct(Compound):
    __slots__ = ()
    signature = Signature("distinct", ("values",), "The number of different values.", "values")

    def __init__(self, *items: Any) -> None:
        super().__init__(*items)
        self.low, self.high = 1, len(items)

    @classmethod
    def of(cls, values: Any) -> Distinct:
        return cls(*as_items(values))

    def evaluate(self, value_of: Evaluation) -> int:
        return len(set(map(value_of, self.parts)))

    def expansion(self) -> Any:
        items = self.parts
        if (takers := takers_of(items)) is not None:
            return plus(*map(disjunction, takers))
        return plus(*(negation(disjunction([equal(x, y) for y in items[:at]])) for at, x in enumerate(items)))
