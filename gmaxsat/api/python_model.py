"""`Model`: all that the language can say, from Python."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product, repeat
from math import prod
from typing import TYPE_CHECKING, Any

from ..core.formula.group_formula import count_of
from ..core.runtime.errors import Error, suggestion
from ..core.runtime.switches import Switches
from ..modelers.data.records import Record, as_given
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.ground_rule import KINDS, GroundRule
from ..modelers.model.meaning.arrays import Array
from ..modelers.model.meaning.evaluation import Evaluation
from ..modelers.model.meaning.labels import labels_of
from ..modelers.model.meaning.values import (
    as_sequence,
    as_whole,
    is_constant,
    is_sequence,
    outward,
    spread,
    to_loop_over,
)
from ..modelers.model.operations import FUNCTIONS
from ..modelers.model.sequences.family import SequenceOf
from ..modelers.model.variable_domains import BOOL
from .operators import Expression, cells_in, is_like_numpy, value_of

if TYPE_CHECKING:
    from .broadcasting import Cells


class Model:
    """Variables and rules, for `gmaxsat.solve`. Each rule remembers the Python line that made it."""

    def __init__(self, *, set: Mapping[str, object] | None = None) -> None:
        self._problem = ModelProblem(Switches(set))
        self._sized: dict[str, list[Sequence[Any]]] = {}  # These arrays are like numpy's in every way.

    def __getitem__(self, name: str) -> Any:
        """A variable, an array, or a param or `let` of a model that was read."""
        known = {key: value for key, value in self._problem.names.items() if not hasattr(value, "parameters")}
        if name not in known:
            raise Error(f"the model has no '{name}'{suggestion(name, known)}")
        return outward(known[name], Evaluation()) if is_constant(known[name]) else self._named(name)

    def var(self, name: str, domain: Any = bool) -> Expression:
        """The domain is `bool`, a range, a list of numbers, strings or tuples, or `functions.sequence(items)`."""
        self._claim(name)
        self._problem.names[name] = self._problem.add_variable(name, self._domain(name, domain))
        return self._expression(self._problem.names[name])

    def array(self, name: str, *indices: int | Iterable[Any], domain: Any = bool) -> Expression:
        """A variable for each combination of indices; n stands for `range(n)`. `domain` may be a function of them."""
        self._claim(name)
        given = list(map(value_of, indices))
        if any(type(index) is int and index < 0 for index in given):
            raise Error(f"a size of '{name}' is negative")
        if len(indices) == 1 and type(shape := indices[0]) is tuple and {int} == set(map(type, shape)):
            self._problem.warn(
                f"'{name}' has one index, with the values {shape}: for a shape, leave the brackets out; "
                "for those values, write a list"
            )
        lists = [range(index) if type(index) is int else to_loop_over(index) for index in given]
        self._problem.names[name] = self._declared(name, lists, domain)
        if int in map(type, given):
            self._sized[name] = lists
        return self._named(name)

    def _declared(self, name: str, lists: list[Sequence[Any]], domain: Any) -> Array:
        if not lists:
            raise Error("an array needs at least one list of indices")
        if prod(map(count_of, lists)) > self._problem.switches.max_ground_size // 2:
            raise Error(f"the size of '{name}' is {self._problem.switches.refusal('max_ground_size')}")
        fixed = (
            None if callable(domain) and domain not in (bool, int, float, str) else self._domain(name, domain)
        )
        declared, size = self._problem.declared, prod(map(count_of, lists))
        if (
            fixed is not None
            and type(fixed) is not SequenceOf
            and (made := declared.add_product(name, lists, repeat(fixed, size)))
        ):
            return made
        cells = []
        for chosen in _keys(lists):
            key = tuple(spread([index for _, index in chosen]))
            cells.append(
                (key, _labels(chosen), self._domain(name, domain(*as_given(key))) if fixed is None else fixed)
            )
        return declared.add(name, cells)

    def hard(self, condition: Any, *, name: str | None = None) -> str:
        """Each of the four kinds of rule returns its name. An array makes a rule for each of its cells."""
        return self._add("hard", condition, 1, 0, name)

    def soft(self, condition: Any, weight: Any = 1, *, priority: int = 0, name: str | None = None) -> str:
        """A list of conditions is one group: it costs its weight once, however many are false."""
        return self._add("soft", condition, weight, priority, name)

    def minimize(self, value: Any, weight: Any = 1, *, priority: int = 0, name: str | None = None) -> str:
        return self._add("minimize", value, weight, priority, name)

    def maximize(self, value: Any, weight: Any = 1, *, priority: int = 0, name: str | None = None) -> str:
        return self._add("maximize", value, weight, priority, name)

    def show(self, name: str, value: Any, *indices: int | Iterable[Any]) -> None:
        """A function is called with the solution, which it can index as a result, and with each of the indices."""
        lists = [range(x) if type(x) is int else to_loop_over(x) for x in map(value_of, indices)]
        if callable(value):
            self._problem.shows[name] = partial(_called, value, lists)
        elif indices:
            raise Error("a view with indices takes a function of the solution and of those")
        elif (cells := cells_in(value)) and is_like_numpy(value):
            self._problem.shows[name] = dict(
                zip(map(_labels, _keys(cells.axes)), cells.items.ravel().tolist())
            )
        else:
            self._problem.shows[name] = {(): value_of(value)}

    def remove(self, name: str) -> None:
        """One rule, or every member of `name[...]`."""
        if not (chosen := self._problem.rules_named(name)):
            raise Error(f"there is no rule '{name}'{suggestion(str(name), self._problem.rules)}")
        self._problem.remove_rules({rule.number for rule in chosen})

    def set_weight(self, name: str, weight: Any) -> None:
        """Of one rule, or of every member of `name[...]`."""
        rules, chosen = self._problem.rules, self._problem.rules_named(name)
        if not chosen or chosen[0].kind == "hard":
            raise Error(f"there is no rule '{name}' with a weight{'' if chosen else suggestion(name, rules)}")
        for rule in chosen:
            self._problem.set_weight(rule, value_of(weight))

    def _add(self, kind: str, body: Any, weight: Any, priority: int, name: str | None) -> str:
        caller = sys._getframe(2)
        name = name or f"{kind}@{caller.f_lineno}"
        try:
            if cells := cells_in(body):
                return self._add_each(kind, name, caller.f_lineno, cells, weight, value_of(priority))
            value = value_of(body)
            if kind in ("hard", "soft") and isinstance(value, tuple):
                value = FUNCTIONS["all"](
                    tuple(x for own in value for x in (as_sequence(own) if is_sequence(own) else [own]))
                )
            rule = GroundRule(kind, name, caller.f_lineno, value, value_of(weight), value_of(priority))
            return self._problem.rules.name(self._problem.add_rule(rule))
        except Error as error:
            raise Error(error.message, caller.f_code.co_filename, caller.f_lineno) from None

    def _add_each(self, kind: str, name: str, line: int, cells: Cells, weight: Any, priority: Any) -> str:
        """It adds all of them or none."""
        from .broadcasting import broadcast

        def general(body: Any, own: Any) -> GroundRule:
            self._problem.note_currency(rule := GroundRule(kind, name, line, body, own, priority))
            return rule

        (bodies, weights), axes = broadcast([cells, weight])
        if bodies.shape != cells.shape:
            raise Error(f"rules of the shape {cells.shape} cannot have weights of a larger one")
        rules, flat = self._problem.rules, (bodies.ravel().tolist(), weights.ravel().tolist())
        count, level = len(rules), as_whole(priority, "a priority")
        try:
            rules.extend(KINDS.index(kind), name, line, axes, *flat, level, general)
        except Error:
            self._problem.remove_rules(range(count, len(rules)))
            raise
        return name

    def _domain(self, name: str, domain: Any) -> Any:
        is_pair = type(domain) is tuple and len(domain) == 2 and {int} == set(map(type, domain))
        if is_pair and domain[1] > domain[0] + 1:
            self._problem.warn(
                f"'{name}' has just the two values of its pair: for all that lie between, write a range; "
                "for the two alone, a list"
            )
        return BOOL if domain is bool else value_of(domain)

    def _named(self, name: str) -> Expression:
        if name not in self._sized:
            return self._expression(self._problem.names[name])
        from .broadcasting import Cells

        array = self._problem.names[name]
        return self._expression(
            Cells.of_array(array) if array.size else Cells(None, self._sized[name], array)
        )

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


def _keys(lists: Sequence[Sequence[Any]]) -> Iterator[tuple[tuple[int, Any], ...]]:
    return product(*map(enumerate, lists))


def _labels(key: tuple[tuple[int, Any], ...]) -> tuple[str, ...]:
    return tuple(text for position, index in key for text in labels_of(index, position))


def _called(
    function: Callable[..., Any], lists: list[Sequence[Any]], evaluation: Evaluation
) -> dict[Any, Any]:
    from .valuation import Valuation

    solution = Valuation(evaluation)
    return {
        _labels(key): value_of(
            function(
                solution, *(outward(x, evaluation) if type(x) is Record else as_given(x) for _, x in key)
            )
        )
        for key in _keys(lists)
    }
