"""A ground model: its variables and rules, the formula that grows with them, and its prices."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from typing import Any, TypeVar

from ...core.formula.group_formula import GroupFormula
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..coding import AnyCoding
from ..data.amounts import shared_currency
from ..data.nesting import make_room
from ..data.recognition import all_recognised
from ..data.records import Number, as_given
from ..decimals import decimal
from ..problem import Cost, Limit, Price, Problem, Rule, Values, Violation
from .blame import blamed
from .compiler import Compiler
from .cost_groups import groups_for
from .ground_rule import GroundRule, as_weight
from .meaning.nodes import Evaluation, Flag, Node, Truth, Variable, variables_in
from .meaning.values import (
    Array,
    is_constant,
    outward,
)
from .objective import Objective
from .variable_domains import BOOL, checked_domain

_FORECAST_EFFORT = 40_000  # as a ground size
_MOST_WARNINGS = 200  # nobody reads more, and each new one is compared with all
_MOST_CAUSES = 20  # in an answer, for one rule; a sum over thousands would bury the rest
_PLAIN = frozenset((int, bool, str))
_Decision = TypeVar("_Decision", Flag, Variable)


class ModelProblem(Problem):
    format, is_model = "dsl", True

    def __init__(self, switches: Switches) -> None:
        make_room(switches)
        self.switches = switches
        self.warnings: list[str] = []
        self.text: str | None = None
        self.names: dict[str, Any] = {}  # params, variables, arrays and lets
        self.variables: dict[str, Flag | Variable] = {}
        self.arrays: dict[str, dict[tuple[str, ...], str]] = {}  # the name of each cell, by its index labels
        self.rules: dict[str, GroundRule] = {}
        self.shows: dict[str, Any] = {}
        self.priorities: set[int] = set()
        self._repeats: dict[str, int] = {}
        self._compiler: Compiler | None = None
        self._codings: dict[str, AnyCoding] = {}
        self._charges: dict[tuple[str, bool], tuple[list[tuple[int, Number]], Number]] = {}
        self._required = 0
        self._currencies: dict[int, str | None] = {}  # of the costs at each priority
        self._has_fractions = False  # in a cost
        self._has_cells = False  # a domain may hold quantities, or other strings that are not plain
        self._objective: Objective | None = None
        self._last_domain: tuple[Any, Sequence[Any], dict[Any, int] | None] = (None, (), None)

    def add_variable(self, name: str, domain: Any) -> Flag | Variable:
        if name in self.variables:
            raise Error(f"there is a variable {name} already: an index or a name is repeated")
        if domain is not self._last_domain[0]:
            self._last_domain = (domain, checked_domain(domain), None)
            self._has_cells |= type(domain) is tuple and not _PLAIN.issuperset(map(type, domain))
        _, values, positions = self._last_domain
        variable = self.variables[name] = Flag(name) if values is BOOL else Variable(values, name, positions)
        self._last_domain = (domain, values, getattr(variable, "positions", None))
        self._objective = None
        return variable

    def add_array(self, name: str, cells: Sequence[tuple[tuple[Any, ...], tuple[str, ...], Any]]) -> Array:
        """Each cell has its key, the labels of its key, and its domain."""
        made: dict[tuple[Any, ...], Node] = {}
        names = self.arrays[name] = {}
        for key, labels, domain in cells:
            checkpoint()
            if key in made or len(key) != len(cells[0][0]):
                problem = (
                    "is repeated"
                    if key in made
                    else f"has {len(key)} parts, and the first {len(cells[0][0])}"
                )
                raise Error(f"the index [{','.join(labels)}] of '{name}' {problem}").about(*key)
            names[labels] = f"{name}[{','.join(labels)}]"
            made[key] = self.add_variable(names[labels], domain)
        return Array(name, made)

    def add_rule(self, rule: GroundRule) -> None:
        """Bindings may repeat, as two equal rows of data do. The later ones are numbered."""
        if rule.currency:
            known = self._currencies.get(rule.priority)
            self._currencies = self._currencies | {rule.priority: shared_currency(known, rule.currency)}
        first_name = rule.name
        while rule.name in self.rules:
            self._repeats[first_name] = self._repeats.get(first_name, 1) + 1
            rule.name = f"{first_name}#{self._repeats[first_name]}"
        self.rules[rule.name] = rule
        if rule.kind != "hard":
            self.priorities.add(rule.priority)
            self._has_fractions |= not rule.is_whole
        self._objective = None

    def copy(self) -> ModelProblem:
        """To which rules can be added without changing this one."""
        twin = copy(self)
        twin.rules, twin.priorities, twin._repeats = (
            dict(self.rules),
            set(self.priorities),
            dict(self._repeats),
        )
        twin.warnings, twin._compiler, twin._objective = self.warnings[:], None, None
        twin.limit = self.limit and Limit(self.limit.caveat, lambda cost, is_restricted: False, tuple)
        return twin

    def grids(self) -> Iterable[Mapping[tuple[str, ...], str]]:
        """The arrays along which a search may move values."""
        return self.arrays.values()

    def set_weight(self, rule: GroundRule, weight: Any) -> None:
        rule.weight, self._objective = as_weight(weight), None
        self._has_fractions |= not rule.is_whole

    def warn(self, *messages: str) -> None:
        for message in messages:
            if len(self.warnings) < _MOST_WARNINGS and message not in self.warnings:
                self.warnings.append(message)

    def own(self, variable: _Decision) -> _Decision:
        """A variable of another model, such as an earlier reading of this file, stands for its namesake."""
        found = self.variables.get(variable.name) if variable.name else variable
        if not isinstance(found, type(variable)) or (
            found is not variable and found.values != variable.values
        ):
            raise Error(f"the variable '{variable.name}' belongs to another model")
        return found

    def new_compiler(self, switches: Switches | None = None) -> Compiler:
        return Compiler(switches or self.switches, self.own)

    @property
    def formula(self) -> GroupFormula:
        """Always the same object, which only grows, so that a solver can keep what it has learnt."""
        return self._up_to_date()[0].formula

    @property
    def codings(self) -> Mapping[str, AnyCoding]:
        self._up_to_date()
        return self._codings

    def literal(self, condition: Truth) -> int:
        """To assume, for a condition that is no rule."""
        compiler = self._up_to_date()[0]
        with self.compiling(None):
            return compiler.literal(condition)

    def evaluation(self, values: Mapping[str, Any]) -> Evaluation:
        """Of values as users have them, whose quantities are plain strings."""
        return Evaluation(
            {name: self._as_declared(name, x) for name, x in values.items()} if self._has_cells else values
        )

    def _as_declared(self, name: str, value: Any) -> Any:
        """The domain's own value knows how its column is read."""
        variable, value = self.variables.get(name), all_recognised(value)
        position = variable.positions.get(value) if type(variable) is Variable else None
        return value if variable is None or position is None else variable.values[position]

    def possible_values(self) -> Mapping[str, Sequence[Any]]:
        return {name: variable.values for name, variable in self.variables.items()}

    def particulars(self, rules: Sequence[str], values: Mapping[str, Any]) -> list[Values]:
        made, value_of = [], Evaluation({})
        for name, causes in zip(rules, self.blamed(rules, values)):
            rule, keys = self.rules[name], dict[str, Any]()
            if rule.kind in ("minimize", "maximize"):
                keys["kind"] = "cost"
            if records := [record for record in rule.records or () if is_constant(record)]:
                keys["fields"] = {
                    k: v for record in records[::-1] for k, v in outward(record, value_of).items()
                }
                if records[0].label is not None:
                    keys["fields"] = {"name": as_given(records[0].label)} | keys["fields"]
            if causes:
                keys["because"] = {cause: values[cause] for cause in causes[:_MOST_CAUSES]}
            made.append(keys)
        return made

    def blamed(self, rules: Sequence[str], values: Mapping[str, Any]) -> list[list[str]]:
        value_of, found = self.evaluation(values), map(self.rules.__getitem__, rules)
        return [blamed(rule.body, value_of) if rule.kind in ("hard", "soft") else [] for rule in found]

    def outward(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        return {name: as_given(value) for name, value in values.items()} if self._has_cells else values

    def price(self, values: Mapping[str, Any]) -> Price:
        value_of, violated, broken = self.evaluation(values), [], []
        costs: dict[int, Number] = {}
        for rule in self.rules.values():
            try:
                holds = value_of(rule.must_hold)
                amount = holds and rule.kind != "hard" and rule.amount(value_of)
            except RecursionError:
                raise self._too_deep(rule) from None
            if not holds:
                broken.append(Rule(rule.name, rule.line))
            elif amount:
                costs[rule.priority] = costs.get(rule.priority, 0) + rule.factor * amount
                violated.append(Violation(rule.name, decimal(rule.factor * amount), rule.line, rule.priority))
        return Price(self._scales().formula_cost(costs), violated, broken)

    def cost_units(self) -> dict[int, int]:
        """For each priority, what the formula counts for a cost of 1."""
        return {p: level.scale * level.worth for p, level in self._scales().levels.items()}

    def source_cost(self, cost: int) -> Cost:
        return self._scales().source_cost(cost)

    def scale_note(self) -> str | None:
        return self._scales().scale_note()

    def shown(self, values: Mapping[str, Any]) -> Values:
        value_of, shown = self.evaluation(values), {}
        for name, value in self.shows.items():
            try:
                shown[name] = outward(value, value_of)
            except RecursionError:
                raise self._too_deep(None, f"'show {name}'") from None
            except KeyError as missing:
                raise Error(
                    f"'show {name}' has the variable {missing}, which belongs to another model"
                ) from None
        return shown

    def scopes(self) -> Mapping[str, Sequence[str]]:
        return {name: variables_in(rule.body) for name, rule in self.rules.items()}

    @contextmanager
    def compiling(self, rule: GroundRule | None) -> Iterator[None]:
        """Half a definition must never be relied on, so any failure starts the formula afresh."""
        try:
            yield
        except BaseException as error:
            self._compiler = self._objective = None
            if isinstance(error, RecursionError):
                raise self._too_deep(rule) from None
            if isinstance(error, Error):
                raise Error(error.message, self.file, error.line or (rule.line if rule else None)) from None
            raise

    def _too_deep(self, rule: GroundRule | None, what: str = "this rule") -> Error:
        """Lets and functions can nest an expression more deeply than any one statement shows."""
        message = f"the nesting of {what} is {self.switches.refusal('max_depth')}"
        return Error(message, self.file, rule.line if rule else None)

    def _scales(self) -> Objective:
        """Whole costs of one priority are the formula's as they are, which spares making it."""
        if self._objective is None and not self._has_fractions and len(self.priorities) < 2:
            return Objective(self.priorities)
        return self._up_to_date()[1]

    def _up_to_date(self) -> tuple[Compiler, Objective]:
        if self._compiler is None:
            self._compiler, self._codings, self._charges, self._required = self.new_compiler(), {}, {}, 0
            self._compiler.once_large = self.check_formula_size
        compiler = self._compiler
        if self._objective is None:
            objective = Objective(self.priorities)
            for number, rule in enumerate(self.rules.values()):
                with self.compiling(rule):
                    compiler.line = rule.line
                    if number >= self._required:
                        compiler.require(rule.must_hold)
                        self._required += 1
                    if rule.kind != "hard" and rule.factor:
                        self._charge(compiler, objective, rule)
            with self.compiling(None):
                for name, variable in self.variables.items():
                    checkpoint()
                    if name not in self._codings:
                        self._codings[name] = compiler.coding(variable)
            objective.apply_to(compiler.formula)
            self._objective = objective
        return compiler, self._objective

    def check_formula_size(self) -> None:
        """Refuses if a sample shows that the rules so far encode to more than the limit."""
        from .formula_size import too_large

        rules = [
            rule
            for rule in self.rules.values()
            if rule.kind == "hard" or (rule.kind == "soft" and rule.weight > 0)
        ]
        scratch = self.new_compiler(Switches({"max_ground_size": _FORECAST_EFFORT}))
        whole = self._compiler or self.new_compiler()
        position = too_large([rule.body for rule in rules], scratch, whole.most_literals)
        if position is not None:
            raise Error(whole.refusal(), None, rules[position].line)

    def _charge(self, compiler: Compiler, objective: Objective, rule: GroundRule) -> None:
        key = (rule.name, rule.factor > 0)
        if key not in self._charges:
            sign = 1 if rule.factor > 0 else -1
            amount = [(1, sign), (rule.body, -sign)] if rule.kind == "soft" else [(rule.body, sign)]
            self._charges[key] = groups_for(compiler, amount, rule.name)
        (prices, constant), level = self._charges[key], objective.levels[rule.priority]
        size = max(rule.factor, -rule.factor)
        level.prices += [(group, price * size) for group, price in prices]
        level.constant += constant * size
