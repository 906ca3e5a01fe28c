"""The solver `cuts`: on a kernel that learns rows, cores from below take turns with a descent from above."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ...formula.group_formula import size_of
from ...kernel.kernel import Kernel
from ...kernel.posting import check_size
from ...oracles.integer_oracle import IntegerOracle
from ...search import Search
from .counts import RowSums
from .oll import Oll
from .on_kernel import loaded
from .sat_based import refuse_if_unsound


def solve(search: Search) -> None:
    refuse_if_unsound(search)
    check_size(sum(search.formula.weights))
    oracle = loaded(search)
    oracle.kernel.learn_rows()
    costs, _, constant = oracle.costs()
    Alternation(
        search, Oll(search, RowSums(oracle), costs, constant), oracle.kernel, costs, constant
    ).alternate()


class Alternation:
    def __init__(
        self, search: Search, cores: Oll, kernel: Kernel, costs: Mapping[int, int], constant: int
    ) -> None:
        self.search, self.parameters, self.cores, self.oracle = search, search.parameters, cores, cores.oracle
        self.kernel, self.costs, self.constant = kernel, costs, constant
        self.cores.hardens = False  # The limits on the cost do as much.
        self._limits: list[int] = []
        self._limited: tuple[int, int] | None = None  # the bounds when they were made
        self._followed: bytes | None = None

    def alternate(self) -> None:
        work = self.parameters.cuts_first_turn + size_of(self.search.formula) // 4
        self.cores.begin()
        while True:
            if self.costs:
                self._spend(work, self._from_below)
                self.cores.add_delayed()
            self._spend(work, self._from_above)
            work += work // 2

    def _spend(self, work: int, step: Callable[[], bool]) -> None:
        """A turn goes on for longer while its steps gain."""
        oracle = self.oracle
        end, latest = oracle.work + work, oracle.work + self.parameters.cuts_longest_turn * work
        while oracle.work < min(end, latest):
            if step():
                end = oracle.work + work

    def _from_below(self) -> bool:
        if answer := self.oracle.solve(self.cores.assumed, self.parameters.cuts_conflicts):
            self.cores.go_on(has_model=True)
            self._limit()
        elif answer is False:
            self.cores.take_core(self.cores.core())
        return answer is not None

    def _from_above(self) -> bool:
        self._limit()
        if (answer := self.oracle.solve((), self.parameters.cuts_conflicts)) is False:
            self.search.exhausted()
        if answer:
            self.search.offer(self.oracle.solution())
        return bool(answer)

    def _limit(self) -> None:
        """Allow only better solutions, by the cost as it was given and as the cores have rewritten it."""
        search, cores = self.search, self.cores
        if self._limited == (search.upper, cores.lower):
            return
        self._limited, old = (search.upper, cores.lower), self._limits
        rewritten = {-literal: weight for literal, weight in cores.weights.items()}
        self._limits = self.limits(rewritten if cores.lower > self.constant else None)
        self.kernel.drop_rows(old)
        if search.best is not self._followed and search.best is not None:
            self.follow(search.best)
            self._followed = search.best
        self.oracle.work += len(self.costs) // 2

    def limits(self, rewritten: Mapping[int, int] | None) -> list[int]:
        """Gives the numbers of the rows that it adds."""
        numbers = [self._at_most(self.costs, self.search.upper - 1 - self.constant)]
        if rewritten is not None:
            numbers.append(self._at_most(rewritten, self.search.upper - 1 - self.cores.lower))
        return numbers

    def follow(self, solution: bytes) -> None:
        assert isinstance(self.oracle, IntegerOracle)
        self.oracle.follow(solution)

    def _at_most(self, costs: Mapping[int, int], most: int) -> int:
        weights = list(costs.values())
        return self.kernel.add_row(weights, [-literal for literal in costs], sum(weights) - most)
