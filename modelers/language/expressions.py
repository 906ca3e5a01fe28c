"""Each expression becomes a function of no arguments, which grounds it under the current bindings."""

from __future__ import annotations

import operator
from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from ...core.formula.group_formula import count_of
from ...core.runtime.errors import Error, suggestion
from ...grammar.parser import too_deep
from ...grammar.tree import Syntax
from ..data.plain import exact_number, plain
from ..data.recognition import recognised
from ..data.records import Record
from ..model import typos
from ..model.meaning import logic
from ..model.meaning.comparison import has_value
from ..model.meaning.nodes import Is, Node, Variable
from ..model.meaning.selection import header_for, item
from ..model.meaning.values import (
    Array,
    Choice,
    Partial,
    as_sequence,
    described,
    is_constant,
    is_identical,
    is_sequence,
    label,
)
from ..model.operations import (
    FUNCTIONS,
    HIDDEN_BY_NAMES,
    PRODUCTS,
    RELATIONS,
    conditional,
    interval,
    paired,
    signed_sum,
)
from ..relations import COMPARISONS
from .budget import Budget
from .loops import Binder, Cell, Loops, Pattern, Thunk

Scope = Mapping[str, Any]
_ARGUMENTS = {
    "min": (1, 10**9),
    "max": (1, 10**9),
    "range": (1, 3),
    "minutes": (1, 2),
    "no_overlap": (2, 2),
    "cumulative": (4, 4),
    "regular": (4, 4),
}
_BY_VALUE = ("all_different", "distinct")
_CONTAINERS = frozenset((tuple, Record, Choice, Partial))
_ONLY_INT = frozenset((int,))
_ON_INTEGERS = {"*": operator.mul, "//": operator.floordiv, "%": operator.mod}
_QUADRATIC = ("no_overlap", "cumulative", "circuit")


class Function(NamedTuple):
    parameters: list[Cell]
    body: Thunk
    results: dict[Any, tuple[tuple[Any, ...], Any]]  # each with the arguments that gave it


