"""`Solver`: a problem that can be solved again and again."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ..core.runtime.deadline import time_limit as limited
from ..core.runtime.phases import timed_run
from ..reports.findings import Entry
from .question import Question
from .result import Result
from .session import Session
from .sources import as_options, as_problem, checked_limit


class Solver:
    """Keeps what it learns, also when rules are added to its model or formula, or weights change."""

    def __init__(
        self,
        source: Any,
        *,
        data: Any = None,
        format: str | None = None,
        solver: str = "auto",
        encoding: str = "auto",
        set: Mapping[str, object] | None = None,
        jobs: int | None = None,
        seed: int = 0,
        scheduler: str | None = None,
    ) -> None:
        options = as_options(solver, encoding, set, jobs, seed, scheduler)
        self._session = Session(as_problem(source, options.switches, data, format), options)

    def solve(
        self,
        *,
        assume: Any = (),
        hint: Any = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        on_solution: Callable[[Result], object] | None = None,
        gap: float | None = None,
    ) -> Result:
        """`on_solution` sees each better solution, and stops the run by returning `True`."""
        with (
            limited(checked_limit("time limit", time_limit), checked_limit("memory limit", memory_limit)),
            timed_run(),
        ):
            return self._session.solve(Question(assume, hint, on_solution, gap=checked_limit("gap", gap)))

    def solutions(self, *, assume: Any = (), time_limit: float | None = None) -> Iterator[Result]:
        """All solutions, cheapest first, each different on the user's variables. The limit is for each."""
        return self._session.following(self.solve(assume=assume, time_limit=time_limit), assume, time_limit)

    def explain(self, rule: str, *, time_limit: float | None = None) -> Entry:
        """Why a model's soft rule is broken, and what keeping it costs."""
        from .explaining import explain

        with limited(checked_limit("time limit", time_limit)):
            return explain(self._session, rule)
