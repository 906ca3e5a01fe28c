"""OLL on a cost that is a weighted sum of integers (Gange, Berg, Demirović and Stuckey 2020).

Each term is assumed to be at its floor. The terms of a core become one new integer, their sum, whose floor is
higher than theirs together. Floors rise by steps that double, so the size of the numbers hardly matters.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy

from ...kernel.posting import Form, form_of
from ...oracles.integer_oracle import IntegerOracle
from ...search import Search
from .minimise import minimise
from .strata import next_stratum

_RAISING_CONFLICTS = 200  # for each step of a new sum; a floor that takes more is left to the main search
_MINIMISING_WORK = 20_000  # for each core


class IntegerOll:
    def __init__(self, search: Search, oracle: IntegerOracle) -> None:
        self.search, self.oracle = search, oracle
        terms, self.constant = oracle.cost()
        self.weights = {side: weight for weight, side in terms}
        self.floors = {side: oracle.poster.low(side) for side in self.weights}
        self.lower = self.constant + sum(weight * self.floors[side] for weight, side in terms)
        self.level = 0  # the least weight that is assumed
        self.assumed: dict[int, int] = {}  # by its literal, each side that is assumed to be at its floor
        self.delayed: list[int] = []  # new sums, which wait until no more cores turn up
        self.given: list[int] = []  # assumed throughout; the floors hold only under them
        oracle.kernel.fix_last(list(self.weights))
        oracle.prefer(
            [oracle.at_most(x, self.floors[x]) for x in self.weights if x >> 1 not in oracle.poster.integers]
        )

    def branch(self, search: Search, given: Sequence[int]) -> IntegerOll:
        """Go on from the cores found so far, under more assumptions, and leave this object as it is."""
        twin = copy(self)
        twin.search, twin.given = search, [*self.given, *given]
        twin.weights, twin.floors, twin.delayed = dict(self.weights), dict(self.floors), self.delayed[:]
        return twin

    def cost(self) -> Form:
        """In the terms that the cores have left."""
        return form_of([(weight, side) for side, weight in self.weights.items()], self.constant)

    def run(self) -> None:
        self.search.raise_lower(self.lower)
        self._assume_from(next_stratum(self.weights.values(), None, self.search.switches.stratify))
        while True:
            if not self._solve(list(self.assumed), None):
                self._relax(self._core())
            elif not self.delayed:
                self._assume_from(next_stratum(self.weights.values(), self.level))
            else:
                while self.delayed:
                    self._raise_floor(self.delayed.pop(), _RAISING_CONFLICTS)
                self._assume_from(self.level)

    def _solve(self, assumptions: list[int], conflicts: int | None) -> bool | None:
        if answer := self.oracle.solve([*self.given, *assumptions], conflicts):
            upper = self.search.upper
            if self.search.offer(self.oracle.solution()) < upper:
                self.oracle.kernel.follow_own()
        return answer

    def _core(self) -> list[int]:
        core = [literal for literal in self.oracle.core() if literal in self.assumed]
        core.sort(key=lambda literal: -self.weights[self.assumed[literal]])
        if self.search.switches.minimise and len(core) > 1:
            core = minimise(self.oracle, core, _MINIMISING_WORK, self.given)
        if not core:
            self.search.exhausted()
        self.search.count_core(len(core))
        return core

    def _relax(self, core: list[int]) -> None:
        sides = [self.assumed[literal] for literal in core]
        if len(sides) == 1:
            del self.assumed[core[0]]
            self._set_floor(sides[0], self.floors[sides[0]] + 1)
            self._raise_floor(sides[0], None)
            self._assume(sides[0])
            return
        poster, weight = self.oracle.poster, min(self.weights[side] for side in sides)
        floor = sum(self.floors[side] for side in sides)
        total = poster.new_integer(*poster.bounds(Form(tuple((1, side) for side in sides), 0)))
        poster.require(form_of([(1, total), *((-1, side) for side in sides)]))
        self.weights[total], self.floors[total] = weight, floor
        for literal, side in zip(core, sides):
            self.weights[side] -= weight
            if self.weights[side] < self.level or not self.weights[side]:
                del self.assumed[literal]
            if not self.weights[side]:
                del self.weights[side]
        self.delayed.append(total)
        self._set_floor(total, floor + 1)

    def _set_floor(self, side: int, floor: int) -> None:
        if not self.given:
            self.oracle.kernel.add_facts([(side, floor)])
        self.lower += self.weights[side] * (floor - self.floors[side])
        self.floors[side] = floor
        self.search.raise_lower(self.lower)

    def _raise_floor(self, side: int, conflicts: int | None) -> None:
        self._set_floor(side, max(self.floors[side], self.oracle.poster.low(side)))
        reached, step = self.oracle.poster.high(side), 1
        while (floor := self.floors[side]) < reached:
            guess = min(floor + step - 1, (floor + reached - 1) // 2)
            answer = self._solve([self.oracle.at_most(side, guess)], conflicts)
            if answer is None:
                return
            if answer:
                (reached,) = self.oracle.kernel.values([side])
            else:
                self._set_floor(side, guess + 1)
                step *= 2

    def _assume_from(self, level: int) -> None:
        self.level, self.assumed, waiting = level, {}, set(self.delayed)
        for side in sorted(self.weights, key=lambda side: -self.weights[side]):
            if self.weights[side] >= level and side not in waiting:
                self._assume(side)

    def _assume(self, side: int) -> None:
        if self.floors[side] < self.oracle.poster.high(side):
            self.assumed[self.oracle.at_most(side, self.floors[side])] = side
