"""The statements in which the kernel's conflicts lay.

A conflict is known by the variables of the constraint that broke. One in a learnt clause, or among the values of one
variable, is in no statement, and is not counted.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from ...core.formula.group_formula import GroupFormula
from .ground_model import ModelProblem


def rules_of_conflicts(model: ModelProblem, conflicts: Iterable[frozenset[int]]) -> list[int]:
    """For each that is found, the first rule of its line."""
    counts, by_variable = Counter(filter(None, conflicts)), defaultdict[int, set[frozenset[int]]](set)
    for conflict in counts:
        by_variable[min(conflict)].add(conflict)
    found: list[int] = []
    if not counts or not (marks := model.marks()):
        return found
    for kind, scopes in enumerate(_scopes(model.formula), 1):
        starts = [mark[kind] for mark in marks]
        for at, scope in enumerate(scopes):
            if at >= starts[0] and not by_variable.keys().isdisjoint(scope):
                whole = set(scope)
                for conflict in [
                    x for variable in whole for x in by_variable.get(variable, ()) if x <= whole
                ]:
                    found += [marks[bisect_right(starts, at) - 1][0]] * counts[conflict]
                    by_variable[min(conflict)].remove(conflict)
    return found


def _scopes(formula: GroupFormula) -> Iterator[Iterable[Sequence[int]]]:
    """In the order of the marks."""
    yield ([*map(abs, clause)] for clause in formula.hard)
    yield ([*map(abs, clause)] for clause in formula.soft)
    yield ([*map(abs, row.literals), abs(row.guard)] for row in formula.rows)
    yield (
        [*map(abs, (*literals, *posted.unless)), *(~number for number in integers)]
        for posted in formula.constraints
        for literals, integers in [posted.constraint.scope()]
    )
