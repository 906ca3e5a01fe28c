"""Conditions to clauses and rows.

The top-level conjunction of a rule becomes the clauses of its group. Only nested subexpressions get a
definition among the hard clauses: once, and in the directions that are needed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ...core.formula.group_formula import HARD, GroupFormula
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import Coding, flag
from .integers import Binary, Enumerated
from .meaning.comparison import at_least, inequality
from .meaning.linear import collected
from .meaning.logic import conjunction, disjunction
from .meaning.nodes import (
    And,
    Bit,
    Condition,
    Equality,
    Flag,
    Global,
    Iff,
    Inequality,
    Is,
    Node,
    Not,
    Or,
    Reaches,
    Same,
    Term,
    Terms,
    Truth,
    Variable,
    count_of,
)

Unless = tuple[int, ...]  # a requirement is waived while any of these literals is true
_ATOMS = (Flag, Is, Reaches, Bit)
_MOST_MATCHED = 128  # values of two equal numbers that are matched one by one
_LITERALS_PER_UNIT = 20  # of the limit on ground size
_LARGE = 500_000  # literals, from which a forecast is worth its time


class Compiler:
    def __init__(self, switches: Switches, widest_enumerated: int, own: Callable[[Any], Any]) -> None:
        self.formula = GroupFormula()
        self.true = self.formula.new_variable()
        self.formula.add_clause((self.true,))
        self.most_literals = _LITERALS_PER_UNIT * switches.max_ground_size
        self.once_large: Callable[[], None] | None = None
        self._switches = switches
        self._own = own
        self._widest_enumerated = widest_enumerated
        self._literals: dict[Condition, int] = {}
        self._integers: dict[Variable, Enumerated | Binary] = {}
        self._stand_ins: dict[Term, Variable] = {}
        self._defined: set[tuple[Node, bool]] = set()
        self._inlined: set[tuple[Condition, bool]] = set()
        self._row_literals = 0
        self._requirers: dict[type, Callable[[Any, bool, int, Unless], None]] = {
            And: self._require_junction,
            Or: self._require_junction,
            Iff: self._require_iff,
            Same: self._require_same,
            Equality: self._require_equality,
            Inequality: self._require_inequality,
        }

    @property
    def size(self) -> int:
        """In literals."""
        return len(self.formula.hard.literals) + len(self.formula.soft.literals) + self._row_literals

    def refusal(self) -> str:
        return f"with this rule the model's size is {self._switches.refusal('max_ground_size')}"

    def require(self, condition: Truth, truth: bool = True, group: int = HARD, unless: Unless = ()) -> None:
        """Add to the group what makes the condition have this truth."""
        if type(condition) is Not:
            condition, truth = condition.parts[0], not truth
        if isinstance(condition, (bool, *_ATOMS)):
            self._add([self.literal(condition, truth), *unless], group)
            return
        self._check_size()
        if isinstance(condition, Global):
            self.require(condition.decomposition(truth), True, group, unless)
        else:
            self._requirers[type(condition)](condition, truth, group, unless)

    def literal(self, condition: Truth, truth: bool = True) -> int:
        """A literal that can be true just when the condition has this truth."""
        if type(condition) is Not:
            condition, truth = condition.parts[0], not truth
        if isinstance(condition, bool):
            return self.true if condition == truth else -self.true
        if type(condition) is Is:
            literal = self._integer(self._exactly(condition.parts[0])).equals(condition.parts[1])
        elif type(condition) is Bit:
            literal = self._integer(self._exactly(condition.parts[0])).bits[condition.parts[1]]
        elif type(condition) is Reaches:
            literal = self._integer(condition.parts[0]).reaches(condition.parts[1])
        else:
            if type(condition) is Flag and condition not in self._literals:
                condition = self._own(condition)
            literal = self._literals.get(condition) or self._literals.setdefault(
                condition, self.formula.new_variable()
            )
            if type(condition) is not Flag and (condition, truth) not in self._defined:
                self._defined.add((condition, truth))
                self.require(condition, truth, HARD, (-literal if truth else literal,))
        return literal if truth else -literal

    def coding(self, variable: Flag | Variable) -> Coding:
        return (
            flag(self.literal(variable)) if isinstance(variable, Flag) else self._integer(variable).coding()
        )

    def reduced(self, terms: Terms) -> tuple[list[tuple[Condition | Variable, Any]], Any]:
        """Conditions and variables, with a constant, whose sum can equal that of `terms` but never pass it."""
        parts: list[tuple[Condition | Variable, Any]] = []
        constant = 0
        for node, coefficient in terms:
            if isinstance(node, Condition | Variable):
                parts.append((node, coefficient))
                continue
            assert isinstance(node, Term)
            if (expansion := node.expansion()) is None:
                parts.append((self._stand_in(node, above=coefficient < 0), coefficient))
            else:
                inner, shift = collected([(expansion, coefficient)])
                more, further = self.reduced(inner)
                parts, constant = parts + more, constant + shift + further
        return parts, constant

    def addends(self, variable: Variable) -> tuple[list[tuple[int, int]], int]:
        return self._integer(variable).addends()

    def _require_junction(self, condition: And | Or, truth: bool, group: int, unless: Unless) -> None:
        if (type(condition) is And) == truth:
            for part in condition.parts:
                self.require(part, truth, group, unless)
            return
        options = list(_alternatives(condition, truth))
        # One option can be written out under the others, unless it is shared and so better off defined.
        nested = [option for option in options if not isinstance(option[0], _ATOMS)]
        inline = next(
            (o for o in reversed(nested) if o not in self._inlined and o not in self._defined), None
        )
        literals = [self.literal(*option) for option in options if option is not inline]
        if inline is None:
            self._add([*literals, *unless], group)
        else:
            self._inlined.add(inline)
            self.require(*inline, group, (*literals, *unless))

    def _require_iff(self, condition: Iff, truth: bool, group: int, unless: Unless) -> None:
        a, b = condition.parts
        for side in (True, False):
            self._add([self.literal(a, not side), self.literal(b, side == truth), *unless], group)

    def _require_same(self, condition: Same, truth: bool, group: int, unless: Unless) -> None:
        a, b = sorted(condition.parts, key=lambda variable: variable.is_numeric)
        self._match(a, b, lambda value: value, truth, group, unless)
        if truth and not b.is_numeric:
            self._match(b, a, lambda value: value, truth, group, unless)

    def _require_equality(self, condition: Equality, truth: bool, group: int, unless: Unless) -> None:
        terms, total = condition.parts
        if len(terms) == 2 and all(
            type(x) is Variable and count_of(x.values) <= _MOST_MATCHED for x, _ in terms
        ):
            for (x, a), (y, b) in (terms, terms[::-1]) if truth else (terms,):

                def partner(value: int, a: int = a, b: int = b) -> int | None:
                    return None if (total - a * value) % b else (total - a * value) // b

                self._match(x, y, partner, truth, group, unless)
            return
        opposite = tuple([(node, -c) for node, c in terms])
        if truth:
            sides = conjunction((inequality(terms, total), inequality(opposite, -total)))
        else:
            sides = disjunction((inequality(terms, total + 1), inequality(opposite, 1 - total)))
        self.require(sides, True, group, unless)

    def _match(
        self, x: Variable, y: Variable, partner: Callable[[Any], Any], truth: bool, group: int, unless: Unless
    ) -> None:
        """Each value of x needs (or else excludes) its partner in y."""
        first, second = self._integer(x), self._integer(y)
        for value in x.values:
            matches = second.equals(partner(value))
            self._add([-first.equals(value), matches if truth else -matches, *unless], group)

    def _require_inequality(self, condition: Inequality, truth: bool, group: int, unless: Unless) -> None:
        terms, bound = condition.parts
        if not truth:
            terms, bound = tuple([(node, -c) for node, c in terms]), 1 - bound
        parts, constant = self.reduced(terms)
        bound -= constant
        numbers = [(self._integer(node), c) for node, c in parts if isinstance(node, Variable)]
        if 0 < len(numbers) == len(parts) <= 2 and all(
            isinstance(number, Enumerated) for number, _ in numbers
        ):
            for clause in _order_clauses(numbers, bound):
                self._add([*clause, *unless], group)
            return
        row = [(abs(c), self.literal(node, c > 0)) for node, c in parts if isinstance(node, Condition)]
        bound -= sum(c for node, c in parts if c < 0 and isinstance(node, Condition))
        for number, coefficient in numbers:
            addends, least = number.addends()
            row += [(coefficient * step, literal) for step, literal in addends]
            bound -= coefficient * least
        self._row_literals += len(row)
        self.formula.add_row(row, bound, group, self._guard(unless))

    def _guard(self, unless: Unless) -> int:
        if len(unless) < 2:
            return -unless[0] if unless else 0
        guard = self.formula.new_variable()
        self._add([guard, *unless], HARD)
        return guard

    def _integer(self, variable: Variable) -> Enumerated | Binary:
        if variable not in self._integers and (variable := self._own(variable)) not in self._integers:
            is_wide = (
                isinstance(variable.values, range) and count_of(variable.values) > self._widest_enumerated
            )
            self._integers[variable] = (Binary if is_wide else Enumerated)(self.formula, variable, self.true)
        return self._integers[variable]

    def _stand_in(self, term: Term, above: bool) -> Variable:
        stand_in = self._stand_ins.get(term) or self._stand_ins.setdefault(term, Variable(term.possible()))
        if (term, above) not in self._defined:
            self._defined.add((term, above))
            if (bound := term.bound(stand_in, above)) is None:
                expansion = term.expansion()
                bound = at_least(stand_in, expansion) if above else at_least(expansion, stand_in)
            self.require(bound)
        return stand_in

    def _exactly(self, term: Term) -> Variable:
        if isinstance(term, Variable):
            return term
        self._stand_in(term, above=True)
        return self._stand_in(term, above=False)

    def _add(self, clause: list[int], group: int) -> None:
        if self.true not in clause:
            self.formula.add_clause(
                [x for x in clause if x != -self.true] if -self.true in clause else clause, group
            )

    def _check_size(self) -> None:
        checkpoint()
        if (size := self.size) > self.most_literals:
            raise Error(self.refusal())
        if size > _LARGE and (forecast := self.once_large):
            self.once_large = None
            forecast()


def _alternatives(condition: Condition, truth: bool) -> Iterator[tuple[Condition, bool]]:
    """The options of a disjunction, seen through negations."""
    for part in condition.parts:
        inner, wanted = (part.parts[0], not truth) if type(part) is Not else (part, truth)
        if type(inner) is (Or if wanted else And) and all(_is_atom(x) for x in inner.parts):
            yield from _alternatives(inner, wanted)
        else:
            yield inner, wanted


def _is_atom(condition: Condition) -> bool:
    return isinstance(condition.parts[0] if type(condition) is Not else condition, _ATOMS)


def _order_clauses(numbers: list[tuple[Any, int]], bound: int) -> Iterable[list[int]]:
    """`a * x + b * y >= bound` in order literals: the less x gives, the more y must."""

    def gives(number: Enumerated, factor: int, amount: int) -> int:
        return number.reaches(-(-amount // factor)) if factor > 0 else -number.reaches(amount // factor + 1)

    if len(numbers) == 1:
        yield [gives(*numbers[0], bound)]
        return
    (x, a), (y, b) = sorted(numbers, key=lambda pair: len(pair[0].values))
    previous = 0
    for amount in sorted((a * value for value in x.values), reverse=True):
        needed = gives(y, b, bound - amount)
        if needed != previous:
            yield [gives(x, a, amount + 1), needed]
        previous = needed
