"""Core-boosted search on the kernel (Berg, Demirović and Stuckey 2019).

Cores raise the lower bound and rewrite the cost, and a descent then works on the cost as it is rewritten.
The two alternate, in rounds that double.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from ...formula.group_formula import size_of
from ...oracles.integer_oracle import IntegerOracle
from ...runtime.errors import KernelError
from ...search import Search
from . import oll_solver
from .descent import Descent
from .integer_oll import IntegerOll
from .sat_based import refuse_if_unsound

_DISPATCH_CONFLICTS = 100  # a greedy schedule that meets more is not the way to a first solution
_FIRST_TRY = 30_000  # work: enough for an easy model, and about what starting two processes takes
_FIRST_CORES = 100_000  # work
_DESCENT_SHARE = 4  # times the work of the cores: on schedules, it is the descent that ends most runs
_WORK_PER_LITERAL = 2  # so that a large formula gets as far


def solve(search: Search) -> None:
    """The solver `boosted`, on a formula of Booleans."""
    refuse_if_unsound(search)
    try:
        Boosted(search).alternate()
    except KernelError as error:
        oll_solver.finish(search, f"boosted: {error}")


def beside_others(search: Search) -> None:
    with suppress(KernelError):
        boosted = Boosted(search)
        if search.formula.rows:
            boosted.alternate()
        else:
            boosted.descent.run()


def loaded(search: Search) -> IntegerOll:
    oracle = IntegerOracle(search.formula, search.switches, search.stats, search.tick)
    oracle.load_all()
    oracle.kernel.dispatch_until = _DISPATCH_CONFLICTS
    return IntegerOll(search, oracle)


def loaded_descent(search: Search) -> Descent:
    cores = loaded(search)
    return Descent(search, cores.oracle, cores.cost())


class _TurnIsOver(BaseException):
    pass


class Boosted:
    """Its methods may be cut off, and each goes on from what the others have learnt."""

    def __init__(self, search: Search) -> None:
        self.search, self.cores = search, loaded(search)
        self.descent = Descent(search, self.cores.oracle, self.cores.cost())
        self._scale = _WORK_PER_LITERAL * size_of(search.formula)

    def try_first(self) -> None:
        self._spend(_FIRST_TRY + self._scale, self.descent.run)

    def alternate(self) -> None:
        work = _FIRST_CORES + self._scale
        self.try_first()
        while True:
            self.descent.limit()
            cost = self.cores.cost()
            self._spend(work, self.cores.run)
            if self.cores.cost() != cost:
                self.descent = Descent(self.search, self.cores.oracle, self.cores.cost())
            self._spend(_DESCENT_SHARE * work, self.descent.run)
            work *= 2

    def _spend(self, work: int, method: Callable[[], None]) -> None:
        """Counted on the oracle, since other engines may tick the same search."""
        oracle, end = self.cores.oracle, self.cores.oracle.work + work

        def tick(done: int) -> None:
            self.search.tick(done)
            if oracle.work > end:
                raise _TurnIsOver

        oracle.tick = tick
        with suppress(_TurnIsOver):
            method()
        oracle.tick = self.search.tick
