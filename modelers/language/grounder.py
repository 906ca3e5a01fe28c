"""Statements to the variables and rules of a ground model."""

from __future__ import annotations

import re
import sys
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import accumulate, repeat
from operator import mul
from time import monotonic
from typing import Any

from ...core.runtime.collector import no_collection
from ...core.runtime.errors import Error, suggestion
from ...core.runtime.phases import Grounding, note_grounding, phase
from ...core.runtime.switches import Switches
from ...grammar.parser import parse_expression, too_deep
from ...grammar.tree import Statement, Syntax
from ..data.doubts import Doubt, doubt, hearing_doubts
from ..data.places import at_its_cell
from ..data.plain import Data, plain
from ..data.quantities import Quantity
from ..data.records import Blank, Misfit, folded
from ..model.declared_arrays import Labels, is_plain_product
from ..model.ground_model import ModelProblem
from ..model.ground_rule import KINDS, GroundRule, as_weight
from ..model.meaning.arrays import Array
from ..model.meaning.building import as_condition
from ..model.meaning.labels import label, labels_of
from ..model.meaning.values import Truth, as_whole, is_constant, spread
from ..model.sequences.family import SequenceOf
from ..model.source_texts import SourceTexts
from ..model.variable_domains import BOOL
from .assertions import failure
from .binders import Scope
from .budget import Budget, domain_units
from .expressions import Translator
from .includes import statements_of
from .plans import Cell, Constant, Loops, RuleWriter, Step, Whole, located
from .showing import planned_view

Thunk = Callable[[], Any]
_MANY_RULES = 15_000  # from which the size of their formula is forecast, again at each doubling
_EMPTY_FORBIDDEN = (
    "'min' and 'max' of an empty sequence are undefined, so this cost forbids one; "
    "to allow it, add 'if len(r) > 0 else 0'"
)
_ID_OR_DATE = re.compile(r"0\d+|\d{4}-\d\d-\d\d")


def ground(text: str, file: str | None, data: Data, switches: Switches) -> ModelProblem:
    problem = ModelProblem(switches)
    problem.file = file
    try:
        with problem.texts.placing_errors():
            Grounder(problem, data).run(statements_of(text, file, problem.texts, switches))
    except Error as fault:
        error = at_its_cell(fault, data.columns)
        problem.warn(*data.warnings)
        for warning in problem.warnings:  # one may name the cause
            error.add_note(f"{file}: warning: {warning}")
        raise error from None
    return problem


def condition_on(problem: ModelProblem, text: str) -> Truth:
    """A condition in the language, on a model's names."""
    texts = SourceTexts()
    texts.add(text, "assume")
    with texts.placing_errors():
        syntax = parse_expression(text, problem.switches)
        translator = Translator(
            Budget(problem.switches), lambda at, messages: problem.warn(*(f"assume: {m}" for m in messages))
        )
        with hearing_doubts(lambda raised: problem.warn(f"assume: {raised.message}")):
            value = translator.step(syntax, problem.names)()
        try:
            return as_condition(value)
        except Error as error:
            raise located(error, syntax) from None


def constant_or_string(text: str, switches: Switches) -> Any:
    """The value of `-D NAME=VALUE`."""
    if isinstance(value := plain(text, switches), Quantity) or _ID_OR_DATE.fullmatch(text):
        return value
    try:
        return Translator(Budget(switches), lambda at, messages: None).step(
            parse_expression(text, switches), {}
        )()
    except Error:
        return text


