"""Weights for python-constraint, and its `Problem` as ours."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from typing import Any

import constraint
from constraint.parser import compile_to_constraints

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from .constraint_problem import ConstraintProblem, Member
from .folds import is_arithmetic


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
    return problem_of(twin._variables, [] if constraints is None else constraints + folds, switches)


def _constraints_of(problem: Any) -> list[tuple[Any, Any]]:
    parsed = compile_to_constraints(problem._str_constraints, problem._variables)
    return [*problem._constraints, *((rule, variables) for rule, variables, _ in parsed)]


def problem_of(domains: Any, constraints: Sequence[tuple[Any, Any]], switches: Switches) -> ConstraintProblem:
    members = []
    for rule, variables in constraints:
        inner = rule._rule if isinstance(rule, Soft) else rule
        title = getattr(getattr(inner, "_func", None), "__name__", type(inner).__name__).strip("<>")
        name = getattr(rule, "_name", None) or f"{title}[{','.join(map(str, variables))}]"
        members.append(Member(inner, list(variables), rule._weight if isinstance(rule, Soft) else None, name))
    return ConstraintProblem(domains, members, switches)
