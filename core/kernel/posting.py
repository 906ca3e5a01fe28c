"""Linear forms on the kernel's sides, and the cheapest way to say that one is not negative."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd
from typing import TYPE_CHECKING, NamedTuple

from ..runtime.errors import KernelError

if TYPE_CHECKING:
    from .kernel import Kernel

TRUE = 0
_LARGEST = 2**60  # of any sum; the kernel adds up a few of them at most


class Form(NamedTuple):
    """A constant, plus sides with positive coefficients, on distinct variables."""

    terms: tuple[tuple[int, int], ...]
    constant: int


def form_of(terms: Iterable[tuple[int, int]], constant: int = 0) -> Form:
    net: dict[int, int] = {}
    for coefficient, side in terms:
        net[side & ~1] = net.get(side & ~1, 0) + (-coefficient if side & 1 else coefficient)
    return Form(tuple([(abs(c), side + (c < 0)) for side, c in net.items() if c]), constant)


def true_fact(literal: int) -> tuple[int, int]:
    """The side of a negated literal runs from -1 to 0."""
    return literal, 1 - (literal & 1)


def check_size(number: int) -> None:
    if abs(number) >= _LARGEST:
        raise KernelError("these numbers are too large for machine words")


class Poster:
    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.integers: set[int] = set()  # by variable
        self._aliases: dict[Form, int] = {}
        self._totals: dict[Form, int] = {}
        self._guards: dict[tuple[int, ...], int] = {}

    def new_integer(self, low: int, high: int, is_ranked: bool = False) -> int:
        check_size(max(-low, high))
        side = self.kernel.new_integer(low, high)
        self.kernel.set_ranked(side, is_ranked)
        self.integers.add(side >> 1)
        return side

    def low(self, side: int) -> int:
        return self.kernel.least(side)

    def high(self, side: int) -> int:
        return -self.kernel.least(side ^ 1)

    def magnitude(self, side: int) -> int:
        return max(-self.low(side), self.high(side))

    def bounds(self, form: Form) -> tuple[int, int]:
        low = form.constant + sum([c * self.low(side) for c, side in form.terms])
        return low, form.constant + sum([c * self.high(side) for c, side in form.terms])

    def add_clause(self, literals: Iterable[int]) -> None:
        self.kernel.add_facts(map(true_fact, literals))

    def guard(self, unless: tuple[int, ...]) -> int:
        """A literal that is true just when none of these is."""
        if len(unless) < 2:
            return unless[0] ^ 1 if unless else TRUE
        if unless not in self._guards:
            guard = self._guards[unless] = self.kernel.new_flag()
            self.add_clause([guard, *unless])
            for literal in unless:
                self.add_clause([guard ^ 1, literal ^ 1])
        return self._guards[unless]

    def tie(self, literal: int, side: int, bound: int) -> None:
        """The literal is true just when the side reaches the bound."""
        self.kernel.add_facts([true_fact(literal ^ 1), (side, bound)])
        self.kernel.add_facts([true_fact(literal), (side ^ 1, 1 - bound)])

    def require(self, form: Form, guard: int = TRUE) -> None:
        terms, limit, least, greatest, size = [], form.constant, 0, 0, 0
        for c, side in form.terms:
            low, high = self.low(side), self.high(side)
            if side >> 1 == guard >> 1:
                low = high = high if side == guard else low
            if low == high:
                limit += c * low
            else:
                terms.append((c, side ^ 1))
                least, greatest, size = least + c * low, greatest + c * high, size + c * max(-low, high)
        if limit + greatest < 0:
            self.add_clause([guard ^ 1])
        elif limit + least < 0:
            factor = gcd(*[c for c, _ in terms])
            check_size(size // factor)
            self._add_limit([(c // factor, side) for c, side in terms], limit // factor, guard)

    def _add_limit(self, terms: list[tuple[int, int]], limit: int, guard: int) -> None:
        if len(terms) == 1:
            self.kernel.add_facts([true_fact(guard ^ 1), (terms[0][1] ^ 1, -limit)])
        elif len(terms) == 2 and all(c == 1 and side >> 1 in self.integers for c, side in terms):
            self.kernel.add_precedence(terms[0][1], terms[1][1] ^ 1, -limit, guard)
        else:
            self.kernel.add_limit(terms, limit, guard)

    def sum_of(self, terms: Iterable[tuple[int, int]]) -> int:
        """An integer that is at least the sum. Equal sums share one."""
        match form := form_of(terms):
            case Form(((1, side),), 0) if side >> 1 in self.integers:
                return side
        if form not in self._totals:
            total = self._totals[form] = self.new_integer(*self.bounds(form))
            self.require(Form((*((c, side ^ 1) for c, side in form.terms), (1, total)), 0))
        return self._totals[form]

    def side_for(self, form: Form) -> int:
        """An integer that equals it. Equal forms share one."""
        match form:
            case Form(((1, side),), 0) if side >> 1 in self.integers:
                return side
        if form not in self._aliases:
            alias = self._aliases[form] = self.new_integer(*self.bounds(form))
            self.require(Form((*form.terms, (1, alias ^ 1)), form.constant))
            self.require(Form((*((c, side ^ 1) for c, side in form.terms), (1, alias)), -form.constant))
        return self._aliases[form]
