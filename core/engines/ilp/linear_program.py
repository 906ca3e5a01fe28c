"""A formula as an integer program. Column j is variable j + 1; further columns are auxiliary."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from operator import mul
from typing import Any

from ...encoding.encodings import with_cost_literals
from ...formula import flat
from ...formula.flat_rows import Row
from ...formula.group_formula import GroupFormula
from ...formula.rows import unguarded, with_equations
from ...presolve.cost_network import Network, as_network
from ...presolve.implications import Exclusions
from ...runtime.deadline import checkpoint

_MOST_TABLE_CELLS = 100_000  # each is a column; with more, the first relaxation alone takes too long
_CLIQUE_EFFORT = 30_000_000  # steps of a compiled loop: a fraction of a second


class LinearProgram:
    def __init__(self, columns: int, constant: int) -> None:
        self.constant = constant
        self.costs = [0] * columns
        self.uppers = [1] * columns
        self.total_width = columns  # of all columns together
        self.switches: set[int] = set()  # columns without which some capacity is not there
        self.first_integer = 0  # the column of the formula's first integer, less its least value
        self.starts = [0]
        self.columns: list[int] = []
        self.coefficients: list[int] = []
        self.lowers: list[int] = []
        self.is_equation: list[bool] = []

    @property
    def total_cost(self) -> int:
        return sum(map(mul, map(abs, self.costs), self.uppers))

    @property
    def largest_coefficient(self) -> int:
        return max(map(abs, self.coefficients), default=0)

    def terms(self, row: int) -> Iterator[tuple[int, int]]:
        """Its columns, with their coefficients."""
        start, end = self.starts[row], self.starts[row + 1]
        return zip(self.columns[start:end], self.coefficients[start:end])

    def dual_bound(self, costs: list[int], multipliers: Iterable[int]) -> tuple[int, list[int]]:
        """What multiples of the rows prove of these costs on 0-1 columns, and the reduced costs."""
        bound, reduced = 0, costs[:]
        for row, multiplier in enumerate(multipliers):
            if multiplier > 0 or (multiplier < 0 and self.is_equation[row]):
                bound += multiplier * self.lowers[row]
                for column, coefficient in self.terms(row):
                    reduced[column] -= multiplier * coefficient
        return bound + sum([cost for cost in reduced if cost < 0]), reduced

    def for_highs(
        self, costs: Sequence[float], coefficients: Sequence[float], lowers: Sequence[float]
    ) -> Any:
        """The relaxation, with these numbers in place of its own."""
        import highspy

        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(costs), len(lowers)
        model.col_cost_ = list(map(float, costs))
        model.col_lower_, model.col_upper_ = [0.0] * len(costs), list(map(float, self.uppers))
        model.row_lower_ = list(map(float, lowers))
        model.row_upper_ = [
            least if is_equation else inf for least, is_equation in zip(lowers, self.is_equation)
        ]
        matrix: Any = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = self.starts, self.columns, coefficients
        return model

    def new_literal(self, cost: int) -> int:
        self.new_column(1, cost)
        return len(self.costs)

    def new_column(self, upper: int, cost: int = 0) -> None:
        self.costs.append(cost)
        self.uppers.append(upper)
        self.total_width += upper

    def add_cost(self, literal: int, cost: int) -> None:
        self.costs[abs(literal) - 1] += cost if literal > 0 else -cost
        self.constant += cost if literal < 0 else 0

    def add_row(
        self, coefficients: Sequence[int], literals: Sequence[int], least: int, is_equation: bool = False
    ) -> None:
        """The literals are on distinct variables."""
        self.columns += [abs(literal) - 1 for literal in literals]
        self.coefficients += [c if literal > 0 else -c for c, literal in zip(coefficients, literals)]
        self.starts.append(len(self.columns))
        least -= sum([c for c, literal in zip(coefficients, literals) if literal < 0])
        self.lowers.append(least)
        self.is_equation.append(is_equation)

    def add_terms(self, terms: Iterable[tuple[int, int]], least: int) -> None:
        """Coefficients with literals, which may repeat."""
        net: dict[int, int] = {}
        for coefficient, literal in terms:
            net[abs(literal)] = net.get(abs(literal), 0) + (coefficient if literal > 0 else -coefficient)
            least -= coefficient if literal < 0 else 0
        self.add_row(list(net.values()), list(net), least)

    def add_count(self, literals: Sequence[int], least: int, is_equation: bool = False) -> None:
        self.add_row([1] * len(literals), literals, least, is_equation)

    def add_at_most_one(self, literals: Iterable[int]) -> None:
        negated = [-literal for literal in literals]
        self.add_count(negated, len(negated) - 1)


@contextmanager
def one_highs_thread() -> Iterator[None]:
    """Its pool of threads does not survive a fork, and would hold the caller's own runs to one thread."""
    from highspy import Highs

    Highs.resetGlobalScheduler(False)
    try:
        yield
    finally:
        Highs.resetGlobalScheduler(False)


