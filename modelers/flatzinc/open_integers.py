"""Integers with no bounds: how far to search, and whether a proof within that limit holds beyond it.

Most constraints are linear in those integers once the other variables and the outcome of each comparison are fixed.
If such a system has a solution, it has one within n + 1 times its largest subdeterminant (Schrijver 1986, Corollary
17.1b). If it has only differences, it has one within n times its largest constant.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf, isqrt
from typing import Any

from .declarations import Constraint, Declared, variables_of
from .intervals import Intervals, row_of
from .items import Items

Shape = tuple[
    list[Any], Any, bool
]  # the factors of open integers in a row, its constant, and whether it has many
_WIDEST = 2**50  # A sum of some hundred such numbers still fits a machine word.
_USUAL, _USUAL_FACTOR = 10**9, 10**8  # The widest limit is at least this; the second is for products.
_NARROWEST = 100
_WIDENING = 1000  # Smaller steps would each repeat the search for little gain.
_ON_DIFFERENCES = ("int_max", "int_min", "array_", "fzn_all_different", "fzn_nvalue", "set_in", "gmaxsat_")


class OpenIntegers:
    def __init__(self, items: Items) -> None:
        self._items, self.variables = items, items.open_variables()
        self._touching = items.constraints_on_open_variables()
        self._intervals = Intervals(self._touching)

    def domain(self, variable: Declared, limit: int) -> range:
        low, high = (0, -1) if self._intervals.is_empty else self._intervals.span(variable)
        return range(-limit if low == -inf else low, 1 + (limit if high == inf else high))

    def is_open(self, variable: Any) -> bool:
        return not self._intervals.is_empty and self._intervals.magnitude(variable) == inf

    def limits(self) -> list[int]:
        """To search within, rising. They follow the model's own numbers."""
        shapes = self._shapes(self._intervals)
        scale = max([_NARROWEST, *(constant for _, constant, _ in shapes if constant < inf)])
        enough = self._reach(self._intervals)
        is_linear = all(inf not in factors for factors, *_ in shapes)
        widest = max(_USUAL if is_linear else _USUAL_FACTOR, _WIDENING * scale)
        if enough < _WIDEST:  # An optimum may lie that far out, and it is then the largest constant.
            widest = max(widest, min(_WIDEST, _WIDENING * enough * max(1, enough // scale)))
        limit, narrower = max(enough, scale) if enough < _WIDEST else 10 * scale, []
        while _WIDENING * limit < 2 * widest:
            narrower.append(limit)
            limit *= _WIDENING
        return [*narrower, widest]

    def suffices(self, limit: int, cheaper_than: int | None, is_restricted: bool) -> bool:
        """Whether there is a solution within the limit if there is one at all, or one cheaper than this cost."""
        objective, sign = self._items.objective, self._items.sign
        if cheaper_than is not None and type(objective) is not Declared:
            return True
        if cheaper_than is None:
            return not is_restricted and self._reach(self._intervals) <= limit
        assert type(objective) is Declared
        better = (-inf, cheaper_than - 1) if sign > 0 else (1 - cheaper_than, inf)
        intervals = Intervals(self._touching, {objective: better})
        if is_restricted and not intervals.is_empty and inf in map(intervals.magnitude, self.variables):
            return False  # The bound on a solution's size knows nothing of the further conditions.
        return bool(self._reach(intervals) <= limit)

    def _reach(self, intervals: Intervals) -> Any:
        """A limit that keeps a solution within these intervals, if they have one. It is infinite if none is known."""
        if intervals.is_empty:
            return 0
        sizes = [intervals.magnitude(x) for x in self.variables if self.is_open(x)]
        bounded = max([0, *(size for size in sizes if size < inf)])
        if not (count := sizes.count(inf)):
            return bounded
        shapes = self._shapes(intervals)
        constant = 1 + max([0, *(constant for _, constant, _ in shapes)])
        if constant == inf or any(inf in factors for factors, *_ in shapes):
            return inf
        if all(sorted(factors) in ([], [-1], [1], [-1, 1]) for factors, *_ in shapes):
            return max(bounded, count * constant)
        count += sum(constraint.name.startswith("int_mod") for constraint in self._touching)
        return max(bounded, (count + 1) * count * constant * _hadamard_bound(shapes, count))

    def _shapes(self, intervals: Intervals) -> list[Shape]:
        """The kinds of row that the constraints and the finite ends come to."""
        ends = (abs(end) for x in self.variables for end in intervals.span(x))
        shapes: list[Shape] = [([1], max([0, *(end for end in ends if end < inf)]), True)]
        for constraint in self._touching:
            if any(intervals.magnitude(x) == inf for x in variables_of(constraint)):
                shapes.append(_shape(constraint, intervals))
        return shapes


def _shape(constraint: Constraint, intervals: Intervals) -> Shape:
    name, arguments = constraint.name.removesuffix("_reif").removesuffix("_imp"), constraint.arguments
    arguments = arguments if name == constraint.name else arguments[:-1]
    size = intervals.magnitude
    if row := row_of(name, arguments):
        factors: dict[Any, int] = {}
        for value, factor in row[0]:
            factors[value] = factors.get(value, 0) + int(factor)
        constant = 1 + sum(abs(factor) * size(x) for x, factor in factors.items() if size(x) < inf)
        return [factor for x, factor in factors.items() if size(x) == inf and factor], constant, False
    sizes = list(map(size, _numbers_in(arguments)))
    largest, count = max([len(sizes), *(x for x in sizes if x < inf)]), len(sizes)
    if name.startswith(_ON_DIFFERENCES):
        return [1, -1], 2 * largest + 1, True
    if name.startswith(("fzn_disjunctive", "fzn_cumulative")):
        has_open_lengths = inf in map(size, _numbers_in(arguments[1:]))
        return [1] * (count + 2) if has_open_lengths else [1, -1], (count + 2) * largest, True
    if name == "int_abs":
        return [1, 1], 2 * largest + 1, True
    known = min(sizes[:2]) if name == "int_times" else sizes[1] if name in ("int_div", "int_mod") else inf
    return [known, 1, 1], (largest + 1) ** 2 if known < inf else largest, True


def _numbers_in(arguments: Sequence[Any]) -> Iterator[Any]:
    for argument in arguments:
        if isinstance(argument, range):
            yield from (argument.start, argument.stop)
        else:
            yield from argument if isinstance(argument, list | tuple | frozenset) else (argument,)


def _hadamard_bound(shapes: Sequence[Shape], columns: int) -> Any:
    """No subdeterminant is larger than the product of the longest rows."""
    squares = sorted(
        (sum(factor * factor for factor in factors), has_many) for factors, _, has_many in shapes
    )
    product = 1
    for _ in range(columns):
        square, has_many = squares[-1]
        if (product := product * max(1, square)) > _WIDEST**2:
            return inf
        if not has_many and len(squares) > 1:
            squares.pop()
    return isqrt(product) + 1
