"""`Solver.possible`: the values that some solution gives to each variable. Costs play no part in it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..core.formula.group_formula import count_of
from ..core.oracles.hard_part import HardPart
from ..core.runtime.deadline import Stopped, watched
from ..core.runtime.errors import Error
from ..core.runtime.options import Options
from ..modelers.data.records import as_given
from ..modelers.model import enumeration
from ..modelers.model.compiler import Compiler
from ..modelers.model.conflicts import hard_demands
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.meaning.comparison import equal
from ..modelers.model.sequences.declared import Lists
from ..modelers.problem import Problem
from .assumptions import demands, literals

_MOST_VALUES = 100_000  # of one variable; each may take a search of its own


class Possibilities:
    """What it has loaded and learnt stays, for as long as the problem is the same."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self._problem, self._switches = problem, options.switches
        self._made_from: object = None
        self._loaded: tuple[int, HardPart] | None = None  # with the number of variables that it has

    def under(self, assume: Any) -> dict[Any, list[Any]]:
        try:
            return self._under(assume)
        except BaseException as error:
            self._made_from = self._loaded = None  # It may have been cut off in the middle of a definition.
            if isinstance(error, Stopped):
                raise Error(f"the search for the possible values was stopped by {error}") from None
            raise

    def _under(self, assume: Any) -> dict[Any, list[Any]]:
        problem = self._problem
        if isinstance(problem, ModelProblem):
            conditions = [condition for _, condition in demands(problem, assume)]
            if enumeration.suits(problem, conditions):
                return _by_enumeration(problem, conditions)
            if self._made_from != (made_from := (problem.rules.changes, len(problem.variables))):
                self._compile_model(problem)
                self._made_from = made_from
            assumed = list(map(self._compiler.literal, conditions))
            state = self._compiler.size + self._formula.variables
        else:
            assumed = literals(problem, assume)
            if self._made_from != problem.state():
                self._copy_formula(problem)
                self._made_from = problem.state()
            state = 0
        if not self._loaded or self._loaded[0] != state:
            self._loaded = state, HardPart(self._formula, self._switches, asks_often=True)
        wanted = [literal for own in self._options.values() for _, literal in own]
        reached = self._loaded[1].reachable(wanted, assumed) or set()
        return {name: [x for x, literal in own if literal in reached] for name, own in self._options.items()}

    def _compile_model(self, model: ModelProblem) -> None:
        self._compiler: Compiler = model.new_compiler()
        self._formula, self._loaded = self._compiler.formula, None
        for _, condition in watched(hard_demands(model)):
            self._compiler.require(condition)
        self._options: dict[Any, list[tuple[Any, int]]] = {}
        for name, values in watched(_listable(model.possible_values()).items()):
            variable = model.variable_named(name)
            if isinstance(values, Lists):
                cases = [(stop, variable.holds(stop)) for stop in values.family.items]
            else:
                cases = [(value, equal(variable, value)) for value in values]
            self._options[name] = [(as_given(x), self._compiler.literal(condition)) for x, condition in cases]

    def _copy_formula(self, problem: Problem) -> None:
        _listable(problem.possible_values())
        cases = {name: [(x, own.literals_of(x)) for x in own.values] for name, own in problem.codings.items()}
        self._formula, self._loaded = problem.formula.copy(), None
        if self._formula.top is not None and self._formula.top <= self._formula.offset + sum(
            self._formula.weights
        ):
            raise Error(
                "the possible values go by the hard rules alone, and this problem also limits its cost"
            )
        self._options = {name: [(x, self._all_of(own)) for x, own in found] for name, found in cases.items()}

    def _all_of(self, members: list[int]) -> int:
        if len(members) == 1:
            return members[0]
        literal = self._formula.new_variable()
        for member in members:
            self._formula.add_clause((-literal, member))
        return literal


def _listable(domains: Mapping[str, Any]) -> Mapping[str, Any]:
    for name, values in domains.items():
        if not isinstance(values, Lists) and count_of(values) > _MOST_VALUES:
            raise Error(f"the values of {name} are past the limit of {_MOST_VALUES:,} that can be listed")
    return domains


def _by_enumeration(model: ModelProblem, conditions: list[Any]) -> dict[Any, list[Any]]:
    seen = {pair for x, _ in enumeration.solutions(model, conditions) for pair in model.values_for(x).items()}
    return {
        name: [as_given(x) for x in own if (name, x) in seen] for name, own in model.possible_values().items()
    }
