"""What all searches put their questions to: assumptions in, and a model or a core out.

The kernel is the quickest over many easy calls and CaDiCaL on hard ones, so `auto` starts with the first and
moves its clauses to the second when the calls turn hard. A long call is cut into slices, so that the clock and
signals are heard.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import Protocol

from ..formula.clauses import Clauses
from ..kernel.kernel import Kernel
from ..runtime.deadline import checkpoint
from ..runtime.parameters import Parameters


class Backend(Protocol):
    conflicts: int

    @property
    def work(self) -> int: ...
    def add_clause(self, literals: Sequence[int]) -> None: ...
    def load(self, clauses: Clauses) -> None: ...
    def assume(self, literals: Collection[int]) -> None: ...
    def solve(self, conflicts: int, variables: int) -> bool | None:
        """One slice."""

    def implied(self) -> list[int] | None: ...
    def truths(self, variables: int) -> bytes: ...
    def core(self) -> list[int]: ...
    def prefer(self, literals: Collection[int]) -> None: ...


def _named(backend: str) -> Backend:
    if backend in ("auto", "kernel"):
        return Kernel()
    from .pysat_backends import CaDiCaL, MiniSat

    return CaDiCaL() if backend == "cadical" else MiniSat()


class Oracle:
    def __init__(
        self,
        backend: str | Backend = "auto",
        stats: Counter[str] | None = None,
        tick: Callable[[int], None] = lambda work: checkpoint(),
    ) -> None:
        self._solver = _named(backend) if isinstance(backend, str) else backend
        self._may_move = backend == "auto"
        self._loaded: list[Clauses] = []
        self._counted = (0, 0)  # of the solver's conflicts and work
        self.added = Clauses()  # all that `add_clause` was given
        self.tick = tick
        self.stats: Counter[str] = Counter() if stats is None else stats
        self.variables = 0
        self.has_hardened = False
        self.conflicts = 0
        self.work = 0  # about a microsecond a unit

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add_clause(self, clause: Sequence[int]) -> None:
        self.added.add(clause)
        self._solver.add_clause(clause)

    def harden(self, literal: int) -> None:
        """Nothing that is learnt from now on is shared with other workers."""
        self.has_hardened = True
        self.add_clause([literal])

    def load(self, clauses: Clauses, variables: int) -> None:
        self.variables = max(self.variables, variables)
        self._loaded.append(clauses)
        self._solver.load(clauses)

    def solve(self, assumptions: Collection[int] = (), conflicts: int | None = None) -> bool | None:
        """Whether there is a model with these literals; None if that takes more than `conflicts`."""
        self.stats["sat_calls"] += 1
        self._solver.assume(assumptions)
        start = self.conflicts
        while True:
            used = self.conflicts - start
            is_hard = used > Parameters.hard_call or self.conflicts > Parameters.hard_run
            if self._may_move and is_hard and len(assumptions) <= Parameters.cadical_most_assumed:
                self._move_to_cadical()
                self._solver.assume(assumptions)
            most = (
                Parameters.slice_conflicts
                if conflicts is None
                else min(Parameters.slice_conflicts, conflicts - used)
            )
            answer = self._solver.solve(max(most, 1), self.variables)  # to python-sat, 0 is no budget at all
            self.tick(self.account())
            if answer is not None or (conflicts is not None and self.conflicts - start >= conflicts):
                return answer

    def implied(self, assumptions: Collection[int]) -> list[int] | None:
        """Literals that propagation sets; None if it meets a conflict. CaDiCaL is not asked."""
        self._solver.assume(assumptions)
        literals = self._solver.implied()
        self.account()
        return literals

    def model(self) -> bytes:
        return self._solver.truths(self.variables)

    def solution(self) -> bytes:
        """The model, in the formula's own variables."""
        return self.model()

    def core(self) -> list[int]:
        """Assumptions of the last call that cannot all hold. Empty if the clauses alone cannot."""
        return self._solver.core()

    def prefer(self, literals: Collection[int]) -> None:
        """Try these values first."""
        self._solver.prefer(literals)

    def _move_to_cadical(self) -> None:
        solver = _named("cadical")
        for clauses in (*self._loaded, self.added):
            solver.load(clauses)
        self._solver, self._may_move, self._counted = solver, False, (0, 0)

    def account(self) -> int:
        """Gives the work since the last call."""
        (conflicts, work), self._counted = self._counted, (self._solver.conflicts, self._solver.work)
        self.conflicts += self._solver.conflicts - conflicts
        self.stats["conflicts"] += self._solver.conflicts - conflicts
        self.work += self._solver.work - work
        return self._solver.work - work
