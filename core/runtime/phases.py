"""Where the time of one run goes, in the process that started it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic


class _Stopwatch:
    def __init__(self) -> None:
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


def phases_so_far() -> dict[str, float]:
    stopwatch = _STOPWATCH.get() or _Stopwatch()
    stopwatch.switch_to(stopwatch.current)
    return {name: round(seconds, 3) for name, seconds in stopwatch.seconds.items()}
