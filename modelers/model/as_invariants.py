"""Expressions to invariants. A condition becomes a literal: twice its node, plus 1 if it is negated."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ...core.formula import invariants as kinds
from ...core.formula.invariants import FAR, Invariants, check_fits
from ...core.runtime.deadline import checkpoint
from .constraints.circuit import Circuit
from .constraints.counting import AllDifferent
from .constraints.regular import Regular
from .constraints.scheduling import Cumulative, NoOverlap
from .meaning import arithmetic
from .meaning.comparison import equal, in_each_case
from .meaning.linear import in_whole_numbers, with_one_term
from .meaning.logic import negation
from .meaning.nodes import (
    And,
    Condition,
    Equality,
    Flag,
    Global,
    Iff,
    Inequality,
    Is,
    Linear,
    Node,
    Not,
    Or,
    Reaches,
    Same,
    Term,
    Truth,
    Variable,
)
from .meaning.selection import Select
from .spans import intersection, number_for, sole_variable, spans_of, spans_where

Range = tuple[tuple[int, ...], tuple[int, ...], int, int]  # inputs, factors, and the bounds of their total
_WIDEST_INDEXED = 4096  # values of a variable that has a table, by value, of the nodes that ask for one
_SPARSEST_TABLE = 8  # entries for each that can be looked up
_OF_TWO = {
    arithmetic.Product: kinds.PRODUCT,
    arithmetic.Quotient: kinds.QUOTIENT,
    arithmetic.Remainder: kinds.REMAINDER,
}


class Translation:
    def __init__(self, variables: Sequence[Flag | Variable], own: Callable[[Any], Any]) -> None:
        self.invariants = Invariants(list(map(spans_of, variables)))
        self._own = own
        self._nodes: dict[Any, int] = {variable: node for node, variable in enumerate(variables)}
        self._literals: dict[Truth, int] = {}
        self._rules: dict[tuple[tuple[int, ...], tuple[int, ...]], int] = {}
        self._tables: dict[tuple[int, ...], int] = {}

    def require(self, condition: Truth, truth: bool = True) -> None:
        if type(condition) is Not:
            condition, truth = condition.parts[0], not truth
        if isinstance(condition, bool):
            if condition != truth:
                self._add_rule((), (), 1, FAR)
        elif type(condition) is (And if truth else Or):
            for part in condition.parts:
                self.require(part, truth)
        elif not self._restrict(condition, truth):
            if type(condition) is AllDifferent and truth:
                if all(type(item) is Variable for item in condition.parts):
                    self.invariants.different.append(list(map(self.node, condition.parts)))
                self.require(condition.decomposition(True))
            else:
                self._add_rule(*self._range(condition, truth))

    def pay(self, number: Any, price: int) -> None:
        """For each unit of a whole number, or of a condition."""
        inputs, factors, constant = self._total(((number, price),))
        self.invariants.offset += constant
        for node, factor in zip(inputs, factors):
            self.invariants.add_price(node, factor)

    def literal(self, condition: Truth) -> int:
        if type(condition) is Not:
            return self.literal(condition.parts[0]) ^ 1
        if (literal := self._literals.get(condition)) is None:
            literal = self._literals[condition] = self._new_literal(condition)
        return literal

    def node(self, number: Any) -> int:
        if (node := self._nodes.get(number)) is None:
            checkpoint()
            node = self._nodes[number] = self._new_node(number)
        return node

    def _restrict(self, condition: Condition, truth: bool) -> bool:
        if (sole := sole_variable(condition)) is None:
            return False
        variable, domains = self.node(sole), self.invariants.domains
        left = intersection(domains[variable], spans_where(condition, truth))
        domains[variable] = left or domains[variable]
        return bool(left)

    def _add_rule(self, inputs: tuple[int, ...], factors: tuple[int, ...], low: int, high: int) -> None:
        """Two sides of the same total share a node, which halves the work of keeping it."""
        checkpoint()
        if factors and factors[0] < 0:
            factors, low, high = tuple([-factor for factor in factors]), -high, -low
        made = self.invariants
        if (twin := self._rules.get((inputs, factors))) is not None:
            check_fits(max(low, -high))
            made.lows[twin], made.highs[twin] = max(low, made.lows[twin]), min(high, made.highs[twin])
        else:
            self._rules[inputs, factors] = made.add_total(kinds.RULE, inputs, factors, low, high)

    def _new_literal(self, condition: Truth) -> int:
        if type(condition) is bool:
            return 2 * self.node(int(condition))
        if type(condition) is Flag:
            return 2 * self.node(condition)
        if type(condition) is Is and type(variable := condition.parts[0]) is Variable:
            node, value = self.node(variable), number_for(variable, condition.parts[1])
            low, high = self.invariants.ranges[node]
            if high - low < _WIDEST_INDEXED:
                return 2 * self.invariants.atom(node, value)
        checkpoint()
        return 2 * self.invariants.add_total(kinds.WITHIN, *self._range(condition, True))

    def _range(self, condition: Any, truth: bool) -> Range:
        """The condition has this truth just when a total is in a range."""
        kind = type(condition)
        parts: Any = getattr(condition, "parts", ())
        if kind is And or kind is Or:
            is_any = (kind is Or) == truth
            literals = self._flattened(parts, truth, is_any)
            return _count(literals, 1 if is_any else len(literals), FAR)
        if kind is Iff:
            return _count([self.literal(parts[0]), self.literal(parts[1]) ^ truth], 1, 1)
        if kind is Inequality or kind is Reaches:
            inputs, factors, constant = self._total(parts[0] if kind is Inequality else ((parts[0], 1),))
            least = parts[1] - constant
            check_fits(abs(least))
            return (inputs, factors, least, FAR) if truth else (inputs, factors, -FAR, least - 1)
        if not truth or kind in (Flag, Not, bool):
            return _count([self.literal(condition) ^ (not truth)], 1, FAR)
        if kind is Equality or kind is Is:
            inputs, factors, constant = self._total(parts[0] if kind is Equality else ((parts[0], 1),))
            value = number_for(parts[0], parts[1]) if type(parts[0]) is Variable else parts[1]
            check_fits(abs(value - constant))
            return inputs, factors, value - constant, value - constant
        if kind is Same:
            a, b = sorted(parts, key=lambda variable: variable.is_numeric)
            if a.values == b.values:
                return (self.node(a), self.node(b)), (1, -1), 0, 0
            return _count([self.literal(in_each_case(a, lambda value: equal(b, value)))], 1, FAR)
        if (distance := self._distance(condition)) is not None:
            return (distance,), (1,), -FAR, 0
        meaning = condition.decomposition(True) if kind is AllDifferent else negation(condition.violation())
        return _count([self.literal(meaning)], 1, FAR)

    def _flattened(self, parts: Iterable[Any], truth: bool, is_any: bool) -> list[int]:
        """Only through negations: the others were flattened when they were made."""
        literals, mergeable = [], And if is_any == truth else Or
        for part in parts:
            if type(part) is not Not:
                literals.append(self.literal(part) ^ (not truth))
            elif type(inner := part.parts[0]) is mergeable and inner not in self._literals:
                literals += [self.literal(x) ^ truth for x in inner.parts]
            else:
                literals.append(self.literal(inner) ^ truth)
        return literals

    def _total(self, terms: Iterable[tuple[Any, int]]) -> tuple[tuple[int, ...], tuple[int, ...], int]:
        inputs, factors, constant = [], [], 0
        known = self._literals.get
        for term, factor in terms:
            if type(term) is Is and (literal := known(term)) is not None:
                inputs.append(literal >> 1)
                factors.append(factor)
            elif isinstance(term, Condition):
                literal = self.literal(term)
                inputs.append(literal >> 1)
                factors.append(-factor if literal & 1 else factor)
                constant += factor * (literal & 1)
            elif type(term) is Linear:
                more, scales, shift = self._total(term.parts[0])
                inputs += more
                factors += [factor * scale for scale in scales]
                constant += factor * (shift + term.parts[1])
            elif isinstance(term, Node):
                inputs.append(self.node(term))
                factors.append(factor)
            else:
                constant += factor * term
        return tuple(inputs), tuple(factors), constant

    def _sum(self, inputs: Sequence[int], factors: Sequence[int], constant: int) -> int:
        check_fits(abs(constant))
        return self.invariants.add_total(kinds.SUM, inputs, factors, constant, 0)

    def _new_node(self, number: Any) -> int:
        made = self.invariants
        if isinstance(number, Flag | Variable):
            return self._nodes[self._own(number)]
        if not isinstance(number, Term):
            return self._sum(*self._total(((number, 1),)))
        parts, magnitude = number.parts, max(-number.low, number.high)
        if type(number) is arithmetic.Maximum and len(parts) == 2 and parts[0] == 0:
            inputs, factors, constant = self._total(((parts[1], 1),))
            check_fits(abs(constant))
            return made.add_total(kinds.EXCESS, inputs, factors, -FAR, -constant)
        if isinstance(number, arithmetic.Maximum):
            return made.add_function(kinds.MAXIMUM, list(map(self.node, parts)), magnitude)
        if type(number) in _OF_TWO:
            return made.add_function(_OF_TWO[type(number)], list(map(self.node, parts)), magnitude)
        if isinstance(number, Select) and (lookup := self._lookup(number, magnitude)) is not None:
            return lookup
        if (expansion := number.expansion()) is not None:
            return self.node(expansion)
        place = self._sum(*self._total(tuple((case[0], at) for at, case in enumerate(parts))))
        return made.add_function(kinds.ELEMENT, [place, *(self.node(item) for _, item in parts)], magnitude)

    def _lookup(self, select: Select, magnitude: int) -> int | None:
        if (found := select.as_table()) is None:
            return None
        variables, entries = found
        inputs = list(map(self.node, variables))
        factors, size, shift = [], 1, 0
        for low, high in map(self.invariants.ranges.__getitem__, inputs):
            factors.append(size)
            shift, size = shift + size * low, size * (high - low + 1)
        if size > _SPARSEST_TABLE * len(entries) or abs(shift) > size**2:
            return None
        check_fits(magnitude)
        table = [0] * size
        for key, entry in entries.items():
            table[sum([f * number_for(x, v) for f, x, v in zip(factors, variables, key)]) - shift] = entry
        start = self._tables.setdefault(tuple(table), len(self.invariants.tables))
        if start == len(self.invariants.tables):
            self.invariants.tables.extend(table)
        return self.invariants.add(kinds.LOOKUP, inputs, factors, start - shift, 0, magnitude)

    def _distance(self, rule: Global) -> int | None:
        """A node that says how far the rule is from holding."""
        match rule:
            case Circuit(parts=successors):
                heads = [self._place(successor, len(successors)) for successor in successors]
                return self.invariants.add_function(kinds.OFF_TOUR, heads, len(heads))
            case NoOverlap(parts=(starts, lengths)):
                return self._overload(starts, lengths, [1] * len(starts), 1)
            case Cumulative():
                return self._overload(*rule.parts)
            case Regular():
                return self._edits(*rule.parts)
        return None

    def _place(self, successor: Any, places: int) -> int:
        """One that is no whole number counts as no place."""
        scale, (whole,) = in_whole_numbers([successor])
        if scale == 1:
            return self.node(whole)
        inputs, factors, constant = self._total(tuple((equal(successor, at), at + 1) for at in range(places)))
        return self._sum(inputs, factors, constant - 1)

    def _overload(self, starts: Any, lengths: Any, needs: Any, capacity: Any) -> int:
        times = list(map(self.node, in_whole_numbers([*starts, *lengths])[1]))
        amounts = list(map(self.node, in_whole_numbers([*needs, capacity])[1]))
        sizes = self.invariants.magnitudes
        area = (1 + 4 * max([sizes[node] for node in times], default=0)) * sum(sizes[x] for x in amounts)
        return self.invariants.add_function(kinds.OVERLOAD, [*times, *amounts], area)

    def _edits(self, symbols: Any, moves: Any, start: Any, accepting: Any) -> int:
        """The fewest symbols that would have to change: all, less the most that a run can read as they are."""
        most_read, count = {start: self.node(0)}, len(symbols)
        for symbol in map(with_one_term, symbols):
            ways: dict[Any, list[int]] = {}
            for before, read, after in moves:
                if before in most_read:
                    inputs, factors, constant = self._total(((equal(symbol, read), 1),))
                    ways.setdefault(after, []).append(
                        self._sum((most_read[before], *inputs), (1, *factors), constant)
                    )
            most_read = {
                to: self.invariants.add_function(kinds.MAXIMUM, xs, count) for to, xs in ways.items()
            }
        if not (ends := [most_read[state] for state in accepting if state in most_read]):
            return self.node(1)
        return self._sum((self.invariants.add_function(kinds.MAXIMUM, ends, count),), (-1,), count)


def _count(literals: list[int], least: int, most: int) -> Range:
    signs = tuple([1 - 2 * (literal & 1) for literal in literals])
    negated = signs.count(-1)
    return tuple([x >> 1 for x in literals]), signs, least - negated, most if most == FAR else most - negated
