"""What a session is asked."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..core.runtime.deadline import Stopped
from .result import Result
from .run import Run


class Question(NamedTuple):
    assume: Any = ()
    hint: Any = None
    on_solution: Callable[[Result], object] | None = None
    watch: Callable[[Run], None] | None = None  # It is given the run before that starts.
    gap: float | None = None
    wants_conflict: bool = True  # It wants to know why a model has no solution, or why none was found.

    def follow(self, run: Run) -> None:
        """Before the run starts."""

        def tell() -> None:
            if self.on_solution and self.on_solution(run.result()) is True:
                raise Stopped("callback")

        run.on_solution, run.gap = tell, self.gap
        if self.watch:
            self.watch(run)
