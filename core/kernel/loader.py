"""A formula's variables in the kernel. A constraint's record posts itself through this."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence
from itertools import combinations
from math import gcd
from typing import Any, TypeVar

from ..formula.constraints import Affine
from ..formula.strategies import VALUE_CHOICES, VARIABLE_CHOICES, Item, Strategy
from ..runtime.parameters import Parameters
from .kernel import Kernel, ModelSearch
from .posting import Form, Poster, form_of

T = TypeVar("T")


class Loader:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel, self.poster = kernel, Poster(kernel)
        self.image = array("i", [0])  # These are the caller's variables for those of the formula.
        self.integers: list[int] = []  # These are the sides of the formula's integers.
        self.homes: dict[int, Sequence[int]] = {}  # By the side of a value's literal, these are its domain's.
        self._looked_up: dict[tuple[tuple[int, int], ...], int] = {}
        self._sides: dict[Affine, int] = {}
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
        form = self.poster.form(value, self.integers, self.image)
        return self.grouped(form) if len(value.literals) > 2 else form

    def grouped(self, form: Form) -> Form:
        """With one integer for the values of one variable. A sum alone does not know that just one of them is true."""
        by_home: dict[int, list[tuple[int, int]]] = {}
        for coefficient, side in form.terms if self.homes else ():
            if home := self.homes.get(side & ~1):
                by_home.setdefault(home[0], []).append((side & ~1, -coefficient if side & 1 else coefficient))
        groups = [
            sorted(x)
            for x in by_home.values()
            if Parameters.fewest_grouped_values <= len(x) < len(form.terms)
        ]
        grouped = {side for group in groups for side, _ in group}
        terms = [term for term in form.terms if term[1] & ~1 not in grouped]
        for group in groups:
            factor = gcd(*[c for _, c in group]) * (1 if group[0][1] > 0 else -1)
            terms.append((factor, self._looking_up(tuple([(side, c // factor) for side, c in group]))))
        return form_of(terms, form.constant) if groups else form

    def _looking_up(self, entries: tuple[tuple[int, int], ...]) -> int:
        """An integer that is the entry of the literal that is true, or else 0."""
        if entries not in self._looked_up:
            table = dict.fromkeys(self.homes[entries[0][0]], 0) | dict(entries)
            side = self._looked_up[entries] = self.poster.new_integer(
                min(table.values()), max(table.values()), True
            )
            self.kernel.tie_values(side, sorted((value, literal) for literal, value in table.items()))
        return self._looked_up[entries]

    def integer(self, value: Affine) -> int:
        if (side := self._sides.get(value)) is None:
            side = self._sides[value] = self.poster.side_for(self.form(value))
        return side

    def model_search(self, strategies: Sequence[Strategy]) -> ModelSearch:
        return ModelSearch(
            [
                (list(map(self._item, items)), VARIABLE_CHOICES.index(variable), VALUE_CHOICES.index(value))
                for items, variable, value in strategies
            ]
        )

    def sides_of(self, items: Sequence[Item]) -> list[int]:
        """Those whose values tell the items' values."""
        found = map(self._item, items)
        return [x for side, _, options in found for x in ([side] if side >= 0 else [x for _, x in options])]

    def _item(self, item: Item) -> tuple[int, int, list[tuple[int, int]]]:
        options = [(value, self.side(literal)) for value, literal in item.options]
        match form := item.number and self.form(item.number):
            case None:
                return -1, 0, options
            case Form(((_, side),), shift):
                return side, shift, options
        return self.poster.side_for(form), 0, options

    def add_at_most_one(self, literals: Sequence[int], guard: int) -> None:
        if len(literals) <= Parameters.values_in_pairs:
            for a, b in combinations(literals, 2):
                self.poster.add_clause([a ^ 1, b ^ 1, guard ^ 1])
        else:
            self.poster.require(form_of([(-1, x) for x in literals], 1 - sum(x & 1 for x in literals)), guard)

    def add_exactly_one(self, literals: Sequence[int], guard: int) -> None:
        self.poster.add_clause([*literals, guard ^ 1])
        self.add_at_most_one(literals, guard)
