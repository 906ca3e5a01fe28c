"""Each expression is compiled to a step, which grounds it under the current bindings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...core.formula.group_formula import count_of
from ...core.runtime.errors import Error, suggestion
from ...grammar.parser import too_deep
from ...grammar.tree import Statement, Syntax
from ..data.plain import exact_number, plain
from ..data.recognition import recognised
from ..data.records import Record
from ..model import typos
from ..model.meaning import building
from ..model.meaning.arrays import Array
from ..model.meaning.labels import label
from ..model.meaning.nodes import Node, Variable
from ..model.meaning.selection import header_for, item
from ..model.meaning.slices import slice_of, sliced
from ..model.meaning.values import (
    Choice,
    Partial,
    Varying,
    as_sequence,
    described,
    is_constant,
    is_identical,
    is_sequence,
    not_constant,
)
from ..model.operations import (
    FUNCTIONS,
    HIDDEN_BY_NAMES,
    PRODUCTS,
    RELATIONS,
    SEQUENCE_ARGUMENTS,
    SIGNATURES,
    conditional,
    interval,
    paired,
    power,
    signed_sum,
)
from . import plans
from .binders import InnerScope, Pattern, Scope, cells_for, changing_in, index_for
from .budget import Budget
from .filter_slips import never_held, string_tests
from .plans import Apply, Binder, Cell, Constant, Loops, Step, Test, cells_in, located

_ARGUMENTS = {
    "min": (1, 10**9),
    "max": (1, 10**9),
    "range": (1, 3),
    "minutes": (1, 2),
    "round": (1, 2),
    "zip": (2, 10**9),
    "get": (3, 3),
    **SEQUENCE_ARGUMENTS,
} | {name: (len(own.parameters) - own.optional, len(own.parameters)) for name, own in SIGNATURES.items()}
_MOST_PLAIN_BITS = 124  # of a product that a step works out without a look at `max_digits`
_TYPES = ("int", "integer", "float", "real")  # Other languages declare variables with these.


class Function(NamedTuple):
    parameters: list[Cell]
    body: Step
    results: dict[Any, tuple[tuple[Any, ...], Any]]  # each with the arguments that gave it
    source: tuple[Statement, Scope] | None = None  # A view translates it again.


class Translator:
    def __init__(self, budget: Budget, warn: Callable[[Syntax, list[str]], None]) -> None:
        self.budget = budget
        self.switches = budget.switches
        self.warn = warn
        self.domain: Syntax | None = None  # of the `var` in hand
        self.has_end_of_sequence = False  # The least or the greatest over one has been taken.

    def step(self, syntax: Syntax, scope: Scope) -> Step:
        if syntax.depth > self.switches.max_depth:
            raise syntax.error(too_deep(self.switches))
        try:
            step: Step = getattr(self, f"_{syntax.kind}")(syntax, scope)
        except Error as error:
            raise located(error, syntax) from None
        is_unchanged = (changing := changing_in(scope)) and changing.isdisjoint(step.cells)
        return (
            plans.Kept(step, self.budget)
            if is_unchanged and type(step) not in (Constant, plans.Read)
            else step
        )

    def loops(self, syntaxes: Sequence[Syntax], scope: Scope) -> tuple[Loops, InnerScope]:
        names: dict[str, Cell] = {}
        inner, binders = InnerScope(names, scope), []
        for loop in syntaxes:
            pattern, source, *filters = loop.parts
            items = self.step(source, inner)
            is_independent = items.cells.isdisjoint(names.values())
            cells = cells_for(pattern, names) if pattern else Cell()
            inner.changing = cells_in(cells)
            tests = [(test, self.filter(test, inner)) for test in filters]
            if filters and not items.cells:
                self._check_filters(loop, items, cells, inner)
            index = index_for(filters, inner.changing, lambda side: self.step(side, inner))
            binders.append(Binder(source, cells, items, tests, is_independent, index))
        return Loops(binders, self.budget), inner

    def filter(self, syntax: Syntax, scope: Scope) -> Step:
        return self.step(syntax, scope)

    def function(self, statement: Statement, scope: Scope) -> Function:
        assert statement.body
        cells = {parameter.text: Cell() for parameter in statement.binders}
        if len(cells) < len(statement.binders):
            raise Error("a parameter's name is repeated")
        body = self.step(statement.body, InnerScope(cells, scope))
        return Function(list(cells.values()), body, {}, (statement, dict(scope)))

    def _check_filters(self, loop: Syntax, items: Step, cells: Pattern, scope: InnerScope) -> None:
        for column, literal in (pair for test in loop.parts[2:] for pair in string_tests(test)):
            if (key := self.step(column, scope)).cells and key.cells <= scope.changing and _is_listed(items):
                rows = Loops([Binder(loop, cells, items, [], True, None)], Budget(self.switches))
                self.warn(literal, never_held(rows, key, column, self.step(literal, scope)()))

    def _all(self, syntaxes: Sequence[Syntax], scope: Scope) -> list[Step]:
        return [self.step(syntax, scope) for syntax in syntaxes]

    def _number(self, syntax: Syntax, scope: Scope) -> Step:
        return Constant(exact_number(syntax.text, self.switches))

    def _string(self, syntax: Syntax, scope: Scope) -> Step:
        return Constant(
            syntax.text if recognised(syntax.text) is syntax.text else plain(syntax.text, self.switches)
        )

    def _truth(self, syntax: Syntax, scope: Scope) -> Step:
        return Constant(syntax.text == "true")

    def _name(self, syntax: Syntax, scope: Scope) -> Step:
        name = syntax.text
        if isinstance(scope.get(name), Function) or (name not in scope and name in FUNCTIONS):
            raise Error(f"'{name}' is a function: call it, as in {name}(...)")
        if name not in scope:
            advice = (
                suggestion(name, [*scope, "true", "false"]) or "; declare it first, or put a string in quotes"
            )
            advice = "; a number's domain is a range, such as 0..100" if name in _TYPES else advice
            raise Error(f"there is no '{name}' here{advice}")
        if isinstance(value := scope[name], Cell):
            value.reads += 1
            return plans.Read(value)
        return Constant(value)

    def _sequence(self, syntax: Syntax, scope: Scope) -> Step:
        return plans.Listing(self._all(syntax.parts, scope), self.budget)

    def _record(self, syntax: Syntax, scope: Scope) -> Step:
        def record(*values: Any) -> Record:
            return _record_of(zip(syntax.parts[::2], self.budget.listed(values)[::2], values[1::2]))

        return Apply(record, self._all(syntax.parts, scope), syntax)

    def _entries(self, syntax: Syntax, scope: Scope) -> Step:
        def record(pairs: Any) -> Record:
            return _record_of((syntax, key, value) for key, value in as_sequence(pairs))

        return Apply(record, self._all(syntax.parts, scope), syntax)

    def _nothing(self, syntax: Syntax, scope: Scope) -> Step:
        return Constant(None)

    def _slice(self, syntax: Syntax, scope: Scope) -> Step:
        return Apply(slice_of, self._all(syntax.parts, scope), syntax)

    def _comprehension(self, syntax: Syntax, scope: Scope) -> Step:
        loops, inner = self.loops(syntax.parts[1:], scope)
        return plans.Comprehension(loops, self.step(syntax.parts[0], inner), syntax, inner.maps[0].values())

    def _index(self, syntax: Syntax, scope: Scope) -> Step:
        def index(target: Any, key: tuple[Any, ...]) -> Any:
            self.budget.expect_whole(*key)
            found = item(target, key)
            if not is_constant(key) and not (type(target) is Array and key in target.cells):
                self.budget.spend(len(getattr(found, "parts", ())))
                self.warn(syntax, typos.in_lookup(target, key[0]))
            return found

        def part(target: Any, *subscripts: Any) -> Any:
            self.budget.spend(len(found) if type(found := sliced(target, subscripts)) is tuple else 1)
            return found

        if any(subscript.kind == "slice" for subscript in syntax.parts[1:]):
            return Apply(part, self._all(syntax.parts, scope), syntax)
        return plans.Index(index, self._all(syntax.parts, scope), syntax)

    def _field(self, syntax: Syntax, scope: Scope) -> Step:
        name = syntax.text
        header: str | None = None  # that last stood for the name

        def field(record: Any) -> Any:
            nonlocal header
            is_row = type(record) is Record and record.is_row and name not in record
            if is_row and (header in record or (header := header_for(record, name))):
                return record[header]
            if is_sequence(record) or isinstance(record, str | int):
                raise Error(f"'.{name}' needs a record before it, not {described(record)}").about(record)
            return item(record, [name])

        return plans.Field(field, [*self._all(syntax.parts, scope), Constant(name)], syntax)

    def _call(self, syntax: Syntax, scope: Scope) -> Step:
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

        if isinstance(own, Function):
            return plans.Call(own, self._all(syntax.parts, scope), syntax, self.budget)
        if name == "sequence" and syntax is not self.domain:
            raise Error("a sequence is declared by itself, as in 'var route[vans]: sequence(stops)'")
        arguments = (
            self._times_arguments(syntax, scope) if name == "times" else self._all(syntax.parts, scope)
        )
        is_charged, growth = (
            reads_whole_list(name, scope),
            SIGNATURES[name].growth if name in SIGNATURES else None,
        )

        def built_in(*values: Any) -> Any:
            if is_charged and is_sequence(first := values[0]):
                size = first.size if isinstance(first, Array) else count_of(first)
                self.budget.spend(size * size if growth == "pairs" else size)
                if growth == "values":
                    items = as_sequence(first)
                    self.budget.spend(
                        sum(min(size, count_of(x.values)) for x in items if isinstance(x, Variable))
                    )
                self.budget.expect_whole(*values)
            self.has_end_of_sequence |= name in ("min", "max") and isinstance(values[0], Varying)
            if name == "regular":
                self.warn(syntax, typos.in_moves(*values[:2]))
            return FUNCTIONS[name](*values)

        if name in plans.FOLDS:
            return plans.Fold(built_in, arguments, syntax, name, self.budget)
        return Apply(built_in, arguments, syntax)

    def _times_arguments(self, syntax: Syntax, scope: Scope) -> list[Step]:
        routes, step, earliest, first = syntax.parts
        tables = [
            self._tabulation(step, "step(before, s)", scope),
            self._tabulation(earliest, "earliest(s)", scope),
        ]
        return [self.step(routes, scope), *map(Constant, tables), self.step(first, scope)]

    def _tabulation(self, syntax: Syntax, example: str, scope: Scope) -> Callable[..., Any]:
        function = scope.get(syntax.text) if syntax.kind == "name" else None
        if not isinstance(function, Function) or len(function.parameters) != 1 + example.count(","):
            raise syntax.error(f"'times' takes the name of a function here, as in 'let {example} = ...'")
        pattern = function.parameters if "," in example else function.parameters[0]
        return plans.Tabulation(pattern, function.body, self.budget, syntax)

    def _prefix(self, syntax: Syntax, scope: Scope) -> Step:
        (operand,), signs = self._all(syntax.parts, scope), (-1 if syntax.text == "-" else 1, 1)
        if syntax.text == "not":
            return Test(operand, syntax, is_denied=True)
        return plans.Add(lambda *values: signed_sum(values, signs), [operand, Constant(0)], syntax, signs)

    def _sum(self, syntax: Syntax, scope: Scope) -> Step:
        signs = (1, *(-1 if sign.text == "-" else 1 for sign in syntax.parts[1::2]))

        def add(*values: Any) -> Any:
            self.budget.spend(
                sum(count_of(value) for value in values if isinstance(value, tuple | range | str))
            )
            return signed_sum(values, signs)

        return plans.Add(add, self._all(syntax.parts[::2], scope), syntax, signs)

    def _product(self, syntax: Syntax, scope: Scope) -> Step:
        operators, most_bits = syntax.parts[1::2], self.switches.max_digits * 10 // 3

        def multiply(position: int, left: Any, right: Any) -> Any:
            at = operators[position]
            try:
                if isinstance(left, Node) and isinstance(right, Node):
                    self.budget.expect(_bits(left) * _bits(right))  # the gates of long multiplication
                result = PRODUCTS[at.text](left, right)
            except Error as error:
                raise located(error, at) from None
            if _bits(result) > most_bits:
                raise at.error(f"the digits of this product are {self.switches.refusal('max_digits')}")
            return result

        symbols = [at.text if most_bits >= _MOST_PLAIN_BITS and at.text != "/" else "?" for at in operators]
        return plans.Multiply(multiply, self._all(syntax.parts[::2], scope), syntax, symbols)

    def _power(self, syntax: Syntax, scope: Scope) -> Step:
        def raised(base: Any, exponent: Any) -> Any:
            if isinstance(result := power(base, exponent, self.switches), Node):
                self.budget.expect((_bits(result) // 2) ** 2)
            return result

        return Apply(raised, self._all(syntax.parts[::2], scope), syntax.parts[1])

    def _interval(self, syntax: Syntax, scope: Scope) -> Step:
        def listed(low: Any, high: Any) -> Sequence[Any]:
            if type(items := interval(low, high)) is tuple:
                self.budget.spend(len(items))
            return items

        return plans.Interval(listed, self._all(syntax.parts[::2], scope), syntax)

    def _comparison(self, syntax: Syntax, scope: Scope) -> Step:
        operators, has_literal = syntax.parts[1::2], any(part.kind == "string" for part in syntax.parts)

        def compare(position: int, left: Any, right: Any) -> Any:
            at = operators[position]
            try:
                self.budget.expect_whole(left, right)
                condition = RELATIONS[at.text](left, right)
            except Error as error:
                raise located(error, at) from None
            if (
                isinstance(condition, bool)
                or type(right) in (tuple, Record)
                or (has_literal and type(left) in (Choice, Partial))
            ):
                self.warn(at, typos.in_relation(at.text, left, right))
            return condition

        sides = self._all(syntax.parts[::2], scope)
        return plans.Compare(compare, sides, syntax, [at.text for at in operators], self.budget)

    def _conditions(self, syntax: Syntax, scope: Scope) -> list[Step]:
        return [Test(self.step(part, scope), part) for part in syntax.parts[::2]]

    def _conjunction(self, syntax: Syntax, scope: Scope) -> Step:
        return plans.Junction(self._conditions(syntax, scope), is_any=False)

    def _disjunction(self, syntax: Syntax, scope: Scope) -> Step:
        return plans.Junction(self._conditions(syntax, scope), is_any=True)

    def _implication(self, syntax: Syntax, scope: Scope) -> Step:
        *premises, conclusion = self._conditions(syntax, scope)
        denials = [Test(premise, syntax, is_denied=True) for premise in premises]
        return plans.Junction([*denials, conclusion], is_any=True)

    def _exclusion(self, syntax: Syntax, scope: Scope) -> Step:
        return Apply(
            lambda *parts: paired(building.exclusion, parts), self._conditions(syntax, scope), syntax
        )

    def _equivalence(self, syntax: Syntax, scope: Scope) -> Step:
        return Apply(
            lambda *parts: paired(building.equivalence, parts), self._conditions(syntax, scope), syntax
        )

    def _conditional(self, syntax: Syntax, scope: Scope) -> Step:
        if_true, test, if_false = self._all(syntax.parts, scope)
        return plans.Choose(conditional, [Test(test, syntax.parts[1]), if_true, if_false], syntax)


def reads_whole_list(function: str, scope: Scope) -> bool:
    return function not in ("len", "range", "get", "str", *SEQUENCE_ARGUMENTS) and not isinstance(
        scope.get(function), Function
    )


def _is_listed(items: Step) -> bool:
    with suppress(Error):
        return isinstance(items(), tuple | Record)
    return False


def _record_of(entries: Iterable[tuple[Syntax, Any, Any]]) -> Record:
    made = Record()
    for at, key, value in entries:
        if not is_constant(key):
            raise located(not_constant(f"{described(key)} cannot be a key", key), at)
        if key in made and not _is_respelt(made, key, value):
            raise at.error(f"{described(key)} is repeated as a key").about(key)
        made[key] = value
    return made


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
