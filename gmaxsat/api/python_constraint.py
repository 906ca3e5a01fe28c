"""python-constraint's `Problem`, solved by gmaxsat and given weights."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import takewhile
from typing import Any

import constraint
from constraint.parser import compile_to_constraints

from ..core.runtime.deadline import time_limit
from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers.instances.constraint_problem import ConstraintProblem, Member
from ..modelers.instances.folds import is_arithmetic
from .calls import solve_once
from .solver import Solver
from .sources import checked_limit


class Soft(constraint.Constraint):  # type: ignore[misc]
    """A constraint or a function that may be broken, at the cost of its weight."""

    def __init__(self, rule: Any, weight: int = 1, name: str | None = None) -> None:
        if not isinstance(weight, int) or weight < 0:
            raise Error(f"a weight must be a whole number, 0 or more, not {weight!r}")
        if not callable(rule):
            raise Error(f"expected a constraint or a function, not a {type(rule).__name__}")
        self._rule = rule if isinstance(rule, constraint.Constraint) else constraint.FunctionConstraint(rule)
        self._weight, self._name = weight, name

    @staticmethod
    def make_all(problem: Any, weight: int = 1) -> None:
        """Make each of the problem's constraints soft, which gives MaxCSP.

        This is no option of `ConstraintSolver`, because a `Problem` prunes its domains by its hard
        constraints before any solver sees it.
        """
        members = _constraints_of(problem)
        problem._constraints[:] = [
            (r if isinstance(r, Soft) else Soft(r, weight), scope) for r, scope in members
        ]
        problem._str_constraints.clear()

    def __call__(self, *arguments: Any, **keywords: Any) -> bool:
        return True  # to other solvers, which know no costs

    def preProcess(self, *arguments: Any) -> None:
        """A soft constraint prunes no domain."""


class ConstraintSolver(constraint.Solver):  # type: ignore[misc]
    """With soft constraints, the solutions are those of least cost. Takes the options of `gmaxsat.Solver`."""

    def __init__(self, *, time_limit: float | None = None, **options: Any) -> None:
        self._time_limit, self._options = time_limit, options

    def getSolution(self, domains: Any, constraints: Any, vconstraints: Any) -> dict[Any, Any] | None:
        with time_limit(checked_limit("time limit", self._time_limit)):
            result = solve_once(lambda: self._solver(domains, constraints), None)
        if result.status == "unknown":
            raise Error("the time limit came before any solution, or a proof that there is none")
        return None if result.cost is None else result.values

    def getSolutions(self, domains: Any, constraints: Any, vconstraints: Any) -> list[dict[Any, Any]]:
        return list(self.getSolutionIter(domains, constraints, vconstraints))

    def getSolutionIter(self, domains: Any, constraints: Any, vconstraints: Any) -> Iterator[dict[Any, Any]]:
        results = self._solver(domains, constraints).solutions()
        if first := next(results, None):
            yield first.values
            yield from (
                result.values for result in takewhile(lambda result: result.cost == first.cost, results)
            )

    def _solver(self, domains: Any, constraints: Any) -> Solver:
        return Solver(_problem_of(domains, constraints, Switches(self._options.get("set"))), **self._options)


def translated(problem: Any, switches: Switches) -> ConstraintProblem:
    """The library prunes domains by sums and products as if no number were negative, so those prune none here."""
    twin = copy(problem)  # gathering a problem's constraints changes it
    twin._variables = {name: constraint.Domain(domain) for name, domain in problem._variables.items()}
    twin._constraints, twin._str_constraints = [], []
    folds: list[tuple[Any, Any]] = []
    for rule, scope in _constraints_of(problem):
        scope = scope or list(twin._variables)
        if unknown := [variable for variable in scope if variable not in twin._variables]:
            raise Error(f"a constraint is on {unknown[0]!r}, which is no variable")
        (folds if is_arithmetic(rule) else twin._constraints).append((rule, scope))
    try:
        constraints = twin._getArgs()[1]
    except ValueError:  # a subclass's pruning may fail once a domain is empty
        if all(twin._variables.values()):
            raise
        constraints = None
    return _problem_of(twin._variables, [] if constraints is None else constraints + folds, switches)


def _constraints_of(problem: Any) -> list[tuple[Any, Any]]:
    parsed = compile_to_constraints(problem._str_constraints, problem._variables)
    return [*problem._constraints, *((rule, variables) for rule, variables, _ in parsed)]


def _problem_of(
    domains: Any, constraints: Sequence[tuple[Any, Any]], switches: Switches
) -> ConstraintProblem:
    members = []
    for rule, variables in constraints:
        inner = rule._rule if isinstance(rule, Soft) else rule
        title = getattr(getattr(inner, "_func", None), "__name__", type(inner).__name__).strip("<>")
        name = getattr(rule, "_name", None) or f"{title}[{','.join(map(str, variables))}]"
        members.append(Member(inner, list(variables), rule._weight if isinstance(rule, Soft) else None, name))
    return ConstraintProblem(domains, members, switches)
