"""Weighted CSPs, MaxCSP among them. The tuples of one function that share a cost are one group."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import filterfalse, product
from math import prod
from typing import Any, NamedTuple

from ...core.formula.clauses import Clauses
from ...core.formula.group_formula import HARD, GroupFormula
from ...core.runtime.caching import cached_property
from ...core.runtime.deadline import checkpoint, watched
from ...core.runtime.switches import Switches
from ..coding import Coding
from ..problem import EncodedProblem, Price, Rule, Violation

Tuple = tuple[int, ...]


class CostFunction(NamedTuple):
    scope: Tuple
    default: int
    costs: dict[Tuple, int]


class WeightedCsp(EncodedProblem):
    format = "wcsp"
    switch, encoding = "csp_encoding", Switches.csp_encoding

    def __init__(self, name: str, sizes: list[int], functions: list[CostFunction], top: int) -> None:
        self.name = name
        self.sizes = sizes
        self.functions = functions
        self.top = top

    @cached_property
    def translation(self) -> _Translation:
        return _Translation(self)

    @property
    def formula(self) -> GroupFormula:
        return self.translation.formula

    @property
    def codings(self) -> Mapping[str, Coding]:
        return {f"x{variable}": coding for variable, coding in enumerate(self.translation.codings)}

    def price(self, values: Mapping[str, Any]) -> Price:
        chosen = [values[f"x{variable}"] for variable in range(len(self.sizes))]
        violated, broken, total = [], [], 0
        for number, (scope, default, costs) in enumerate(self.functions):
            if cost := costs.get(tuple(chosen[variable] for variable in scope), default):
                name = _name(number, scope)
                total += cost
                if cost >= self.top:
                    broken.append(Rule(name))
                else:
                    violated.append(Violation(name, cost))
        if total >= self.top and not broken:
            broken.append(Rule(f"a cost below {self.top}"))
        return Price(total, violated, broken)

    def scopes(self) -> Mapping[str, Sequence[str]]:
        return {_name(number, f.scope): [f"x{x}" for x in f.scope] for number, f in enumerate(self.functions)}


def _name(number: int, scope: Tuple) -> str:
    return f"f{number}[{','.join(f'x{variable}' for variable in scope)}]"


class _Translation:
    def __init__(self, problem: WeightedCsp) -> None:
        self.problem = problem
        self.formula = GroupFormula()
        self.formula.top = problem.top
        self.codings = [self._new_variable(size) for size in problem.sizes]
        for function in problem.functions:
            checkpoint()
            self._add(function)

    def _new_variable(self, size: int) -> Coding:
        formula = self.formula
        if self.problem.encoding != "log":
            literals = formula.new_variables(size)
            formula.add_domain(literals)
            return Coding("direct", range(size), literals)
        bits = formula.new_variables((size - 1).bit_length())
        for unused in range(size, 2 ** len(bits)):
            formula.add_clause([-bit if unused >> place & 1 else bit for place, bit in enumerate(bits)])
        return Coding("binary", range(size), bits)

    def _add(self, function: CostFunction) -> None:
        scope, default, costs = function
        sizes, top = [self.problem.sizes[variable] for variable in scope], self.problem.top
        by_cost: dict[int, list[Tuple]] = defaultdict(list)
        for values, cost in costs.items():
            by_cost[cost if cost < top else top].append(values)
        if len(costs) < prod(sizes):
            unlisted = filterfalse(costs.__contains__, watched(product(*map(range, sizes))))
            by_cost[min(default, top)].extend(unlisted if default else ())
        least = min(by_cost)
        self.formula.offset += least
        for cost, tuples in sorted(by_cost.items()):
            if cost == least:
                continue
            # A unit clause needs no relaxation variable, so each value's cost is a group of its own.
            for members in ([values] for values in tuples) if len(scope) == 1 else [tuples]:
                group = HARD if cost == top else self.formula.new_group(cost - least)
                self.formula.add_clauses(self._clauses(scope, members), group)

    def _clauses(self, scope: Tuple, tuples: list[Tuple]) -> Clauses:
        """Clauses that all hold just when the scope takes none of these tuples."""
        codings, encoding = [self.codings[variable] for variable in scope], self.problem.encoding
        if encoding == "log":
            return Clauses.of(
                [-x for coding, v in zip(codings, values) for x in coding.literals_of(v)]
                for values in watched(tuples)
            )
        if encoding == "direct" or len(scope) != 2:
            literals, width = array("i", [0]) * (len(tuples) * (len(scope) + 1)), len(scope) + 1
            for at, coding in enumerate(codings):
                checkpoint()
                given = coding.literals
                literals[at::width] = array("i", [-given[values[at]] for values in tuples])
            return Clauses(literals, len(tuples))
        forward = _supports(codings[0], codings[1], tuples)
        backward = _supports(codings[1], codings[0], [values[::-1] for values in tuples])
        if encoding == "support":
            return Clauses.of(forward + backward)
        return Clauses.of(min(forward, backward, key=lambda clauses: sum(map(len, clauses))))


def _supports(x: Coding, y: Coding, conflicts: list[Tuple]) -> list[list[int]]:
    """Each value of x that has a conflict needs one of its supports in y."""
    against: dict[int, set[int]] = {}
    for a, b in conflicts:
        against.setdefault(a, set()).add(b)
    return [
        [-x.literals[a], *(y.literals[b] for b in y.values if b not in bad)] for a, bad in against.items()
    ]