class Translator:
    def __init__(self, budget: Budget, warn: Callable[[Syntax, list[str]], None]) -> None:
        self.budget = budget
        self.switches = budget.switches
        self.warn = warn

    def thunk(self, syntax: Syntax, scope: Scope) -> Thunk:
        if syntax.depth > self.switches.max_depth:
            raise syntax.error(too_deep(self.switches))
        try:
            thunk: Thunk = getattr(self, f"_{syntax.kind}")(syntax, scope)
        except Error as error:
            raise located(error, syntax) from None
        return thunk

    def loops(self, syntaxes: Sequence[Syntax], scope: Scope) -> tuple[Loops, Scope]:
        names: dict[str, Cell] = {}
        inner, binders = ChainMap(names, scope), []  # type: ignore[arg-type]
        for loop in syntaxes:
            pattern, source, *filters = loop.parts
            reads = sum(cell.reads for cell in names.values())
            items = self.thunk(source, inner)
            is_independent = reads == sum(cell.reads for cell in names.values())
            cells = _cells(pattern, names) if pattern else Cell()
            tests = [(test, self.thunk(test, inner)) for test in filters]
            binders.append(Binder(source, cells, items, tests, is_independent))
        return Loops(binders, self.budget), inner

    def _all(self, syntaxes: Sequence[Syntax], scope: Scope) -> list[Thunk]:
        return [self.thunk(syntax, scope) for syntax in syntaxes]

    def _number(self, syntax: Syntax, scope: Scope) -> Thunk:
        value = exact_number(syntax.text, self.switches)
        return lambda: value

    def _string(self, syntax: Syntax, scope: Scope) -> Thunk:
        value = syntax.text if recognised(syntax.text) is syntax.text else plain(syntax.text, self.switches)
        return lambda: value

    def _truth(self, syntax: Syntax, scope: Scope) -> Thunk:
        return lambda: syntax.text == "true"

    def _name(self, syntax: Syntax, scope: Scope) -> Thunk:
        name = syntax.text
        if isinstance(scope.get(name), Function) or (name not in scope and name in FUNCTIONS):
            raise Error(f"'{name}' is a function: call it, as in {name}(...)")
        if name not in scope:
            raise Error(
                f"there is no '{name}' here{suggestion(name, [*scope, 'true', 'false']) or '; declare it first'}"
            )
        value = scope[name]
        if isinstance(value, Cell):
            value.reads += 1
            return lambda: value.value
        return lambda: value

    def _sequence(self, syntax: Syntax, scope: Scope) -> Thunk:
        parts, listed = self._all(syntax.parts, scope), self.budget.listed
        return lambda: listed(tuple([part() for part in parts]))

    def _record(self, syntax: Syntax, scope: Scope) -> Thunk:
        parts = self._all(syntax.parts, scope)

        def record(*values: Any) -> Record:
            made = Record()
            self.budget.listed(values)
            for at, key, value in zip(syntax.parts[::2], values[::2], values[1::2]):
                if not is_constant(key) or (key in made and not _is_respelt(made, key, value)):
                    raise at.error(
                        f"{described(key)} {'is repeated as' if is_constant(key) else 'cannot be'} a key"
                    )
                made[key] = value
            return made

        return _applying(record, parts, syntax)

    def _comprehension(self, syntax: Syntax, scope: Scope) -> Thunk:
        loops, inner = self.loops(syntax.parts[1:], scope)
        element, is_nested = self.thunk(syntax.parts[0], inner), len(syntax.parts) > 2

        def comprehension() -> tuple[Any, ...]:
            if is_nested:
                loops.expect()
            return self.budget.listed(tuple(loops.each(element)))

        return _applying(comprehension, [], syntax)

    def _index(self, syntax: Syntax, scope: Scope) -> Thunk:
        container, *indices = self._all(syntax.parts, scope)

        key_of = _together(indices)

        def index() -> Any:
            target, key = container(), key_of()
            if type(target) is Array and (cell := target.cells.get(key)) is not None:
                return cell
            if type(target) is Record and len(key) == 1 and type(key[0]) is str and key[0] in target:
                return target[key[0]]
            if type(target) is tuple and len(key) == 1 and type(key[0]) is int and 0 <= key[0] < len(target):
                return target[key[0]]
            try:
                self.budget.expect_whole(*key)
                found = item(target, key)
                if not is_constant(key):
                    self.budget.spend(len(getattr(found, "parts", ())))
                    self.warn(syntax, typos.in_lookup(target, key[0]))
                return found
            except Error as error:
                raise located(error, syntax) from None

        return index

    def _field(self, syntax: Syntax, scope: Scope) -> Thunk:
        name, (owner,) = syntax.text, self._all(syntax.parts, scope)

        header: str | None = None  # that last stood for the name

        def field() -> Any:
            nonlocal header
            if type(record := owner()) is Record and name in record:
                return record[name]
            if (
                type(record) is Record
                and record.is_row
                and (header in record or (header := header_for(record, name)))
            ):
                return record[header]
            try:
                if is_sequence(record) or isinstance(record, str | int):
                    raise Error(f"'.{name}' needs a record before it, not {described(record)}").about(record)
                return item(record, [name])
            except Error as error:
                raise located(error, syntax) from None

        return field

    def _call(self, syntax: Syntax, scope: Scope) -> Thunk:
        name, own = syntax.text, scope.get(syntax.text)
        if not isinstance(own, Function) and (
            name not in FUNCTIONS or (name in scope and name in HIDDEN_BY_NAMES)
        ):
            known = [*FUNCTIONS, *(other for other, value in scope.items() if isinstance(value, Function))]
            raise Error(
                f"'{name}' is no function"
                if name in scope
                else f"there is no function '{name}'{suggestion(name, known)}"
            )
        least, most = (
            (len(own.parameters),) * 2 if isinstance(own, Function) else _ARGUMENTS.get(name, (1, 1))
        )
        if not least <= len(syntax.parts) <= most:
            wanted = f"{least} argument{'' if least == 1 else 's'}" + (
                " or more" if len(syntax.parts) < least < most else ""
            )
            hint = (
                f"; for a list, write {name}([a, b])" if most == 1 < len(syntax.parts) and own is None else ""
            )
            wanted = f"at most {most} arguments" if least < most < len(syntax.parts) else wanted
            raise Error(f"'{name}' takes {wanted}, not {len(syntax.parts)}{hint}")

        is_charged = reads_whole_list(name, scope)

        def built_in(*arguments: Any) -> Any:
            if is_charged and is_sequence(first := arguments[0]):
                size = len(first.cells) if isinstance(first, Array) else count_of(first)
                self.budget.spend(size * size if name in _QUADRATIC else size)
                if name in _BY_VALUE:
                    items = as_sequence(first)
                    self.budget.spend(
                        sum(min(size, count_of(x.values)) for x in items if isinstance(x, Variable))
                    )
                self.budget.expect_whole(*arguments)
            if name == "regular":
                self.warn(syntax, typos.in_moves(*arguments[:2]))
            return FUNCTIONS[name](*arguments)

        def declared(*arguments: Any) -> Any:
            assert isinstance(own, Function)
            key = (arguments, tuple(map(type, arguments)))  # Python takes true for 1
            known = own.results.get(key)
            if known is None or not (_CONTAINERS.isdisjoint(key[1]) or is_identical(known[0], arguments)):
                self.budget.spend(1)
                for cell, argument in zip(own.parameters, arguments):
                    cell.value = argument
                known = own.results[key] = (arguments, self.budget.admit(own.body()))
            return known[1]

        return _applying(
            declared if isinstance(own, Function) else built_in, self._all(syntax.parts, scope), syntax
        )

    def _prefix(self, syntax: Syntax, scope: Scope) -> Thunk:
        sign = -1 if syntax.text == "-" else 1
        operation = (
            logic.negation if syntax.text == "not" else lambda value: signed_sum((value, 0), (sign, 1))
        )
        return _applying(operation, self._all(syntax.parts, scope), syntax)

    def _sum(self, syntax: Syntax, scope: Scope) -> Thunk:
        signs = (1, *(-1 if sign.text == "-" else 1 for sign in syntax.parts[1::2]))

        def add(*values: Any) -> Any:
            if _ONLY_INT.issuperset(map(type, values)):
                return sum(map(operator.mul, values, signs))
            self.budget.spend(
                sum(count_of(value) for value in values if isinstance(value, tuple | range | str))
            )
            return signed_sum(values, signs)

        return _applying(add, self._all(syntax.parts[::2], scope), syntax)

    def _product(self, syntax: Syntax, scope: Scope) -> Thunk:
        operators, most_bits = syntax.parts[1::2], self.switches.max_digits * 10 // 3

        def multiply(result: Any, *values: Any) -> Any:
            for at, value in zip(operators, values):
                try:
                    is_plain = type(result) is type(value) is int and (at.text == "*" or value != 0)
                    if isinstance(result, Node) and isinstance(value, Node):
                        self.budget.expect(_bits(result) * _bits(value))  # the gates of long multiplication
                    result = (_ON_INTEGERS if is_plain else PRODUCTS)[at.text](result, value)
                except Error as error:
                    raise located(error, at) from None
                if _bits(result) > most_bits:
                    raise at.error(f"the digits of this product are {self.switches.refusal('max_digits')}")
            return result

        return _applying(multiply, self._all(syntax.parts[::2], scope), syntax)

    def _interval(self, syntax: Syntax, scope: Scope) -> Thunk:
        ends = self._all(syntax.parts[::2], scope)

        def listed(low: Any, high: Any) -> Sequence[Any]:
            if type(items := interval(low, high)) is tuple:
                self.budget.spend(len(items))
            return items

        return _applying(listed, ends, syntax)

    def _comparison(self, syntax: Syntax, scope: Scope) -> Thunk:
        first, *others = self._all(syntax.parts[::2], scope)
        links = [
            (at, COMPARISONS.get(at.text), RELATIONS[at.text], other)
            for at, other in zip(syntax.parts[1::2], others)
        ]

        expect_whole = self.budget.expect_whole
        has_literal = any(part.kind == "string" for part in syntax.parts)

        asks_value, is_denied = [at.text for at, *_ in links] in (["=="], ["!="]), links[0][0].text == "!="

        def compare() -> Any:
            left, conditions = first(), []
            for at, on_integers, relation, other in links:
                right = other()
                is_atom = asks_value and type(left) is Variable and (type(right) is str or type(right) is int)
                if is_atom and type(atom := has_value(left, right)) is Is:
                    return logic.negation(atom) if is_denied else atom
                try:
                    is_plain = on_integers and type(left) is type(right) is int
                    if not is_plain:
                        expect_whole(left, right)
                    condition = (
                        on_integers(left, right) if on_integers and is_plain else relation(left, right)
                    )
                except Error as error:
                    raise located(error, at) from None
                if not is_plain and (
                    isinstance(condition, bool)
                    or type(right) in (tuple, Record)
                    or (has_literal and type(left) is Choice)
                ):
                    self.warn(at, typos.in_relation(at.text, left, right))
                if condition is False or len(links) == 1:
                    return condition
                conditions.append(condition)
                left = right
            return logic.conjunction(conditions)

        return compare

    def _conditions(self, syntax: Syntax, scope: Scope) -> list[Thunk]:
        return [_applying(logic.as_condition, [self.thunk(part, scope)], part) for part in syntax.parts[::2]]

    def _conjunction(self, syntax: Syntax, scope: Scope) -> Thunk:
        return _short_circuit(self._conditions(syntax, scope), False, logic.conjunction)

    def _disjunction(self, syntax: Syntax, scope: Scope) -> Thunk:
        return _short_circuit(self._conditions(syntax, scope), True, logic.disjunction)

    def _implication(self, syntax: Syntax, scope: Scope) -> Thunk:
        *premises, conclusion = self._conditions(syntax, scope)
        denials = [_applying(logic.negation, [premise], syntax) for premise in premises]
        return _short_circuit([*denials, conclusion], True, logic.disjunction)

    def _exclusion(self, syntax: Syntax, scope: Scope) -> Thunk:
        return _applying(
            lambda *parts: paired(logic.exclusion, parts), self._conditions(syntax, scope), syntax
        )

    def _equivalence(self, syntax: Syntax, scope: Scope) -> Thunk:
        return _applying(
            lambda *parts: paired(logic.equivalence, parts), self._conditions(syntax, scope), syntax
        )

    def _conditional(self, syntax: Syntax, scope: Scope) -> Thunk:
        if_true, test, if_false = self._all(syntax.parts, scope)

        def choose(condition: Any) -> Any:
            if isinstance(condition, bool):
                return if_true() if condition else if_false()
            return conditional(condition, if_true(), if_false())

        return _applying(choose, [_applying(logic.as_condition, [test], syntax.parts[1])], syntax)


