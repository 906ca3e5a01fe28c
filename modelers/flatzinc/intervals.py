"""The bounds that constraints imply for integers that were declared with none. An end may stay infinite."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from math import inf, isqrt
from typing import Any

from ...core.runtime.deadline import checkpoint
from .declarations import Constraint, Declared, variables_of

Span = tuple[Any, Any]  # Each end is a whole number, or infinite.
Row = tuple[list[tuple[Any, int]], Any, Any]  # terms with their factors, and the ends of their total
_MOST_STEPS = 20  # for one variable, since the bounds in a circle of constraints can crawl for ever
_MOST_BITS = 900  # A larger end is dropped, as it could not meet an infinite one in floats.
_TOTALS = {"eq": (0, 0), "le": (-inf, 0), "lt": (-inf, -1), "ge": (0, inf), "gt": (1, inf), "ne": (-inf, inf)}


def row_of(name: str, arguments: Sequence[Any]) -> Row | None:
    """Of a linear constraint."""
    kind, _, relation = name.rpartition("_")
    if kind == "int" and relation in _TOTALS:
        return list(zip(arguments, (1, -1))), *_TOTALS[relation]
    if kind in ("int_lin", "bool_lin") and relation in _TOTALS:
        return [*zip(arguments[1], arguments[0]), (arguments[2], -1)], *_TOTALS[relation]
    if name in ("int_plus", "bool2int"):
        return list(zip(arguments, (1, 1, -1) if name == "int_plus" else (1, -1))), 0, 0
    return None


class Intervals:
    def __init__(self, constraints: Sequence[Constraint], given: dict[Declared, Span] | None = None) -> None:
        self.is_empty = False  # It is true once the constraints are shown to have no solution.
        self._spans: dict[Declared, Span] = {}
        self._steps: dict[Declared, int] = {}
        self._watchers: dict[Declared, list[int]] = {}
        for number, constraint in enumerate(constraints):
            for variable in variables_of(constraint):
                self._watchers.setdefault(variable, []).append(number)
        self._waiting, self._is_waiting = deque(range(len(constraints))), set(range(len(constraints)))
        for variable, span in (given or {}).items():
            self._narrow(variable, *span)
        while self._waiting and not self.is_empty:
            checkpoint()
            self._is_waiting.remove(number := self._waiting.popleft())
            name, arguments = constraints[number]
            if row := row_of(name, arguments):
                self._linear(*row)
            elif rule := _RULES.get(name):
                rule(self, *arguments)

    def span(self, value: Any) -> Span:
        if type(value) is not Declared:
            return _capped(int(value), int(value))
        if value not in self._spans:
            self._spans[value] = (0, 1) if value.is_bool else _ends(value.domain)
        return self._spans[value]

    def magnitude(self, value: Any) -> Any:
        return max(map(abs, self.span(value)))

    def _narrow(self, value: Any, low: Any, high: Any) -> None:
        old, (low, high) = self.span(value), _capped(low, high)
        new = (max(low, old[0]), min(high, old[1]))
        if new[0] > new[1]:
            self.is_empty = True
        elif new != old and self._steps.setdefault(value, 0) < _MOST_STEPS:
            self._spans[value], self._steps[value] = new, self._steps[value] + 1
            woken = [
                number
                for number in dict.fromkeys(self._watchers.get(value, ()))
                if number not in self._is_waiting
            ]
            self._waiting += woken
            self._is_waiting.update(woken)

    def _linear(self, terms: list[tuple[Any, int]], low: Any, high: Any) -> None:
        for sign, most in ((1, high), (-1, -low)):
            scaled = [(value, sign * int(factor)) for value, factor in terms if factor and most < inf]
            ends = [self.span(value)[factor < 0] for value, factor in scaled]
            open_ends = [at for at, end in enumerate(ends) if abs(end) == inf]
            least = [0 if abs(end) == inf else factor * end for (_, factor), end in zip(scaled, ends)]
            total = sum(least)
            for at in () if len(open_ends) > 1 else open_ends or range(len(scaled)):
                value, factor = scaled[at]
                room = (most - total + least[at]) // abs(factor)
                self._narrow(value, *((-inf, room) if factor > 0 else (-room, inf)))

    def _product(self, a: Any, b: Any, result: Any) -> None:
        corners = [x * y if x and y else 0 for x in self.span(a) for y in self.span(b)]
        if not any(type(x) is int and x.bit_length() > _MOST_BITS for x in corners):
            self._narrow(result, max(0, min(corners)) if a is b else min(corners), max(corners))
        if (most := self.magnitude(result)) == inf or self.is_empty:
            return
        for one, other in ((a, b), (b, a)):
            if a is b:
                self._narrow(a, -isqrt(most), isqrt(most))
            elif _excludes_zero(self.span(result)) or _excludes_zero(self.span(other)):
                self._narrow(one, -most, most)

    def _absolute(self, value: Any, result: Any) -> None:
        self._narrow(result, 0, self.magnitude(value))
        self._narrow(value, -self.magnitude(result), self.magnitude(result))

    def _extreme(self, result: Any, values: Sequence[Any], pick: Callable[..., Any]) -> None:
        if values:
            self._narrow(result, *map(pick, zip(*map(self.span, values))))
        low, high = self.span(result)
        for value in values:
            self._narrow(value, *((-inf, high) if pick is max else (low, inf)))

    def _among(self, result: Any, values: Sequence[Any]) -> None:
        spans = list(map(self.span, values))
        self._narrow(result, min([x for x, _ in spans], default=1), max([x for _, x in spans], default=0))

    def _element(self, index: Any, values: Sequence[Any], result: Any) -> None:
        self._narrow(index, 1, len(values))
        self._among(result, values)

    def _table(self, values: Sequence[Any], cells: Sequence[int]) -> None:
        for column, value in enumerate(values):
            self._among(value, cells[column :: len(values)])

    def _all_within(self, values: Sequence[Any], low: Any, high: Any) -> None:
        for value in values:
            self._narrow(value, low, high)

    def _no_larger(self, result: Any, value: Any) -> None:
        self._narrow(result, -self.magnitude(value), self.magnitude(value))


def _ends(domain: Any) -> Span:
    if domain is None:
        return -inf, inf
    if not domain:
        return 0, 0  # The reader makes an empty domain a broken rule.
    return _capped(*((domain[0], domain[-1]) if isinstance(domain, range) else (min(domain), max(domain))))


def _capped(low: Any, high: Any) -> Span:
    return low if abs(low) < 2**_MOST_BITS else -inf, high if abs(high) < 2**_MOST_BITS else inf


def _excludes_zero(span: Span) -> bool:
    return bool(span[0] > 0 or span[1] < 0)


_RULES: dict[str, Callable[..., None]] = {
    "int_times": Intervals._product,
    "int_abs": Intervals._absolute,
    "int_max": lambda self, a, b, result: self._extreme(result, (a, b), max),
    "int_min": lambda self, a, b, result: self._extreme(result, (a, b), min),
    "array_int_maximum": lambda self, result, values: self._extreme(result, values, max),
    "array_int_minimum": lambda self, result, values: self._extreme(result, values, min),
    "int_div": lambda self, a, b, result: self._no_larger(result, a),
    "int_mod": lambda self, a, b, result: self._no_larger(result, min(a, b, key=self.magnitude)),
    "set_in": lambda self, value, domain: self._narrow(value, *_ends(domain)),
    "fzn_nvalue": lambda self, result, values: self._narrow(result, 0, len(values)),
    "gmaxsat_table": Intervals._table,
    "gmaxsat_circuit": lambda self, values, first: self._all_within(values, first, first + len(values) - 1),
    "gmaxsat_regular": lambda self, values, symbols, *_: self._all_within(values, 1, symbols),
    **{f"array_{kind}_element": Intervals._element for kind in ("int", "var_int", "bool", "var_bool")},
}
