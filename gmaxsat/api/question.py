"""What a session is asked."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from .result import Result
from .run import Run


class Question(NamedTuple):
    assume: Any = ()
    hint: Any = None
    on_solution: Callable[[Result], object] | None = None
    watch: Callable[[Run], None] | None = None  # It is given the run before that starts.
    gap: float | None = None
    wants_conflict: bool = True  # It wants to know why a model has no solution, or why none was found.
