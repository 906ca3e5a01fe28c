"""The solver `cuts`: on a kernel that learns rows, cores from below take turns with a descent from above."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress

from ...formula.group_formula import size_of
from ...kernel.posting import check_size
from ...oracles.integer_oracle import IntegerOracle
from ...runtime.errors import KernelError
from ...search import Search
from . import oll_solver
from .row_oll import RowOll
from .sat_based import refuse_if_unsound

_FIRST_TURN = 30_000  # work, and a little for each literal; each turn is longer by half
_LONGEST = 4  # times its work, for a turn that keeps gaining
_CONFLICTS = 300  # between looks at what other engines have found


def solve(search: Search) -> None:
    refuse_if_unsound(search)
    beside_others(search)
    oll_solver.finish(search, "cuts: these numbers are too large for machine words")


def beside_others(search: Search) -> None:
    with suppress(KernelError):
        _Cuts(search).alternate()


class _Cuts:
    def __init__(self, search: Search) -> None:
        check_size(sum(search.formula.weights))
        self.search = search
        self.oracle = IntegerOracle(search.formula, search.switches, search.stats, search.tick)
        self.oracle.load_all()
        self.oracle.kernel.learn_rows()
        self.costs, self.constant = self.oracle.costs()
        self.oracle.prefer([-literal for literal in self.costs])
        self.cores = RowOll(search, self.oracle, self.costs, self.constant)
        self._limits: list[int] = []
        self._limited: tuple[int, int] | None = None  # the bounds when they were made
        self._followed: bytes | None = None

    def alternate(self) -> None:
        work = _FIRST_TURN + size_of(self.search.formula) // 4
        self.search.raise_lower(self.constant)
        while True:
            if self.costs:
                self._spend(work, self._from_below)
                self.cores.add_delayed()
            self._spend(work, self._from_above)
            work += work // 2

    def _spend(self, work: int, step: Callable[[], bool]) -> None:
        """A turn goes on for longer while its steps gain."""
        oracle = self.oracle
        end, latest = oracle.work + work, oracle.work + _LONGEST * work
        while oracle.work < min(end, latest):
            if step():
                end = oracle.work + work

    def _from_below(self) -> bool:
        if answer := self.cores.step(_CONFLICTS):
            self._take()
            self.cores.go_on(self.oracle.model())
            self._limit()
        return answer is not None

    def _from_above(self) -> bool:
        self._limit()
        if (answer := self.oracle.solve((), _CONFLICTS)) is False:
            self.search.exhausted()
        if answer:
            self._take()
        return bool(answer)

    def _take(self) -> None:
        self.search.offer(self.oracle.solution())

    def _limit(self) -> None:
        """Allow only better solutions, by the cost as it was given and as the cores have rewritten it."""
        search, cores = self.search, self.cores
        if self._limited == (search.upper, cores.lower):
            return
        self._limited, old = (search.upper, cores.lower), self._limits
        self._limits = [self._at_most(self.costs, search.upper - 1 - self.constant)]
        if cores.lower > self.constant:
            self._limits.append(self._at_most(cores.weights, search.upper - 1 - cores.lower))
        self.oracle.kernel.drop_rows(old)
        if search.best is not self._followed and search.best is not None:
            self.oracle.follow(search.best)
            self._followed = search.best
        self.oracle.work += len(self.costs) // 2

    def _at_most(self, costs: Mapping[int, int], most: int) -> int:
        weights = list(costs.values())
        return self.oracle.kernel.add_row(weights, [-literal for literal in costs], sum(weights) - most)
