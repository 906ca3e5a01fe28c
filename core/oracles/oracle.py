"""The SAT solver that all searches use.

It calls python-sat's extension module directly: the classes around it take longer to import than many
files take to solve. A long call is cut into slices, so that the clock and signals are heard. That rules
out Glucose, which looks at its budget only when it restarts, and that can be a minute later.

MiniSat is the quickest over many easy calls and CaDiCaL on hard ones, so `auto` starts with the first
and moves its clauses to the second when the calls turn hard.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import Any

import pysolvers

from ..formula import flat
from ..formula.clauses import Clauses
from ..runtime.deadline import checkpoint

_NO_SIGNAL_HANDLER = 0  # else python-sat would take over Ctrl-C during each call
_SLICE_CONFLICTS = 2000  # some tens of milliseconds, after which the clock is heard
_SLICE_PROPAGATIONS = 200_000  # the same, where conflicts are rare
_HARD_CALL = 1900  # conflicts: a whole slice
_HARD_RUN = 15_000  # conflicts over all calls; by then, loading the clauses again is cheap beside them


class _MiniSat:
    prefix = "minisat22_"

    def __init__(self) -> None:
        self.handle = self.function("new")()
        self.add = self.function("add_cl")
        self._delete = self.function("del")
        self.conflicts = self.propagations = 0

    def __del__(self) -> None:
        self._delete(self.handle)

    def function(self, name: str) -> Any:
        return getattr(pysolvers, self.prefix + name)

    def solve(self, assumptions: Collection[int], conflicts: int, propagations: int) -> bool | None:
        pysolvers.minisat22_cbudget(self.handle, conflicts)
        pysolvers.minisat22_pbudget(self.handle, propagations)
        answer: bool | None = pysolvers.minisat22_solve_lim(self.handle, assumptions, _NO_SIGNAL_HANDLER, 0)
        return answer

    def core(self, assumptions: Collection[int]) -> list[int]:
        return pysolvers.minisat22_core(self.handle) or []


class _CaDiCaL(_MiniSat):
    prefix = "cadical153_"  # 1.9.5 spends up to seconds on each call that has many assumptions

    def __del__(self) -> None:
        self._delete(self.handle, None)

    def solve(self, assumptions: Collection[int], conflicts: int, propagations: int) -> bool | None:
        at_the_rate_so_far = 4 * propagations * (self.conflicts + 1) // (self.propagations + 10_000)
        pysolvers.cadical153_cbudget(self.handle, min(conflicts, max(100, at_the_rate_so_far)))
        return {1: True, -1: False}.get(
            pysolvers.cadical153_solve_lim(self.handle, assumptions, _NO_SIGNAL_HANDLER)
        )

    def core(self, assumptions: Collection[int]) -> list[int]:
        return pysolvers.cadical153_core(self.handle, list(assumptions)) or []


class Oracle:
    def __init__(
        self,
        backend: str = "auto",
        stats: Counter[str] | None = None,
        tick: Callable[[int], None] = lambda work: checkpoint(),
    ) -> None:
        self._solver = _CaDiCaL() if backend == "cadical" else _MiniSat()
        self._may_move = backend == "auto"
        self._loaded: list[Clauses] = []
        self._assumed: Collection[int] = ()
        self.added = Clauses()  # all that `add_clause` was given
        self.tick = tick
        self.stats: Counter[str] = Counter() if stats is None else stats
        self.variables = 0
        self.conflicts = 0
        self.work = 0  # about a microsecond a unit

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add_clause(self, clause: Sequence[int]) -> None:
        self.added.add(clause)
        self._solver.add(self._solver.handle, clause)

    def load(self, clauses: Clauses, variables: int) -> None:
        self.variables = max(self.variables, variables)
        self._loaded.append(clauses)
        flat.feed(self._solver.add, self._solver.handle, clauses)

    def solve(self, assumptions: Collection[int] = (), conflicts: int | None = None) -> bool | None:
        """Whether there is a model with these literals; None if that takes more than `conflicts`."""
        self.stats["sat_calls"] += 1
        self._assumed, start = assumptions, self.conflicts
        while True:
            used = self.conflicts - start
            if self._may_move and (used > _HARD_CALL or self.conflicts > _HARD_RUN):
                self._move_to_cadical()
            most = _SLICE_CONFLICTS if conflicts is None else min(_SLICE_CONFLICTS, conflicts - used)
            most = max(most, 1)  # python-sat takes 0 for no budget at all
            answer = self._solver.solve(assumptions, most, max(_SLICE_PROPAGATIONS, 20 * self.variables))
            self._account(len(assumptions) + (self.variables if answer else 0))
            if answer is not None or (conflicts is not None and self.conflicts - start >= conflicts):
                return answer

    def implied(self, assumptions: Collection[int]) -> list[int] | None:
        """Literals that unit propagation sets; None if it meets a conflict. CaDiCaL is not asked."""
        if isinstance(self._solver, _CaDiCaL):
            return []
        consistent, literals = pysolvers.minisat22_propagate(
            self._solver.handle, assumptions, 0, _NO_SIGNAL_HANDLER
        )
        self.work += 2 + len(literals) // 4
        return literals if consistent else None

    def model(self) -> bytes:
        return flat.assignment_of(self._solver.function("model")(self._solver.handle) or [], self.variables)

    def core(self) -> list[int]:
        """Assumptions of the last call that cannot all hold. Empty if the clauses alone cannot."""
        return self._solver.core(self._assumed) if self._assumed else []

    def prefer(self, literals: Collection[int]) -> None:
        """Try these values first. CaDiCaL is not told, since it would hold to them for good."""
        if not isinstance(self._solver, _CaDiCaL):
            pysolvers.minisat22_setphases(self._solver.handle, literals)

    def _move_to_cadical(self) -> None:
        solver = _CaDiCaL()
        for clauses in (*self._loaded, self.added):
            flat.feed(solver.add, solver.handle, clauses)
        self._solver, self._may_move = solver, False

    def _account(self, literals_passed: int) -> None:
        solver = self._solver
        counts = solver.function("acc_stats")(solver.handle)
        conflicts, propagations = (
            counts["conflicts"] - solver.conflicts,
            counts["propagations"] - solver.propagations,
        )
        solver.conflicts, solver.propagations = counts["conflicts"], counts["propagations"]
        # Microseconds: for the call, for lists across Python, and for the search.
        work = 10 + literals_passed // 25 + 15 * conflicts + propagations // 10
        self.conflicts += conflicts
        self.work += work
        self.tick(work)