def reads_whole_list(function: str, scope: Scope) -> bool:
    return function not in ("len", "range") and not isinstance(scope.get(function), Function)


def located(error: Error, syntax: Syntax) -> Error:
    """The innermost expression that fails gives the place."""
    return error if error.line is not None else syntax.error(error.message).about(*error.subjects)


def _applying(operation: Callable[..., Any], arguments: list[Thunk], syntax: Syntax) -> Thunk:
    values = _together(arguments)

    def apply() -> Any:
        try:
            return operation(*values())
        except Error as error:
            raise located(error, syntax) from None

    return apply


def _together(parts: list[Thunk]) -> Callable[[], tuple[Any, ...]]:
    """One or two are the rule, and a loop over so few would take longer than they do."""
    if len(parts) == 1:
        (only,) = parts
        return lambda: (only(),)
    if len(parts) == 2:
        first, second = parts
        return lambda: (first(), second())
    return lambda: tuple([part() for part in parts])


def _short_circuit(parts: list[Thunk], decisive: bool, join: Callable[[list[Any]], Any]) -> Thunk:
    def evaluate() -> Any:
        conditions = []
        for part in parts:
            if (condition := part()) is decisive:
                return decisive
            conditions.append(condition)
        return join(conditions)

    return evaluate


def _is_respelt(record: Record, key: Any, value: Any) -> bool:
    """A table may give "9:00" and "09:00" the same value."""
    return is_identical(record[key], value) and label(key) not in map(label, record) and isinstance(key, str)


def _bits(number: Any) -> int:
    if type(number) is int:
        return number.bit_length()
    ends = (getattr(number, "low", number), getattr(number, "high", 0))
    return max(
        (max(abs(x.numerator), x.denominator).bit_length() for x in ends if hasattr(x, "numerator")),
        default=0,
    )


def _cells(pattern: Syntax, names: dict[str, Cell]) -> Pattern:
    if pattern.kind != "name":
        return [_cells(part, names) for part in pattern.parts]
    if pattern.text in names and pattern.text != "_":
        raise pattern.error(f"'{pattern.text}' is bound twice here")
    names[pattern.text] = Cell()
    return names[pattern.text]
