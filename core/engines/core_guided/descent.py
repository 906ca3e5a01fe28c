"""From above on the kernel: ask for a cheaper solution, and branch towards the best (Demirović, Chu and Stuckey 2018).

While solutions come easily, each is asked to be cheaper by twice as much. Else wide numbers would
fall a unit at a time.
"""

from __future__ import annotations

from ...formula.assignments import sketch
from ...kernel.posting import Form
from ...oracles.integer_oracle import IntegerOracle
from ...search import Search, Solution
from .on_kernel import loaded


def solve(search: Search, oracle: IntegerOracle | None = None) -> None:
    oracle = oracle or loaded(search)
    descent = Descent(search, oracle, oracle.cost())
    if search.parameters.relaxation:
        descent.relax()
    descent.run()


def solve_and_leave(search: Search) -> None:
    """The kernel stays with the source, for the workers that follow."""
    search.source.spare_oracle = loaded(search)
    solve(search, search.source.spare_oracle)


class Descent:
    """The oracle keeps the limits on the cost for good."""

    def __init__(self, search: Search, oracle: IntegerOracle, cost: Form) -> None:
        self.search, self.oracle, self.parameters = search, oracle, search.parameters
        self._followed: Solution | None = None
        self.go_on_with(cost)

    def go_on_with(self, cost: Form) -> None:
        self.constant, self.stride = cost.constant, 0
        self.unit, self.total = self.oracle.total(cost)

    def relax(self) -> None:
        """From now on the linear relaxation bounds the cost. Its root is solved first, and cut."""
        from ...oracles.relaxed import add_relaxation

        oracle, end = self.oracle, self.oracle.work + self.parameters.relaxation_root_work
        relaxation = add_relaxation(oracle, self.parameters)
        while (
            relaxation and relaxation.is_strengthening and oracle.work < end and not oracle.kernel.is_refuted
        ):
            self.limit()
            oracle.kernel.run_again(relaxation)
            oracle.tick(oracle.account())

    def run(self) -> None:
        search, oracle, parameters = self.search, self.oracle, self.parameters
        while True:
            goal = self._goal(most := self.limit())
            leap = [oracle.at_most(self.total, goal)] if goal < most else []
            answer = oracle.solve(leap, parameters.leap_conflicts if leap else parameters.step_conflicts)
            if answer:
                self._take(most)
                continue
            if answer is False and not leap:
                search.exhausted()
            if answer is False:
                search.raise_lower(self.constant + self.unit * (goal + 1))
            self.stride = (most - goal) // parameters.leap_shrink

    def run_within(self, held: list[tuple[int, int]], work: int) -> bool:
        """Whether it found the best with these bounds on sides, with no step taking more work."""
        oracle, parameters, steps = self.oracle, self.parameters, 0
        while True:
            goal = self._goal(most := self.limit())
            leap = (
                [(self.total ^ 1, -goal)]
                if goal < most and steps >= parameters.lns_steps_before_leaps
                else []
            )
            if answer := oracle.solve_within([*held, *leap], work // parameters.lns_easy if leap else work):
                self._take(most)
                steps += 1
                continue
            if oracle.kernel.is_refuted:
                self.search.exhausted()
            if not leap:
                return answer is False
            self.stride = (most - goal) // parameters.leap_shrink

    def limit(self) -> int:
        """Allow only better solutions than the best. Gives the most that the total may be."""
        search, oracle = self.search, self.oracle
        most = min((search.upper - 1 - self.constant) // self.unit, oracle.poster.high(self.total))
        search.raise_lower(self.constant + self.unit * oracle.poster.low(self.total))
        oracle.kernel.add_facts([(self.total ^ 1, -most)])
        best = search.solution
        # Its own start is often better than the annealing's first solution.
        if (
            best
            and best is not self._followed
            and (search.best or oracle.conflicts > self.parameters.leap_conflicts)
        ):
            oracle.follow(best.assignment or sketch(search.formula, search.source.places, best.values or ()))
            self._followed = best
        return most

    def _goal(self, most: int) -> int:
        gap = most - (self.search.lower - self.constant) // self.unit
        return most - min(self.stride, gap // 2)

    def _take(self, most: int) -> None:
        search, before = self.search, self.search.solution
        was_first, cost = search.best is None, search.offer(self.oracle.solution())
        if search.solution is not before:
            self.oracle.kernel.follow_own()
            self._followed = search.solution
        self.stride = 1 if was_first else 2 * (most + 1 - (cost - self.constant) // self.unit)
