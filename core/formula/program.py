"""A linear program in whole numbers. Column j stands for the literal j + 1, and runs from 0 to its upper bound."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, Sequence
from operator import mul, neg


class LinearProgram:
    """It has every solution of its formula, at no higher cost. Numbers past a word raise `OverflowError`."""

    def __init__(self, columns: int, constant: int) -> None:
        self.constant = constant
        self.costs, self.uppers = array("q", [0]) * columns, array("q", [1]) * columns
        self.starts, self.columns, self.coefficients = array("i", [0]), array("i"), array("q")
        self.lowers, self.is_equation = array("q"), bytearray()  # by row
        self.is_exact = True  # Each whole solution of the program is one of the formula too.
        self.first_integer = columns  # the column of the formula's first integer, less its least value
        self.relaxers: Sequence[int] = ()  # by group: a literal that is true if it breaks, or 0
        self.fixed_charges: list[int] = []  # These literals have a cost, and each opens a capacity.
        self.circuits: list[
            list[tuple[int, int, int]]
        ] = []  # Tails, heads and literals: subtours are cut later.

    @property
    def total_cost(self) -> int:
        return sum(map(mul, map(abs, self.costs), self.uppers))

    @property
    def largest_coefficient(self) -> int:
        return max(max(self.coefficients, default=0), -min(self.coefficients, default=0))

    def terms(self, row: int) -> Iterator[tuple[int, int]]:
        """Its columns, with their coefficients."""
        start, end = self.starts[row], self.starts[row + 1]
        return zip(self.columns[start:end], self.coefficients[start:end])

    def new_column(self, upper: int = 1, cost: int = 0) -> int:
        """Gives its literal."""
        self.costs.append(cost)
        self.uppers.append(upper)
        return len(self.costs)

    def add_cost(self, literal: int, cost: int) -> None:
        self.costs[abs(literal) - 1] += cost if literal > 0 else -cost
        self.constant += cost if literal < 0 else 0

    def add_row(self, terms: Iterable[tuple[int, int]], least: int, is_equation: bool = False) -> None:
        """Coefficients with literals, which may repeat. The opposite of the last row makes an equation of that."""
        net: dict[int, int] = {}
        for coefficient, literal in terms:
            if literal < 0:
                least, coefficient, literal = least - coefficient, -coefficient, -literal
            net[literal - 1] = net.get(literal - 1, 0) + coefficient
        if 0 in net.values():
            net = {column: coefficient for column, coefficient in net.items() if coefficient}
        if not is_equation and self.lowers and self.lowers[-1] == -least:
            start = self.starts[-2]
            if len(self.columns) - start == len(net) and net == dict(
                zip(self.columns[start:], map(neg, self.coefficients[start:]))
            ):
                self.is_equation[-1] = True
                return
        self.columns.extend(net)
        self.coefficients.extend(net.values())
        self.starts.append(len(self.columns))
        self.lowers.append(least)
        self.is_equation.append(is_equation)

    def add_count(self, literals: Iterable[int], least: int, is_equation: bool = False) -> None:
        self.add_row([(1, literal) for literal in literals], least, is_equation)

    def add_at_most_one(self, literals: Iterable[int]) -> None:
        self.add_row([(-1, literal) for literal in literals], -1)
