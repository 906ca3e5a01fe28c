"""Where the time of one run goes, in the process that started it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic
from typing import NamedTuple


class Grounding(NamedTuple):
    """What one statement of a model took."""

    name: str
    file: str | None  # if it was included
    line: int
    bindings: int  # the rules or the variables that it made
    has_rules: bool
    size: int
    seconds: float


class _Stopwatch:
    def __init__(self) -> None:
        self.groundings: list[Grounding] = []
        self.seconds = dict.fromkeys(("read", "ground", "compile", "search"), 0.0)
        self.current, self._since = "search", monotonic()

    def switch_to(self, name: str) -> str:
        """Returns the phase that was running."""
        now, ended = monotonic(), self.current
        self.seconds[ended] += now - self._since
        self.current, self._since = name, now
        return ended


_STOPWATCH: ContextVar[_Stopwatch | None] = ContextVar("stopwatch", default=None)


@contextmanager
def timed_run() -> Iterator[None]:
    """All that is in no other phase counts as search."""
    token = _STOPWATCH.set(_Stopwatch())
    try:
        yield
    finally:
        _STOPWATCH.reset(token)


@contextmanager
def phase(name: str) -> Iterator[None]:
    """The time of an inner phase does not count for this one."""
    stopwatch = _STOPWATCH.get() or _Stopwatch()
    outer = stopwatch.switch_to(name)
    try:
        yield
    finally:
        stopwatch.switch_to(outer)


def note_grounding(grounding: Grounding) -> None:
    """A run that is stopped while it grounds has no model to ask."""
    (_STOPWATCH.get() or _Stopwatch()).groundings.append(grounding)


def groundings_so_far() -> list[Grounding]:
    return (_STOPWATCH.get() or _Stopwatch()).groundings


def current_phase() -> str:
    return (_STOPWATCH.get() or _Stopwatch()).current


def phases_so_far() -> dict[str, float]:
    stopwatch = _STOPWATCH.get() or _Stopwatch()
    stopwatch.switch_to(stopwatch.current)
    return {name: round(seconds, 3) for name, seconds in stopwatch.seconds.items()}