def linear_program(formula: GroupFormula) -> LinearProgram:
    network = as_network(formula) if formula.domains else None
    if network and sum(map(len, network.tables.values())) <= _MOST_TABLE_CELLS:
        return _of_network(network)
    return of_rows(formula)


def of_rows(formula: GroupFormula) -> LinearProgram:
    hard, costs, _ = with_cost_literals(formula)
    program = LinearProgram(hard.variables, hard.offset)
    for literal, cost in costs.items():
        program.add_cost(literal, cost)
    exclusions = Exclusions(flat.distinct(hard.hard)[0], hard.variables)
    for clique in exclusions.take_at_most_ones(_CLIQUE_EFFORT):
        program.add_at_most_one(clique)
    for clause in exclusions.rest(set()):
        checkpoint()
        program.add_count(clause, 1)
    for domain in hard.domains:
        program.add_count(domain, 1, is_equation=True)
    switches = _switches(hard, costs)
    for row, opposite in with_equations(hard.rows):
        checkpoint()
        if not row.guard and not opposite and (switch := _common_switch(row, switches)):
            total = sum(row.coefficients)
            program.switches.add(abs(switch) - 1)
            program.add_terms([*zip(row.coefficients, row.literals), (total - row.bound, switch)], total)
        elif not row.guard:
            program.add_row(row.coefficients, row.literals, row.bound, opposite is not None)
            continue
        for terms, bound in map(unguarded, filter(None, (row, opposite))):
            program.add_row([c for c, _ in terms], [literal for _, literal in terms], bound)
    return program


def _switches(formula: GroupFormula, costs: dict[int, int]) -> dict[int, set[int]]:
    """For a literal, those with a cost that are true whenever it is false."""
    found: dict[int, set[int]] = {}
    for clause in formula.hard if formula.rows else ():
        for literal, switch in (clause, clause[::-1]) if len(clause) == 2 else ():
            if switch in costs:
                found.setdefault(literal, set()).add(switch)
    return found


def _common_switch(row: Row, switches: dict[int, set[int]]) -> int:
    """If each use of a capacity makes one cost true, the capacity is there only as far as that is paid."""
    if not all(literal in switches for literal in row.literals):
        return 0
    return min(set.intersection(*map(switches.__getitem__, row.literals)), default=0)


def _of_network(network: Network) -> LinearProgram:
    """A table with costs gets a column for each pair of values, whose margins are the values' own columns."""
    program = LinearProgram(network.variables, network.constant)
    for domain, costs in zip(network.domains, network.unary):
        if domain[0] != -domain[1]:
            program.add_count(domain, 1, is_equation=True)
        for literal, cost in zip(domain, costs):
            if cost >= network.forbidden:
                program.add_count([-literal], 1)
            else:
                program.add_cost(literal, cost)
    for (x, y), table in network.tables.items():
        checkpoint()
        xs, ys = network.domains[x], network.domains[y]
        if all(cost == 0 or cost >= network.forbidden for cost in table):
            _add_conflicts(program, xs, ys, table)
            continue
        pairs = [program.new_literal(cost) if cost < network.forbidden else 0 for cost in table]
        margins = [pairs[a * len(ys) : (a + 1) * len(ys)] for a in range(len(xs))]
        for literal, margin in zip([*xs, *ys], margins + [pairs[b :: len(ys)] for b in range(len(ys))]):
            program.add_count([-literal, *filter(None, margin)], 1, is_equation=True)
    return program


def _add_conflicts(program: LinearProgram, xs: list[int], ys: list[int], table: list[int]) -> None:
    """Values of x that exclude the same values of y are a clique with them."""
    alike: dict[tuple[int, ...], list[int]] = {}
    for a, literal in enumerate(xs):
        alike.setdefault(tuple(y for y, cost in zip(ys, table[a * len(ys) :]) if cost), []).append(literal)
    for excluded, literals in alike.items():
        if len({abs(literal) for literal in (*excluded, *literals)}) == len(excluded) + len(literals):
            if excluded:
                program.add_at_most_one([*literals, *excluded])
        else:  # both values of a Boolean are among them
            for literal in literals:
                for other in excluded:
                    program.add_at_most_one([literal, other])
