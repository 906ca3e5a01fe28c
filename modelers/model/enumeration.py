"""Trying every assignment, for a model that has few of them but multiplies wide numbers.

Those would become multipliers on bits, on which a SAT solver can spend hours however few the values are.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from ...core.formula.group_formula import count_of
from ...core.runtime.deadline import checkpoint
from .ground_model import ModelProblem
from .meaning.arithmetic import Product, Quotient, Remainder
from .meaning.evaluation import Evaluation
from .meaning.linear import bounds
from .meaning.nodes import Flag, Node, Variable
from .meaning.values import Truth

_MOST_EVALUATIONS = 10_000_000  # of nodes, which take some seconds
_WIDE = 2**24  # The kernel and the multipliers are quick on narrower numbers.


def suits(problem: ModelProblem, also: Sequence[Truth] = ()) -> bool:
    if problem.sequences:
        return False
    count = 1
    for variable in problem.variables.values():
        if (count := count * count_of(variable.values)) > _MOST_EVALUATIONS:
            return False
    if count * len(problem.rules) > _MOST_EVALUATIONS:
        return False
    waiting = [*also, *(part for rule in problem.rules.values() for part in (rule.body, rule.defined))]
    seen, is_wide = set[Node](), False
    while waiting and count * (len(seen) + 1) <= _MOST_EVALUATIONS:
        if isinstance(node := waiting.pop(), tuple):
            waiting += node
        elif isinstance(node, Node) and not isinstance(node, Flag | Variable) and node not in seen:
            seen.add(node)
            waiting += node.parts
            if isinstance(node, Product | Quotient | Remainder):
                is_wide |= any(abs(end) >= _WIDE for part in (node, *node.parts) for end in bounds(part))
    return is_wide and not waiting


def assignments(problem: ModelProblem) -> Iterator[list[int]]:
    """As numbers."""
    for numbers in product(
        *(x.values if x.is_numeric else range(x.size) for x in problem.variables.domains())
    ):
        checkpoint()
        yield list(numbers)


def solutions(problem: ModelProblem, also: Sequence[Truth]) -> Iterator[tuple[list[int], int]]:
    """Each with its cost."""
    for numbers in assignments(problem):
        if all(map(Evaluation(problem.store, numbers), also)):
            cost, _, broken = problem.price(problem.variables.named(numbers))
            yield from () if broken else [(numbers, cost)]


def broken_sets(problem: ModelProblem, conditions: Sequence[Truth], given: Truth) -> set[frozenset[int]]:
    """For each assignment that meets `given`, the positions of the conditions that it breaks."""
    evaluations = (x for numbers in assignments(problem) if (x := Evaluation(problem.store, numbers))(given))
    return {frozenset(at for at, x in enumerate(conditions) if not value_of(x)) for value_of in evaluations}
