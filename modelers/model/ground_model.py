"""A ground model: its store of variables and rules, the formula that grows with them, and its prices."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Any

from ...core.formula.group_formula import GroupFormula
from ...core.formula.invariants import Grid
from ...core.formula.strategies import Strategy
from ...core.runtime.collector import no_collection
from ...core.runtime.errors import Error
from ...core.runtime.phases import Grounding, phase
from ...core.runtime.switches import Switches
from ...core.store.store import Store
from ..coding import AnyCoding
from ..data.amounts import shared_currency
from ..data.nesting import make_room
from ..data.records import as_given
from ..problem import Cost, Limit, Price, Problem, Rule, Values
from .compiler import Compiler, RuleCompiler
from .declared_arrays import DeclaredArrays
from .ground_rule import GroundRule, as_weight
from .meaning.evaluation import Evaluation
from .meaning.nodes import variables_in
from .meaning.values import Truth, is_constant, outward
from .objective import Objective
from .rule_book import RuleBook
from .shown import Shown, View
from .source_texts import SourceTexts
from .variables import Variables

_MOST_WARNINGS = 200  # Nobody reads more, and each new one is compared with all.
_MOST_IDLE = 10  # variables that are warned of
_MOST_CAUSES = 20  # in an answer, for one rule; a sum over thousands would bury the rest


class ModelProblem(Problem):
    format, is_model = "dsl", True

    def __init__(self, switches: Switches) -> None:
        make_room(switches)
        self.switches = switches
        self.warnings: list[str] = []
        self.texts, self.groundings = SourceTexts(), list[Grounding]()
        self.store = Store(self._too_deep("this expression"))
        self.variables, self.rules = Variables(self.store), RuleBook(self.store)
        self.declared = DeclaredArrays(self.store, self.variables)
        self.sequences = self.declared.sequences
        self.names: dict[str, Any] = {}  # params, variables, arrays and lets
        self.shows: dict[str, View] = {}
        self.priorities: set[int] = set()  # that the cost has even where no rule is left at them
        self._currencies: dict[int, str | None] = {}  # of the costs at each priority
        self._objective: tuple[object, Objective] | None = None  # with what it was made from
        self._compiled: RuleCompiler | None = None
        self._compiled_from: object = None
        self._defined: set[tuple[str, int]] = set()  # the parts of the sequences that the formula has
        self._codings: tuple[Compiler | None, int, dict[str, AnyCoding]] = (None, 0, {})

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_compiled": None, "_codings": (None, 0, {})}

    def add_variable(self, name: str, domain: Any) -> Any:
        return self.declared.add_single(name, domain)

    def variable_named(self, name: str) -> Any:
        return self.declared.sequence_variables.get(name) or self.variables[name]

    def add_rule(self, rule: GroundRule) -> int:
        """Returns its number."""
        self.note_currency(rule)
        try:
            return self.rules.append(rule)
        except RecursionError:
            raise Error(self._too_deep("this rule")) from None

    def note_currency(self, rule: GroundRule) -> None:
        if rule.currency:
            known = self._currencies.get(rule.priority)
            self._currencies = self._currencies | {rule.priority: shared_currency(known, rule.currency)}

    def set_weight(self, rule: GroundRule, weight: Any) -> None:
        self.rules.set_weight(rule.number, as_weight(weight))

    def remove_rules(self, numbers: Collection[int]) -> None:
        """A formula only grows, so the next one starts afresh."""
        self.rules, self._compiled, self.groundings = self.rules.without(numbers), None, []

    def with_no_rules(self) -> ModelProblem:
        twin = self.copy()
        twin.rules, twin.priorities, twin.shows, twin.earlier = RuleBook(self.store), set(), {}, None
        return twin

    def rules_named(self, name: str) -> list[GroundRule]:
        """One rule, or every member of `name[...]`."""
        rules = self.rules
        return [rules[name]] if name in rules else [rules[own] for own in rules if own.startswith(f"{name}[")]

    def copy(self) -> ModelProblem:
        """To which rules can be added without changing this one."""
        twin = copy(self)
        twin.rules, twin.priorities, twin.warnings = copy(self.rules), set(self.priorities), self.warnings[:]
        twin.limit = self.limit and Limit(self.limit.caveat, lambda cost, is_restricted: False, tuple)
        twin._objective = None
        return twin

    def warn(self, *messages: str) -> None:
        for message in messages:
            if len(self.warnings) < _MOST_WARNINGS and message not in self.warnings:
                self.warnings.append(message)

    @property
    def arrays(self) -> Mapping[str, Mapping[tuple[str, ...], str]]:
        """The name of each cell, by its index labels."""
        return self.declared.cell_names()

    def grids(self) -> Iterable[Grid]:
        """The arrays along which a search may move values."""
        return self.declared.grids()

    def branched(self) -> Sequence[Sequence[int]]:
        """For each strategy, the slots of the variables that it names."""
        return ()

    def strategies(self) -> Sequence[Strategy]:
        """How its author would branch, on the numbers of `formula`."""
        return ()

    def state(self) -> object:
        return (
            len(self.rules),
            self.rules.changes,
            len(self.variables),
            self._compiled and self._compiled.compiler.size,
        )

    def possible_values(self) -> Mapping[str, Sequence[Any]]:
        domains = {name: domain.values for name, domain in zip(self.variables, self.variables.domains())}
        return (
            self.sequences.replacing_hidden(domains, self.sequences.domains()) if self.sequences else domains
        )

    def clashes(self, values: Mapping[str, Any]) -> Iterable[str]:
        return self.sequences.clashes(values)

    def gathered(self, values: Values) -> Values:
        return self.sequences.gathered(values) if self.sequences else values

    def numbers_for(self, values: Mapping[str, Any]) -> list[int]:
        return self.variables.numbers_in(self.sequences.spread(values) if self.sequences else values)

    # Prices

    @property
    def objective(self) -> Objective:
        made_from = (self.rules.changes, len(self.priorities))
        if self._objective is None or self._objective[0] != made_from:
            self._objective = made_from, Objective(self.priorities, self.rules.cost_spans())
        return self._objective[1]

    @property
    def least_cost(self) -> int:
        """No solution is cheaper, on the formula's scale."""
        return self.objective.least

    def source_cost(self, cost: int) -> Cost:
        return self.objective.source_cost(cost)

    def scale_note(self) -> str | None:
        return self.objective.scale_note()

    def evaluation(self, values: Mapping[str, Any]) -> Evaluation:
        """Of values as users have them, whose quantities are plain strings."""
        return Evaluation(self.store, self.numbers_for(values))

    def price(self, values: Mapping[str, Any]) -> Price:
        try:
            broken, costing, amounts = self.evaluation(values).price(self.rules)
        except RecursionError as error:
            line = self.rules.line(getattr(error, "rule", 0))
            raise self.placed(Error(self._too_deep("this rule"), None, line)) from None
        violated, costs = self.rules.violations(costing, amounts)
        hard = [Rule(self.rules.name(number), self.rules.line(number)) for number in broken]
        return Price(self.objective.formula_cost(costs), violated, hard)

    def particulars(self, rules: Sequence[str], values: Mapping[str, Any]) -> Iterator[Values]:
        book = self.rules
        for number, causes in zip(map(book.number_of, rules), self.blamed(rules, values)):
            keys: Values = {"kind": "cost"} if book.is_cost(number) else {}
            keys |= self.facts_of(number)
            if causes:
                keys["because"] = {cause: values[cause] for cause in causes[:_MOST_CAUSES]}
            yield keys

    def facts_of(self, number: int) -> Values:
        """Where a rule stands, and the fields of its records."""
        facts = self.place(self.rules.line(number)) if self.texts.has_includes else {}
        if records := self.rules.records(number):
            facts |= _fields_of([record for record in records if is_constant(record)])
        return facts

    def place(self, line: int | None) -> Values:
        file, own = self.texts.place(line) if line else (None, line)
        return {"line": own, "file": file} if file else {"line": own}

    def statement_at(self, file: str | None, line: int) -> str:
        return self.texts.statement_at(file, line)

    def placed(self, error: Error) -> Error:
        return super().placed(self.texts.placed(error, quotes=False))

    def idle_variables(self) -> list[str]:
        """An array counts only as a whole, since few models use each cell of its diagonal."""
        if self.format != "dsl" or not len(self.rules):
            return []
        is_used = self.rules.used_slots(len(self.variables))
        idle = [name for name, slots in self.declared.slots().items() if not any(is_used[slots])]
        return [f"no rule depends on '{name}', so its value is arbitrary" for name in idle[:_MOST_IDLE]]

    def blamed(self, rules: Sequence[str], values: Mapping[str, Any]) -> Iterator[list[str]]:
        if rules:  # With none, there may be no values either.
            value_of, name_of, book = self.evaluation(values), self.variables.names.__getitem__, self.rules
            shown = self.sequences.holders(values)
            for rule in rules:  # One may have been removed since the answer was given.
                names = (
                    list(map(name_of, value_of.blamed(book, book.number_of(rule)))) if rule in book else []
                )
                yield list(dict.fromkeys(filter(None, map(shown.get, names, names)))) if shown else names

    def outward(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        return {name: as_given(x) for name, x in values.items()} if self.variables.has_cells else values

    def shown(self, values: Mapping[str, Any]) -> Values:
        value_of, shown = self.evaluation(values) if self.shows else Evaluation(), Shown()
        for name, view in self.shows.items():
            try:
                shown.add(name, view, value_of)
            except RecursionError:
                raise Error(self._too_deep(f"'show {name}'"), self.file) from None
            except KeyError as missing:
                message = f"'show {name}' has the variable {missing}, which belongs to another model"
                raise Error(message) from None
        return shown

    def scopes(self) -> Mapping[str, Sequence[str]]:
        shown = {name: family.name for name, family in self.sequences.hidden().items()}
        scopes = ((rule.name, variables_in(rule.body)) for rule in self.rules.values())
        return {rule: list(dict.fromkeys(map(shown.get, names, names))) for rule, names in scopes}

    # The formula

    @property
    def formula(self) -> GroupFormula:
        """Always the same object, which only grows, so that a solver can keep what it has learnt."""
        return self.compiler.formula

    @property
    def compiler(self) -> Compiler:
        """That of the formula, which is brought up to date."""
        made_from = (self.objective, len(self.variables))
        if self._compiled is None:
            self._compiled, self._compiled_from = RuleCompiler(self.rules, self.switches), None
            self._compiled.compiler.once_large, self._defined = self.check_formula_size, set()
        compiled = self._compiled
        if made_from != self._compiled_from:
            with self._compiling(compiled.compiler), no_collection(), phase("compile"):
                self._define_sequences(compiled.compiler, self._defined)
                compiled.update(self.objective.units)
            self._compiled_from = made_from
        return compiled.compiler

    @property
    def codings(self) -> Mapping[str, AnyCoding]:
        compiler = self.compiler
        if self._codings[:2] != (compiler, len(self.variables)):
            derived = self.sequences.derived_slots()
            codings = {name: compiler.coding(x) for x, name in enumerate(self.variables) if x not in derived}
            self._codings = compiler, len(self.variables), codings
        return self._codings[2]

    def literals_of(self, values: Mapping[str, Any]) -> list[int]:
        return super().literals_of(self.sequences.spread(values) if self.sequences else values)

    def decode(self, assignment: bytes) -> Mapping[str, Any]:
        return self.values_for(self.compiler.numbers_in(assignment))

    def values_for(self, numbers: Sequence[int]) -> dict[str, Any]:
        return self.gathered(self.variables.named(numbers))

    def literal(self, condition: Truth) -> int:
        """To assume, for a condition that is no rule."""
        with self._compiling(compiler := self.compiler):
            return compiler.literal(condition)

    def group_name(self, group: int) -> str:
        number = self._compiled.rule_of(group) if self._compiled else None
        return super().group_name(group) if number is None else self.rules.name(number)

    def marks(self) -> list[tuple[int, int, int, int, int]]:
        """Where the rules of each line start in the formula, if that has been made."""
        return self._compiled.marks if self._compiled else []

    def new_compiler(self) -> Compiler:
        """For a formula of its own, on the same store."""
        self._define_sequences(compiler := Compiler(self.store, self.switches), set())
        return compiler

    def _define_sequences(self, compiler: Compiler, known: set[tuple[str, int]]) -> None:
        if self.sequences.arcs > self.switches.max_ground_size:
            raise Error(
                f"as a formula, these sequences have a size {self.switches.refusal('max_ground_size')}"
            )
        for family in self.sequences:
            for definition in family.definitions(known):
                compiler.require(definition)

    def check_formula_size(self) -> None:
        """Refuses if a sample shows that the rules so far encode to more than the limit."""
        from .formula_size import too_large

        if self.sequences:  # They may be solved with no formula, and a sample of them would take long.
            return
        whole = self.new_compiler()
        if (number := too_large(self.rules, whole.most_literals)) is not None:
            raise Error(whole.refusal(), None, self.rules.line(number))

    @contextmanager
    def _compiling(self, compiler: Compiler) -> Iterator[None]:
        """Half a definition must never be relied on, so any failure starts the formula afresh."""
        try:
            yield
        except BaseException as error:
            self._compiled = None
            if isinstance(error, RecursionError):
                raise self.placed(Error(self._too_deep("this rule"), None, compiler.line or None)) from None
            if isinstance(error, Error):
                raise self.placed(Error(error.message, None, error.line or compiler.line or None)) from None
            raise

    def _too_deep(self, what: str) -> str:
        """Lets and functions can nest an expression more deeply than any one statement shows."""
        return f"the nesting of {what} is {self.switches.refusal('max_depth')}"


def _fields_of(records: Sequence[Any]) -> Values:
    """A field whose name an earlier record has too gets the number of its own record."""
    fields: Values = {}
    for number, record in enumerate(records, 1):
        name = {} if record.label is None else {"name": as_given(record.label)}
        own = name | outward(record, Evaluation())
        fields |= {f"{key} ({number})" if key in fields else key: value for key, value in own.items()}
    return {"fields": fields} if records else {}
