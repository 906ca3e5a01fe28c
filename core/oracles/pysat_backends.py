"""python-sat's solvers, behind an oracle.

Its extension module is called directly: the classes around it take longer to import than many files take to
solve. Glucose is left out. It looks at its budget only when it restarts, and that can be a minute later.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import pysolvers

from ..formula import flat
from ..formula.clauses import Clauses
from ..runtime.parameters import Parameters

_NO_SIGNAL_HANDLER = 0  # else python-sat would take over Ctrl-C during each call


class MiniSat:
    prefix = "minisat22_"

    def __init__(self) -> None:
        self.handle = self.function("new")()
        self._add, self._delete = self.function("add_cl"), self.function("del")
        self.conflicts = self.propagations = self.work = 0
        self.assumed: Collection[int] = ()

    def __del__(self) -> None:
        self._delete(self.handle)

    def function(self, name: str) -> Any:
        return getattr(pysolvers, self.prefix + name)

    def add_clause(self, literals: Sequence[int]) -> None:
        self._add(self.handle, literals)

    def load(self, clauses: Clauses) -> None:
        flat.feed(self._add, self.handle, clauses)

    def assume(self, literals: Collection[int]) -> None:
        self.assumed = literals

    def solve(self, conflicts: int, variables: int) -> bool | None:
        answer = self.call(conflicts, max(Parameters.slice_propagations, 20 * variables))
        counts, passed = (
            self.function("acc_stats")(self.handle),
            len(self.assumed) + (variables if answer else 0),
        )
        # Microseconds: for the call, for lists across Python, and for the search.
        self.work += 10 + passed // 25 + 15 * (counts["conflicts"] - self.conflicts)
        self.work += (counts["propagations"] - self.propagations) // 10
        self.conflicts, self.propagations = counts["conflicts"], counts["propagations"]
        return answer

    def call(self, conflicts: int, propagations: int) -> bool | None:
        pysolvers.minisat22_cbudget(self.handle, conflicts)
        pysolvers.minisat22_pbudget(self.handle, propagations)
        answer: bool | None = pysolvers.minisat22_solve_lim(self.handle, self.assumed, _NO_SIGNAL_HANDLER, 0)
        return answer

    def implied(self) -> list[int] | None:
        consistent, literals = pysolvers.minisat22_propagate(self.handle, self.assumed, 0, _NO_SIGNAL_HANDLER)
        self.work += 2 + len(literals) // 4
        return literals if consistent else None

    def truths(self, variables: int) -> bytes:
        return flat.assignment_of(self.function("model")(self.handle) or [], variables)

    def core(self) -> list[int]:
        return (self.assumed and pysolvers.minisat22_core(self.handle)) or []

    def prefer(self, literals: Collection[int]) -> None:
        pysolvers.minisat22_setphases(self.handle, literals)


class CaDiCaL(MiniSat):
    prefix = "cadical153_"  # 1.9.5 spends up to seconds on each call that has many assumptions

    def __del__(self) -> None:
        self._delete(self.handle, None)

    def call(self, conflicts: int, propagations: int) -> bool | None:
        """It has no budget in propagations."""
        at_the_rate_so_far = 4 * propagations * (self.conflicts + 1) // (self.propagations + 10_000)
        pysolvers.cadical153_cbudget(
            self.handle, min(conflicts, max(Parameters.cadical_fewest_conflicts, at_the_rate_so_far))
        )
        return {1: True, -1: False}.get(
            pysolvers.cadical153_solve_lim(self.handle, self.assumed, _NO_SIGNAL_HANDLER)
        )

    def implied(self) -> list[int] | None:
        return []

    def core(self) -> list[int]:
        return (self.assumed and pysolvers.cadical153_core(self.handle, list(self.assumed))) or []

    def prefer(self, literals: Collection[int]) -> None:
        """It is not told, since it would hold to them for good."""
