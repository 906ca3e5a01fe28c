"""The SAT solver that all searches use.

It calls python-sat's extension module directly: the classes around it take longer to import than many
files take to solve. A long call is cut into slices, so that the clock and signals are heard.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from typing import Any

import pysolvers

from . import flat
from .clauses import Clauses
from .deadline import checkpoint

_BACKENDS = {"glucose": "glucose3", "glucose4": "glucose41", "minisat": "minisat22", "cadical": "cadical195"}
_NO_SIGNAL_HANDLER = 0  # else python-sat would take over Ctrl-C during each call
_SLICE_CONFLICTS = 5000
_SLICE_PROPAGATIONS = 600_000


class Oracle:
    def __init__(
        self,
        backend: str,
        stats: Counter[str] | None = None,
        tick: Callable[[int], None] = lambda work: checkpoint(),
    ) -> None:
        def function(name: str) -> Callable[..., object]:
            return getattr(pysolvers, f"{_BACKENDS[backend]}_{name}")  # type: ignore[no-any-return]

        self._is_cadical = backend == "cadical"
        self._call: dict[str, Callable[..., Any]] = {
            name: function(name)
            for name in (
                "del",
                "solve_lim",
                "cbudget",
                "core",
                "model",
                "propagate",
                "setphases",
                "acc_stats",
            )
        }
        if not self._is_cadical:
            self._call["pbudget"] = function("pbudget")
        self._add = function("add_cl")
        self._handle = function("new")()
        self._assumed: Collection[int] = ()
        self._seen = (0, 0)
        self._tick = tick
        self.stats: Counter[str] = Counter() if stats is None else stats
        self.variables = 0
        self.work = 0  # about a microsecond a unit
        self.journal: Clauses | None = None  # if set, it gets a copy of each added clause

    def __del__(self) -> None:
        self._call["del"](self._handle, *([None] if self._is_cadical else []))

    def report_to(self, stats: Counter[str], tick: Callable[[int], None]) -> None:
        self.stats, self._tick = stats, tick

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def add_clause(self, clause: Iterable[int]) -> None:
        if self.journal is not None:
            clause = list(clause)
            self.journal.add(clause)
        self._add(self._handle, clause)

    def load(self, clauses: Clauses, variables: int) -> None:
        self.variables = max(self.variables, variables)
        flat.feed(self._add, self._handle, clauses)

    def solve(self, assumptions: Collection[int] = (), conflicts: int | None = None) -> bool | None:
        """Whether there is a model with these literals; None if that takes more than `conflicts`."""
        self.stats["sat_calls"] += 1
        self._assumed = assumptions
        call, handle = self._call, self._handle
        end = None if conflicts is None else self._seen[0] + conflicts
        propagations = _SLICE_PROPAGATIONS + 4 * self.variables
        while True:
            most = _SLICE_CONFLICTS
            if self._is_cadical:  # it has no budget of propagations
                most = max(50, min(most, propagations * (self._seen[0] + 1) // (self._seen[1] + 1)))
            call["cbudget"](handle, most if end is None else max(1, min(most, end - self._seen[0])))
            if self._is_cadical:
                answer: bool | None = {1: True, -1: False}.get(call["solve_lim"](handle, assumptions, 0))
            else:
                call["pbudget"](handle, propagations)
                answer = call["solve_lim"](handle, assumptions, _NO_SIGNAL_HANDLER, 0)
            self._account(len(assumptions) + (self.variables if answer else 0))
            if answer is not None or (end is not None and self._seen[0] >= end):
                return answer

    def implied(self, assumptions: Collection[int]) -> list[int] | None:
        """The literals that unit propagation newly sets; None if it meets a conflict."""
        consistent, literals = self._call["propagate"](self._handle, assumptions, 0, _NO_SIGNAL_HANDLER)
        self.work += 2 + len(literals) // 4
        return literals if consistent else None

    def model(self) -> bytes:
        return flat.assignment_of(self._call["model"](self._handle) or [], self.variables)

    def core(self) -> list[int]:
        """Assumptions of the last call that cannot all hold. Empty if the clauses alone cannot."""
        if not self._assumed:
            return []
        return self._call["core"](self._handle, *([self._assumed] if self._is_cadical else [])) or []

    def prefer(self, literals: Iterable[int]) -> None:
        """Try these values first."""
        self._call["setphases"](self._handle, literals)

    def _account(self, literals_passed: int) -> None:
        counts = self._call["acc_stats"](self._handle)
        seen = (counts["conflicts"], counts["propagations"])
        work = 10 + literals_passed // 25 + 15 * (seen[0] - self._seen[0]) + (seen[1] - self._seen[1]) // 10
        self._seen = seen
        self.work += work
        self._tick(work)
