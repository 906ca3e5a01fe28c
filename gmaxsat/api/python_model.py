"""`Model`: all that the language can say, from Python."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from itertools import product, repeat
from math import prod
from typing import Any

from ..core.formula.group_formula import count_of
from ..core.runtime.errors import Error, suggestion
from ..core.runtime.switches import Switches
from ..modelers.data.records import as_given
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.ground_rule import GroundRule
from ..modelers.model.meaning.evaluation import Evaluation
from ..modelers.model.meaning.labels import labels_of
from ..modelers.model.meaning.values import is_constant, outward, spread, to_loop_over
from ..modelers.model.operations import FUNCTIONS
from ..modelers.model.sequences.family import SequenceOf
from ..modelers.model.variable_domains import BOOL
from .operators import Expression, value_of


class Model:
    """Variables and rules, for `gmaxsat.solve`. Each rule remembers the Python line that made it."""

    def __init__(self, *, set: Mapping[str, object] | None = None) -> None:
        self._problem = ModelProblem(Switches(set))

    def __getitem__(self, name: str) -> Any:
        """A variable, an array, or a param or `let` of a model that was read."""
        known = {key: value for key, value in self._problem.names.items() if not hasattr(value, "parameters")}
        if name not in known:
            raise Error(f"the model has no '{name}'{suggestion(name, known)}")
        return (
            outward(known[name], Evaluation()) if is_constant(known[name]) else self._expression(known[name])
        )

    def var(self, name: str, domain: Any = bool) -> Expression:
        """The domain is `bool`, a range, a list of numbers, strings or tuples, or `functions.sequence(items)`."""
        self._claim(name)
        self._problem.names[name] = self._problem.add_variable(name, _domain(domain))
        return self._expression(self._problem.names[name])

    def array(self, name: str, *indices: Iterable[Any], domain: Any = bool) -> Expression:
        """A variable for each combination of indices. `domain` may be a function of them."""
        self._claim(name)
        lists = [to_loop_over(value_of(index)) for index in indices]
        if not lists:
            raise Error("an array needs at least one list of indices")
        if prod(map(count_of, lists)) > self._problem.switches.max_ground_size // 2:
            raise Error(f"the size of '{name}' is {self._problem.switches.refusal('max_ground_size')}")
        fixed = None if callable(domain) and domain not in (bool, int, float, str) else _domain(domain)
        declared, size = self._problem.declared, prod(map(count_of, lists))
        if (
            fixed is not None
            and type(fixed) is not SequenceOf
            and (made := declared.add_product(name, lists, repeat(fixed, size)))
        ):
            self._problem.names[name] = made
            return self._expression(made)
        cells = []
        for chosen in product(*map(enumerate, lists)):
            key = tuple(spread([index for _, index in chosen]))
            labels = tuple(text for position, index in chosen for text in labels_of(index, position))
            cells.append((key, labels, _domain(domain(*as_given(key))) if fixed is None else fixed))
        self._problem.names[name] = declared.add(name, cells)
        return self._expression(self._problem.names[name])

    def hard(self, condition: Any, *, name: str | None = None) -> str:
        """Each of the four kinds of rule returns its name."""
        return self._add("hard", condition, 1, 0, name)

    def soft(self, condition: Any, weight: Any = 1, *, priority: int = 0, name: str | None = None) -> str:
        """A list of conditions is one group: it costs its weight once, however many are false."""
        return self._add("soft", condition, weight, priority, name)

    def minimize(self, value: Any, weight: Any = 1, *, priority: int = 0, name: str | None = None) -> str:
        return self._add("minimize", value, weight, priority, name)

    def maximize(self, value: Any, weight: Any = 1, *, priority: int = 0, name: str | None = None) -> str:
        return self._add("maximize", value, weight, priority, name)

    def show(self, name: str, value: Any) -> None:
        self._problem.shows[name] = value_of(value)

    def set_weight(self, name: str, weight: Any) -> None:
        """Of one rule, or of every member of `name[...]`."""
        rules = self._problem.rules
        chosen = [rules[name]] if name in rules else [rules[n] for n in rules if n.startswith(f"{name}[")]
        if not chosen or chosen[0].kind == "hard":
            raise Error(f"there is no rule '{name}' with a weight{'' if chosen else suggestion(name, rules)}")
        for rule in chosen:
            self._problem.set_weight(rule, value_of(weight))

    def _add(self, kind: str, body: Any, weight: Any, priority: int, name: str | None) -> str:
        caller = sys._getframe(2)
        try:
            value = value_of(body)
            if kind in ("hard", "soft") and isinstance(value, tuple):
                value = FUNCTIONS["all"](value)
            rule = GroundRule(
                kind,
                name or f"{kind}@{caller.f_lineno}",
                caller.f_lineno,
                value,
                value_of(weight),
                value_of(priority),
            )
            return self._problem.rules.name(self._problem.add_rule(rule))
        except Error as error:
            raise Error(error.message, caller.f_code.co_filename, caller.f_lineno) from None

    def _claim(self, name: str) -> None:
        if not isinstance(name, str) or not name:
            raise Error(f"a variable's name is a string, not {name!r}")
        if name in self._problem.names:
            raise Error(f"the name '{name}' is repeated")

    def _expression(self, value: Any) -> Expression:
        return Expression(value, self._problem.warn)


def model_around(problem: ModelProblem) -> Model:
    model = Model()
    model._problem = problem
    return model


def problem_in(model: Model) -> ModelProblem:
    return model._problem


def _domain(domain: Any) -> Any:
    return BOOL if domain is bool else value_of(domain)
