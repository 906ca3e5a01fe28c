"""A formula as finite domains with cost tables on pairs, where it is one.

A table on more domains becomes a hidden variable, whose values are its tuples and which must agree with each of them.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod
from operator import add

from ..formula.clauses import is_true
from ..formula.group_formula import GroupFormula
from ..runtime.deadline import checkpoint
from ..runtime.parameters import Parameters
from .tabulation import tabulate


class Network:
    def __init__(self, formula: GroupFormula) -> None:
        self.variables = formula.variables
        self.constant = formula.offset
        self.forbidden = sum(formula.weights) + 1  # no solution pays this
        self.domains = covering_domains(formula)
        self.unary = [[0] * len(domain) for domain in self.domains]
        self.tables: dict[tuple[int, int], list[int]] = {}  # by the first's value, then the second's
        self.remaining = list(range(len(self.domains)))
        self._eliminated: list[tuple[int, list[int], list[int]]] = []  # with neighbours, and its best values

    def assignment(self, values: Sequence[int]) -> bytes:
        """From a value for each remaining variable."""
        chosen = dict(zip(self.remaining, values))
        for variable, neighbours, best in reversed(self._eliminated):
            cell = 0
            for neighbour in neighbours:
                cell = cell * len(self.unary[neighbour]) + chosen[neighbour]
            chosen[variable] = best[cell]
        result = bytearray(self.variables + 1)
        for variable, domain in enumerate(self.domains):
            for value, literal in enumerate(domain):
                result[abs(literal)] = (literal > 0) == (value == chosen[variable])
        return bytes(result)

    def values_in(self, assignment: bytes) -> list[int]:
        """Of each remaining variable."""
        return [[is_true(assignment, x) for x in self.domains[at]].index(True) for at in self.remaining]

    def table(self, x: int, y: int) -> list[int]:
        if (x, y) not in self.tables:
            self.tables[x, y] = [0] * (len(self.unary[x]) * len(self.unary[y]))
        return self.tables[x, y]

    def hide(self, scope: tuple[int, ...], table: list[int]) -> None:
        checkpoint()
        tuples = list(zip(product(*(range(len(self.unary[x])) for x in scope)), table))
        allowed = [pair for pair in tuples if pair[1] < self.forbidden] or tuples[:1]
        self.remaining.append(hidden := len(self.unary))
        self.unary.append([cost for _, cost in allowed])
        for side, x in enumerate(scope):
            self.tables[x, hidden] = [
                0 if values[side] == value else self.forbidden
                for value in range(len(self.unary[x]))
                for values, _ in allowed
            ]

    def eliminate(self) -> None:
        """A variable with at most two neighbours becomes a table on them, of its least cost."""
        neighbours: dict[int, set[int]] = {x: set() for x in self.remaining}
        for x, y in self.tables:
            neighbours[x].add(y)
            neighbours[y].add(x)
        waiting = self.remaining[:]
        while waiting:
            x = waiting.pop()
            if x not in neighbours or len(neighbours[x]) > 2:
                continue
            checkpoint()
            scope, steps = sorted(neighbours[x]), len(self.unary[x])
            for y in scope:
                steps *= len(self.unary[y])
            if steps <= Parameters.elimination_steps:
                self._eliminate(x, scope)
                del neighbours[x]
                for y in scope:
                    neighbours[y].update(scope)
                    neighbours[y] -= {x, y}
                waiting += scope
        self.remaining = list(neighbours)

    def _eliminate(self, x: int, scope: list[int]) -> None:
        size, columns = len(self.unary[x]), []
        for y in scope:
            table, width = self.tables.pop((min(x, y), max(x, y))), len(self.unary[y])
            columns.append(
                [table[b::width] if x < y else table[b * size : (b + 1) * size] for b in range(width)]
            )
        costs = [list(map(sum, zip(self.unary[x], *chosen))) for chosen in product(*columns)]
        least = list(map(min, costs))
        self._eliminated.append((x, scope, list(map(list.index, costs, least))))
        if scope:
            target = self.unary[scope[0]] if len(scope) == 1 else self.table(*scope)
            target[:] = map(add, target, least)
        else:
            self.constant += least[0]


def covering_domains(formula: GroupFormula) -> list[list[int]]:
    """Each variable is in just one. A Boolean that is in none of the formula's is a domain of two."""
    domains = disjoint(formula.domains)
    taken = {abs(literal) for domain in domains for literal in domain}
    return domains + [[-v, v] for v in range(1, formula.variables + 1) if v not in taken]


def disjoint(domains: list[list[int]]) -> list[list[int]]:
    """Those that share no variable with an earlier one that is kept."""
    kept, taken = [], set[int]()
    for domain in domains:
        if taken.isdisjoint(map(abs, domain)):
            kept.append(domain)
            taken.update(map(abs, domain))
    return kept


def as_network(formula: GroupFormula, arity: int = 2) -> Network | None:
    """None if there are rows, if a group spans more domains than that, or if the tables are too large or sparse."""
    if formula.rows or len(disjoint(formula.domains)) < len(formula.domains):
        return None
    network, constant, cells = Network(formula), [0], 0
    tables: dict[tuple[int, ...], list[int]] = {(): constant}

    def table_on(scope: tuple[int, ...]) -> list[int] | None:
        nonlocal cells
        if len(scope) == 1:
            return network.unary[scope[0]]
        if scope not in tables:
            sizes = [len(network.unary[x]) for x in scope]
            cells += (size := prod(sizes)) * (1 if len(scope) == 2 else sum(sizes))
            if cells > Parameters.network_cells or (
                len(scope) > 2 and size > Parameters.network_hidden_values
            ):
                return None
            tables[scope] = network.table(*scope) if len(scope) == 2 else [0] * size
        return tables[scope]

    if not tabulate(formula, network.domains, network.forbidden, arity, table_on):
        return None
    network.constant += constant[0]
    larger = {scope: table for scope, table in tables.items() if len(scope) > 2}
    if sum(map(len, larger.values())) > Parameters.network_sparse * (len(formula.hard) + len(formula.soft)):
        return None
    for scope, table in larger.items():
        network.hide(scope, table)
    return network
