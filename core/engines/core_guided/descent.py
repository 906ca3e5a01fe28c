"""From above on the kernel: ask for a cheaper solution, and branch towards the best (Demirović, Chu and Stuckey 2018).

While solutions come easily, each is asked to be cheaper by twice as much. Else wide numbers would
fall a unit at a time.
"""

from __future__ import annotations

from math import gcd

from ...formula.assignments import sketch
from ...kernel.posting import Form, form_of
from ...oracles.integer_oracle import IntegerOracle
from ...search import Search

_LEAP_CONFLICTS = 200  # for a leap; one that takes more was too far
_STEP_CONFLICTS = 500  # between looks at what other engines have found
_SHRINK = 8  # of the stride when a leap fails, so that few are wasted before the proof


class Descent:
    """The oracle keeps the limits on the cost for good."""

    def __init__(self, search: Search, oracle: IntegerOracle, cost: Form) -> None:
        self.search, self.oracle, self.constant = search, oracle, cost.constant
        self.unit = gcd(*(weight for weight, _ in cost.terms)) or 1
        terms, poster = tuple((weight // self.unit, side) for weight, side in cost.terms), oracle.poster
        if len(terms) == 1 and terms[0][1] >> 1 in poster.integers:
            self.total = terms[0][1]
        else:
            self.total = poster.new_integer(*poster.bounds(Form(terms, 0)))
            poster.require(form_of([(1, self.total), *((-weight, side) for weight, side in terms)]))
        oracle.kernel.set_ranked(self.total, False)
        self.stride = 0
        self._followed: bytes | None = None
        self._guided_to = search.upper + 1  # the cost of the last guide

    def run(self) -> None:
        search, oracle = self.search, self.oracle
        while True:
            most = self.limit()
            gap = most - (search.lower - self.constant) // self.unit
            goal = most - min(self.stride, gap // 2)
            leap = [oracle.at_most(self.total, goal)] if goal < most else []
            answer = oracle.solve(leap, _LEAP_CONFLICTS if leap else _STEP_CONFLICTS)
            if answer:
                self._take(most)
                continue
            if answer is False:
                search.raise_lower(self.constant + self.unit * (goal + 1))
            self.stride = (most - goal) // _SHRINK

    def run_under(self, assumptions: list[int], conflicts: int) -> bool:
        """Whether it found the best under them, with no step taking more conflicts."""
        while True:
            most = self.limit()
            if not (answer := self.oracle.solve(assumptions, conflicts)):
                if answer is False and not self.oracle.core():
                    self.search.raise_lower(self.constant + self.unit * (most + 1))
                return answer is False
            self._take(most)

    def limit(self) -> int:
        """Allow only better solutions than the best. Gives the most that the total may be."""
        search, kernel = self.search, self.oracle.kernel
        most = min((search.upper - 1 - self.constant) // self.unit, self.oracle.poster.high(self.total))
        search.raise_lower(self.constant + self.unit * kernel.least(self.total))
        kernel.add_facts([(self.total ^ 1, -most)])
        # Its own start is often better than a guide.
        has_tried = search.best is not None or self.oracle.conflicts > _LEAP_CONFLICTS
        if has_tried and search.upper < self._guided_to and (values := search.guide()):
            self.oracle.follow(sketch(search.formula, search.places, values))
            self._guided_to, self._followed = search.upper, search.best
        elif search.best is not self._followed and search.best is not None:
            self.oracle.follow(search.best)
            self._followed = search.best
        return most

    def _take(self, most: int) -> None:
        search, upper = self.search, self.search.upper
        was_first, cost = search.best is None, search.offer(self.oracle.solution())
        if cost < upper:
            self.oracle.kernel.follow_own()
            self._followed = search.best
        self.stride = 1 if was_first else 2 * (most + 1 - (cost - self.constant) // self.unit)
