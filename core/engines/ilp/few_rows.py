"""A 0-1 program with few rows, solved by listing what is near its relaxation's optimum.

Each column that leaves its side of that optimum adds its reduced cost to the bound, so a narrow gap leaves few
sets of them. The duals are rounded, and the rest is in whole numbers: the bounds are exact.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ...encoding.linear_program import linear_program
from ...formula.program import LinearProgram
from ...kernel.relaxation import Simplex
from ...runtime.parameters import Parameters
from ...search import Search
from .flips import Flips

_UNIT = 2**20  # parts of a cost, in which duals are counted
_WORD = 2**60
_COST_ROW = 0


class _TooMany(Exception):
    pass


def solve(search: Search) -> None:
    """Returns if the numbers do not fit a machine word, the relaxation fails, or there is too much to list."""
    if not (program := linear_program(search.formula)) or not program.costs:
        return
    if max(program.total_cost * _UNIT, sum(map(abs, program.coefficients + program.lowers))) >= _WORD:
        return
    simplex = Simplex(program)
    while (is_solved := simplex.solve_all_rows()) is None:
        search.tick(simplex.take_work())
    bound, reduced = _priced(program, simplex.duals())
    if is_solved and bound > -_WORD:
        with suppress(_TooMany, OverflowError):
            _Listing(search, program, bound, reduced, simplex.values()).deepen()


class _Listing:
    def __init__(
        self, search: Search, program: LinearProgram, bound: int, reduced: list[int], values: Sequence[float]
    ) -> None:
        self.search, self.program, self.bound = search, program, bound
        self.work, self.most_work = 0, Parameters.few_rows_least_round
        self.start = [int(value > 0.999) for value in values]
        prices = [min(_WORD, max(0, -cost if side else cost)) for cost, side in zip(reduced, self.start)]
        self.order = sorted(range(len(prices)), key=prices.__getitem__)
        self.prices = [prices[column] for column in self.order]
        effects, surplus = _rows_from(program, self.start)
        self.flips = Flips(self.prices, [effects[x] for x in self.order], surplus, self._tick, self._take)
        self.most = 0  # of the cost, without the program's constant

    def deepen(self) -> None:
        """Rounds with ever more room, since each unit of it multiplies the work."""
        search, constant = self.search, self.program.constant
        search.raise_lower(constant + -(-self.bound // _UNIT))
        rank = min(len(self.program.lowers) + Parameters.few_rows_first_step, len(self.prices) - 1)
        step, last_work = max(1, self.prices[rank] // _UNIT // Parameters.few_rows_first_step), 0
        while True:
            self._allow(min(search.lower + step, search.upper) - 1 - constant)
            self.work = 0
            self.flips.run()
            search.raise_lower(constant + self.most + 1)
            if self.work < max(Parameters.few_rows_trifle, last_work * (Parameters.few_rows_growth - 1)):
                step += step // 2 + 1
            elif self.work > last_work * (Parameters.few_rows_growth + 1):
                step -= step // 2
            last_work, self.most_work = self.work, max(self.most_work, Parameters.few_rows_leap * self.work)

    def _allow(self, most: int) -> None:
        self.flips.limit(max(-1, most * _UNIT - self.bound), _COST_ROW, most - self.most)
        self.most = most

    def _tick(self, work: int) -> None:
        self.work += work
        self.search.stats["nodes"] += self.flips.nodes
        self.flips.nodes = 0
        if self.work > self.most_work:
            raise _TooMany
        self.search.tick(work + 1)
        self._allow(min(self.most, self.search.upper - 1 - self.program.constant))

    def _take(self, flips: list[int]) -> None:
        values = self.start[:]
        for flip in flips:
            values[self.order[flip]] ^= 1
        self.search.offer(bytes([0, *values]))
        self._tick(len(values) // 5)


def _priced(program: LinearProgram, duals: Sequence[float]) -> tuple[int, list[int]]:
    """The bound that the duals prove, and each column's reduced cost."""
    bound, reduced = 0, [cost * _UNIT for cost in program.costs]
    for row, multiplier in enumerate(round(dual * _UNIT) for dual in duals):
        if multiplier > 0 or program.is_equation[row]:
            bound += multiplier * program.lowers[row]
            for column, coefficient in program.terms(row):
                reduced[column] -= multiplier * coefficient
    return bound + sum([cost for cost in reduced if cost < 0]), reduced


def _rows_from(program: LinearProgram, start: list[int]) -> tuple[list[list[tuple[int, int]]], list[int]]:
    """What each column's flip adds to each row, and the rows' surplus at the start. An equation is two rows."""
    effects: list[list[tuple[int, int]]] = [[] for _ in start]
    surplus: list[int] = []

    def add(terms: list[tuple[int, int]], least: int, sign: int) -> None:
        for column, coefficient in terms:
            effects[column].append((len(surplus), sign * (-coefficient if start[column] else coefficient)))
        surplus.append(sign * (sum(coefficient * start[column] for column, coefficient in terms) - least))

    add(list(enumerate(program.costs)), 0, -1)
    for row, least in enumerate(program.lowers):
        for sign in (1, -1) if program.is_equation[row] else (1,):
            add(list(program.terms(row)), least, sign)
    return effects, surplus
