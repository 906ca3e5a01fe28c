"""Conditions to clauses, rows, and constraints on integers.

The top-level conjunction of a rule becomes the clauses of its group. Only nested subexpressions get a
definition among the hard clauses: once, and in the directions that are needed.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ...core.formula.constraints import Affine, Constraint, Linear, Product, combined, opposite
from ...core.formula.group_formula import HARD, GroupFormula, Posted, count_of
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import LITERALS_PER_GROUND_UNIT, Switches
from ..coding import AnyCoding, flag
from .kept import definition, kept_global
from .meaning.comparison import at_least, inequality
from .meaning.linear import collected, times
from .meaning.logic import conjunction, disjunction
from .meaning.nodes import (
    And,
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
)
from .variable_literals import VariableLiterals

Unless = tuple[int, ...]  # a requirement is waived while any of these literals is true
_ATOMS = (Flag, Is, Reaches)
_MOST_MATCHED = 128  # values of two equal numbers that are matched one by one
_LARGE = 500_000  # literals, from which a forecast is worth its time


class Compiler:
    def __init__(self, switches: Switches, own: Callable[[Any], Any]) -> None:
        self.formula = GroupFormula()
        self.true = self.formula.new_variable()
        self.formula.add_clause((self.true,))
        self.most_literals = LITERALS_PER_GROUND_UNIT * switches.max_ground_size
        self.once_large: Callable[[], None] | None = None
        self.line: int | None = None  # of the rule in hand
        self._switches = switches
        self._own = own
        self._literals: dict[Condition, int] = {}
        self._integers: dict[Variable, VariableLiterals] = {}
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
        if not isinstance(condition, Global):
            self._requirers[type(condition)](condition, truth, group, unless)
        elif truth and (kept := kept_global(condition, self)) is not None:
            self._post(kept, group, unless)
        else:
            self.require(condition.decomposition(truth), True, group, unless)

    def literal(self, condition: Truth, truth: bool = True) -> int:
        """A literal that can be true just when the condition has this truth."""
        if type(condition) is Not:
            condition, truth = condition.parts[0], not truth
        if isinstance(condition, bool):
            return self.true if condition == truth else -self.true
        if type(condition) is Is:
            literal = self._integer(self._exactly(condition.parts[0])).equals(condition.parts[1])
        elif type(condition) is Reaches:
            literal = self._integer(self._exactly(condition.parts[0])).reaches(condition.parts[1])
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

    def coding(self, variable: Flag | Variable) -> AnyCoding:
        return (
            flag(self.literal(variable)) if isinstance(variable, Flag) else self._integer(variable).coding()
        )

    def reduced(
        self, terms: Terms, is_cost: bool = False
    ) -> tuple[list[tuple[Condition | Variable, Any]], Any]:
        """Conditions and variables, with a constant, whose sum can equal that of `terms` but never pass it."""
        parts: list[tuple[Condition | Variable, Any]] = []
        constant = 0
        for node, coefficient in terms:
            if isinstance(node, Condition | Variable):
                parts.append((node, coefficient))
                continue
            assert isinstance(node, Term)
            if (expansion := node.cost_expansion() if is_cost else node.expansion()) is None:
                parts.append((self._stand_in(node, above=coefficient < 0), coefficient))
            else:
                inner, shift = collected([(expansion, coefficient)])
                more, further = self.reduced(inner, is_cost)
                parts, constant = parts + more, constant + shift + further
        return parts, constant

    def at_most(self, number: Any) -> Affine:
        """What can equal a whole number, but never pass it."""
        if type(number) is Variable:
            return self._integer(number).affine()
        return (
            Affine(constant=number) if type(number) is int else self._sum_at_most(*collected([(number, 1)]))
        )

    def at_least(self, number: Any) -> Affine:
        return opposite(self.at_most(times(number, -1)))

    def exact(self, number: Any) -> Affine:
        if type(number) not in (Variable, int):
            self.at_least(number)  # the same variables, now held from the other side too
        return self.at_most(number)

    def exact_literal(self, condition: Truth) -> int:
        self.literal(condition, False)
        return self.literal(condition)

    def _sum_at_most(self, terms: Terms, constant: Any) -> Affine:
        parts, shift = self.reduced(terms)
        conditions = [(node, c) for node, c in parts if isinstance(node, Condition)]
        literals = tuple([(abs(c), self.literal(node, c > 0)) for node, c in conditions])
        flags = Affine((), literals, constant + shift + sum([c for _, c in conditions if c < 0]))
        numbers = [(c, self._integer(node).affine()) for node, c in parts if isinstance(node, Variable)]
        return combined([(1, flags), *numbers]) if numbers else flags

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
        negated = tuple([(node, -c) for node, c in terms])
        if truth:
            sides = conjunction((inequality(terms, total), inequality(negated, -total)))
        else:
            sides = disjunction((inequality(terms, total + 1), inequality(negated, 1 - total)))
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
        excess = self._sum_at_most(terms, -bound)
        if excess.integers:
            self._post(Linear(excess), group, unless)
        else:
            self._row_literals += len(excess.literals)
            self.formula.add_row(excess.literals, -excess.constant, group, self._guard(unless))

    def _post(self, constraint: Constraint, group: int = HARD, unless: Unless = ()) -> None:
        self._row_literals += _numbers_in(constraint) // 2  # most of them come in pairs
        self.formula.constraints.append(Posted(constraint, group, unless, self.line))

    def _guard(self, unless: Unless) -> int:
        if len(unless) < 2:
            return -unless[0] if unless else 0
        guard = self.formula.new_variable()
        self._add([guard, *unless], HARD)
        return guard

    def _integer(self, variable: Variable) -> VariableLiterals:
        if variable not in self._integers and (variable := self._own(variable)) not in self._integers:
            self._integers[variable] = VariableLiterals(self.formula, variable, self.true)
        return self._integers[variable]

    def _stand_in(self, term: Term, above: bool) -> Variable:
        stand_in = self._stand_ins.get(term) or self._stand_ins.setdefault(term, Variable(term.possible()))
        if (term, above) in self._defined:
            return stand_in
        self._defined.add((term, above))
        if (constraint := definition(term, stand_in, above, self)) is not None:
            if type(constraint) is Product:  # an equation, which holds it from both sides
                self._defined.add((term, not above))
            self._post(constraint)
        elif (bound := term.bound(stand_in, above)) is not None:
            self.require(bound)
        else:
            self.require(
                at_least(stand_in, term.expansion()) if above else at_least(term.expansion(), stand_in)
            )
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


def _numbers_in(parts: tuple[Any, ...]) -> int:
    return sum([_numbers_in(part) if isinstance(part, tuple) else 1 for part in parts])
