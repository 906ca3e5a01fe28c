"""A formula's variables in the kernel. A constraint's record posts itself through this."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any, TypeVar

from ..formula.constraints import Affine
from ..formula.strategies import VALUE_CHOICES, VARIABLE_CHOICES, Item, Strategy
from .kernel import Kernel, ModelSearch
from .posting import Form, Poster, form_of

T = TypeVar("T")
MOST_IN_PAIRS = 8  # A sum propagates more values of a domain with fewer visits.


class Loader:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.poster = kernel, Poster(kernel)
        self.image = array("i", [0])  # These are the caller's variables for those of the formula.
        self.integers: list[int] = []  # These are the sides of the formula's integers.
        self._shared: dict[Any, Any] = {}

    def shared(self, kind: Callable[[Loader], T]) -> T:
        """The one object of that kind in this kernel, for constraints that share their variables."""
        if kind not in self._shared:
            self._shared[kind] = kind(self)
        found: T = self._shared[kind]
        return found

    def side(self, literal: int) -> int:
        return self.kernel.side_of(self.image[literal] if literal > 0 else -self.image[-literal])

    def form(self, value: Affine) -> Form:
        terms, constant = [(c, self.integers[number]) for c, number in value.integers], value.constant
        for coefficient, literal in value.literals:
            terms.append((coefficient, side := self.side(literal)))
            constant += coefficient * (side & 1)
        return form_of(terms, constant)

    def integer(self, value: Affine) -> int:
        return self.poster.side_for(self.form(value))

    def model_search(self, strategies: Sequence[Strategy]) -> ModelSearch:
        return ModelSearch(
            [
                (list(map(self._item, items)), VARIABLE_CHOICES.index(variable), VALUE_CHOICES.index(value))
                for items, variable, value in strategies
            ]
        )

    def _item(self, item: Item) -> tuple[int, int, list[tuple[int, int]]]:
        options = [(value, self.side(literal)) for value, literal in item.options]
        match form := item.number and self.form(item.number):
            case None:
                return -1, 0, options
            case Form(((_, side),), shift):
                return side, shift, options
        return self.poster.side_for(form), 0, options

    def add_at_most_one(self, literals: Sequence[int], guard: int) -> None:
        if len(literals) <= MOST_IN_PAIRS:
            for a, b in combinations(literals, 2):
                self.poster.add_clause([a ^ 1, b ^ 1, guard ^ 1])
        else:
            self.poster.require(form_of([(-1, x) for x in literals], 1 - sum(x & 1 for x in literals)), guard)

    def add_exactly_one(self, literals: Sequence[int], guard: int) -> None:
        self.poster.add_clause([*literals, guard ^ 1])
        self.add_at_most_one(literals, guard)