class Grounder:
    def __init__(self, problem: ModelProblem, data: Data) -> None:
        self.problem, self.data, self.names = problem, data, problem.names
        self.budget = Budget(problem.switches)
        self.translator = Translator(self.budget, self.warn)
        self.lines: dict[tuple[str, str], int] = {}  # where each name was declared, by its kind
        self.optional: set[str] = set()  # The params that were left at an empty default.
        self.next_forecast = _MANY_RULES
        self.undeclared = 0  # `var` statements to come, which may change how all variables are encoded

    def run(self, statements: Sequence[Statement]) -> None:
        if not statements:
            self.problem.warn("the model is empty")
        self._check_data([statement.at.text for statement in statements if statement.keyword == "param"])
        self.expect(statements)
        with phase("ground"), no_collection():
            for statement in statements:
                with self._timed(statement):
                    self.take(statement)

    @contextmanager
    def _timed(self, statement: Statement) -> Iterator[None]:
        """It is noted also if the run is stopped in it, since it is then the one to name."""
        made = self.problem.rules if statement.keyword in KINDS else self.problem.variables
        started, spent, count = monotonic(), self.budget.spent, len(made)
        try:
            yield
        finally:
            file, line = self.problem.texts.place(statement.at.line)
            efforts = (
                len(made) - count,
                statement.keyword in KINDS,
                self.budget.spent - spent,
                monotonic() - started,
            )
            own = Grounding(self._title(statement), file, line, *efforts)
            self.problem.groundings.append(own)
            note_grounding(own)

    def _title(self, statement: Statement) -> str:
        file, line = self.problem.texts.place(statement.at.line)
        return statement.name or f"{statement.keyword}@{f'{file}:' if file else ''}{line}"

    def expect(self, statements: Sequence[Statement]) -> None:
        self.budget.once_large = lambda: self._look_ahead(statements)
        self.undeclared = sum(statement.keyword == "var" for statement in statements)

    def take(self, statement: Statement, is_dry: bool = False) -> None:
        """A dry run checks the names and calls, and needs no values."""
        self.undeclared -= statement.keyword == "var"
        try:
            self._claim(statement)
            grounding = getattr(self, f"_{statement.keyword}", self._rule)(statement)
            if not is_dry:
                with hearing_doubts(partial(self._warn_of, statement.at)):
                    grounding()
        except Error as error:
            raise located(error, statement.at) from None
        except RecursionError:
            raise statement.at.error(too_deep(self.problem.switches)) from None

    def _look_ahead(self, statements: Sequence[Statement]) -> None:
        from .ground_size import too_large

        params = {statement.name for statement in statements if statement.keyword == "param"}
        known = {name: value for name, value in self.data.values.items() if name in params} | self.names
        if statement := too_large(statements, known, self.problem.switches):
            raise statement.at.error(self.budget.refusal())

    def _check_data(self, params: list[str]) -> None:
        for param in params:
            self.data.read_sheet_of(param)
        self.problem.warn(*self.data.warnings)
        wanted = set(map(folded, params))
        for sheet, *_ in [names for names in self.data.spare if wanted.isdisjoint(map(folded, names))]:
            self.problem.warn(f"the model has no param for the sheet '{sheet}'{suggestion(sheet, params)}")
        for key in self.data.values:
            if key in params or key in self.data.optional:
                continue
            message = f"the model has no param '{key}'{suggestion(key, params)}"
            if key in self.data.required:
                raise Error(message)
            self.problem.warn(f"the data has '{key}', but {message}")

    def _claim(self, statement: Statement) -> None:
        if statement.name is None:
            return
        kind = {
            "param": "name",
            "var": "name",
            "let": "name",
            "function": "name",
            "show": "show",
            "assert": "assert",
        }
        key = (kind.get(statement.keyword, "rule"), statement.name)
        if key in self.lines:
            place = self.problem.texts.in_words(self.lines[key], names_file=True)
            raise Error(f"the name '{statement.name}' is repeated: it is used on {place} already")
        self.lines[key] = statement.at.line

    # Each statement is first translated, which gives the function that grounds it.

    def _param(self, statement: Statement) -> Thunk:
        default = self.translator.step(statement.body, self.names) if statement.body else None
        return partial(self._ground_param, statement.at.text, default)

    def _ground_param(self, name: str, default: Thunk | None) -> None:
        if name in self.data.values:
            value = self.data.values[name]
        elif default is None:
            raise Error(
                f"the param '{name}' has no value: give it a default, or use --data FILE or -D {name}=VALUE"
            )
        elif not is_constant(value := self.budget.admit(default())):
            raise Error(f"the param '{name}' must be constant; for an expression on variables, write 'let'")
        elif type(value) in (list, tuple, dict) and not value:
            self.optional.add(name)
        self.names[name] = value

    def _let(self, statement: Statement) -> Thunk:
        body = self._body(statement, self.names)
        return lambda: self.names.update({statement.at.text: self.budget.admit(body())})

    def _show(self, statement: Statement) -> Thunk:
        view = planned_view(statement, self.names, self.translator, self.problem.texts)
        return lambda: self.problem.shows.update({statement.at.text: view()})

    def _function(self, statement: Statement) -> Thunk:
        function = self.translator.function(statement, self.names)
        return lambda: self.names.update({statement.at.text: function})

    def _assert(self, statement: Statement) -> Thunk:
        loops, scope = self._bound_loops(statement)
        body = self._body(statement, scope)

        def test() -> None:
            if type(truth := as_condition(body())) is not bool:
                raise Error("an assertion is on the data alone; for a condition on variables, write 'hard'")
            if not truth:
                raise failure(
                    statement, loops.current, _bindings(scope), self.data.columns, self.problem.texts
                )

        return partial(loops.each, test)

    def _var(self, statement: Statement) -> Thunk:
        loops, scope = self._labelled_loops(statement)
        self.translator.domain = statement.body
        domain = self._body(statement, ChainMap({"bool": BOOL}, scope))  # type: ignore[arg-type]
        is_fixed = not any(isinstance(cell, Cell) and cell.reads for cell in scope.values())
        return partial(self._ground_var, statement, loops, domain, is_fixed)

    def _ground_var(self, statement: Statement, loops: Loops, domain: Thunk, is_fixed: bool) -> None:
        name = statement.at.text
        loops.expect(2)
        if not statement.binders:
            self.names[name] = self.problem.add_variable(name, self._domain(statement.at, domain(), 1))
            return
        made = self._product(statement.at, loops, domain) if is_fixed else None
        self.names[name] = made or self.problem.declared.add(
            name, self._cells(statement.at, loops, domain, is_fixed)
        )

    def _product(self, at: Syntax, loops: Loops, domain: Thunk) -> Array | None:
        """An array over a whole product of lists needs no look at each cell."""
        if not (axes := loops.axes()) or not is_plain_product(axes):
            return None
        *visits, size = accumulate(map(len, axes), mul)
        if type(values := self._domain(at, domain(), size)) is SequenceOf:
            return None
        self.budget.spend(sum(visits) + size)
        return self.problem.declared.add_product(at.text, axes, repeat(values, size))

    def _cells(
        self, at: Syntax, loops: Loops, domain: Thunk, is_fixed: bool
    ) -> list[tuple[Any, Labels, Any]]:
        cells: list[tuple[Any, Labels, Any]] = []

        def add_cell() -> None:
            key = tuple(spread([item for item, _ in loops.current]))
            if not is_constant(key):
                raise Error("an array's indices must be constant")
            for index in (x for x in key if type(x) is Blank or (type(x) is Misfit and not x)):
                doubt("empty", f"an empty cell serves as an index of '{at.text}'", index)
            values = self._domain(at, cells[0][2] if is_fixed and cells else domain(), 1)
            cells.append((key, tuple([text for each in loops.current for text in labels_of(*each)]), values))

        loops.each(add_cell)
        return cells

    def _domain(self, at: Syntax, values: Any, variables: int) -> Any:
        if type(values) is tuple and len(values) == 1 and type(values[0]) is range:
            self.warn(at, [f"'{at.text}' has one value, a list: write the range without brackets"])
        self.budget.spend(variables * domain_units(values))
        self.budget.expect_whole(values)
        return values

    def _rule(self, statement: Statement) -> Thunk:
        if statement.keyword == "hard" and (extra := statement.weight or statement.priority):
            raise extra.error("a hard rule has no weight or priority; to let it break, write 'soft'")
        loops, scope = self._bound_loops(statement)
        body = self._body(statement, scope)
        weight = self._checked(statement.weight, scope, _checked_weight, 1)
        priority = self._checked(statement.priority, scope, lambda value: as_whole(value, "a priority"), 0)
        return partial(self._ground_rule, statement, loops, scope, body, weight, priority)

    def _ground_rule(
        self, statement: Statement, loops: Loops, scope: Scope, body: Step, weight: Step, priority: Step
    ) -> None:
        kind, line = statement.keyword, statement.at.line
        if kind != "hard" and (statement.priority is None or statement.priority.kind == "number"):
            self.problem.priorities.add(priority())  # The cost then has the same levels whatever the data.

        def checked(*parts: Any) -> GroundRule:
            self.problem.note_currency(rule := GroundRule(kind, "", line, *parts))
            if (
                self.translator.has_end_of_sequence
                and rule.defined is not True
                and _is_unguarded(statement.body)
            ):
                self.warn(statement.at, [_EMPTY_FORBIDDEN])
            return rule

        def placed(error: Error) -> Error:
            assert statement.body
            error = located(error, statement.body)
            error.message += _bindings(scope) if "limit" not in error.message else ""
            return error

        loops.expect()
        self.translator.has_end_of_sequence = False
        writer = RuleWriter(self.problem.rules, loops, body, weight, priority)
        title, count = self._title(statement), len(self.problem.rules)
        writer.write(KINDS.index(kind), title, line, checked, placed, self._forecast)
        lists = [loop.parts[1].text for loop in statement.binders if loop.parts[1].kind == "name"]
        if len(self.problem.rules) == count and self.optional.isdisjoint(lists):
            self.warn(statement.at, [f"'{title}' has no bindings, so it makes no rule"])

    def _forecast(self) -> int:
        """Of the formula's size, if that is due. Returns the number of rules at which it is due again."""
        if self.undeclared:
            return sys.maxsize
        if len(self.problem.rules) >= self.next_forecast:
            self.next_forecast = 2 * len(self.problem.rules) + 1
            self.problem.check_formula_size()
        return self.next_forecast

    def _bound_loops(self, statement: Statement) -> tuple[Loops, Scope]:
        if bare := next((binder for binder in statement.binders if binder.parts[0] is None), None):
            raise bare.error("expected a binder such as 'i in items'")
        return self._labelled_loops(statement)

    def _labelled_loops(self, statement: Statement) -> tuple[Loops, Scope]:
        loops, scope = self.translator.loops(statement.binders, self.names)
        loops.is_labelled = True
        return loops, scope

    def _body(self, statement: Statement, scope: Scope) -> Step:
        assert statement.body
        return self.translator.step(statement.body, scope)

    def _checked(
        self, syntax: Syntax | None, scope: Scope, check: Callable[[Any], Any], default: int
    ) -> Step:
        return (
            Constant(default)
            if syntax is None
            else Whole(check, [self.translator.step(syntax, scope)], syntax)
        )

    def _warn_of(self, at: Syntax, raised: Doubt) -> None:
        in_data = at_its_cell(Error(raised.message).about(*raised.subjects), self.data.columns)
        self.warn(
            at, [f"{in_data.file}:{in_data.line}: {in_data.message}" if in_data.file else raised.message]
        )

    def warn(self, at: Syntax, messages: list[str]) -> None:
        if messages:
            self.problem.warn(*(f"{self.problem.texts.in_words(at.line)}: {message}" for message in messages))


def _is_unguarded(syntax: Syntax | None) -> bool:
    return syntax is None or (syntax.kind != "conditional" and all(map(_is_unguarded, syntax.parts)))


def _checked_weight(weight: Any) -> Any:
    """It keeps its currency, for the rule to note."""
    as_weight(weight)
    return weight


def _bindings(scope: Mapping[str, Any]) -> str:
    cells = [(name, cell.value) for name, cell in scope.items() if isinstance(cell, Cell)]
    shown = [f"{name} = {label(value)[:30]}" for name, value in cells if isinstance(value, int | str)]
    return f" (where {', '.join(shown)})" if shown else ""
