"""A problem as the checker has it: numbered constraints on named Booleans, and a cost."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..formula.clauses import Clauses, is_true

Terms = Iterable[tuple[int, int]]  # coefficients with literals


class StatedRow(NamedTuple):
    """Its coefficients are positive, on distinct variables, and add up to the bound at least."""

    coefficients: list[int]
    literals: list[int]
    bound: int
    step: int = 0


def normalised(terms: Terms, bound: int, step: int = 0) -> StatedRow:
    """As the checker does it, with no saturation."""
    net: dict[int, int] = {}
    for coefficient, literal in terms:
        bound -= coefficient if literal < 0 else 0
        net[abs(literal)] = net.get(abs(literal), 0) + (coefficient if literal > 0 else -coefficient)
    bound -= sum(c for c in net.values() if c < 0)
    return StatedRow(
        [abs(c) for c in net.values() if c], [v if c > 0 else -v for v, c in net.items() if c], bound, step
    )


class Statement:
    """A clause needs no number, since the checker finds it by unit propagation."""

    def __init__(self, names: list[bytes]) -> None:
        self.names = names  # by variable, from 1
        self.size = 0  # in constraints, of which an equation is two
        self.clauses, self.rows = Clauses(), list[StatedRow]()
        # Those of several clauses, by the variable that breaks with them.
        self.groups: dict[int, list[list[int]]] = {}
        self.costs: dict[int, int] = {}  # by literal; a variable stands in one sign at most
        self.constant = 0
        self.has_objective = True
        self.limits_cost = False  # One of its rows does.

    @property
    def variables(self) -> int:
        return len(self.names) - 1

    @property
    def most_cost(self) -> int:
        return self.constant + sum(self.costs.values())

    def new_variable(self, name: str) -> int:
        self.names.append(name.encode())
        return self.variables

    def add_clause(self, literals: Sequence[int]) -> None:
        self.size += 1
        self.clauses.add(literals)

    def add_row(self, terms: Terms, bound: int) -> StatedRow:
        self.size += 1
        if (row := normalised(terms, bound, self.size)).bound > 0:
            self.rows.append(row)
        return row

    def set_cost(self, terms: Terms, constant: int = 0) -> None:
        row = normalised(terms, -constant)
        self.costs, self.constant = dict(zip(row.literals, row.coefficients)), -row.bound

    def cost_of(self, assignment: bytes) -> int:
        return self.constant + sum(
            weight for literal, weight in self.costs.items() if is_true(assignment, literal)
        )
