"""One deadline for a whole run: reading, grounding, encoding and search."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic

_END: ContextVar[float] = ContextVar("deadline", default=float("inf"))


class Stopped(BaseException):
    """Unwinds a run that is out of time or was told to stop. No `except Exception` swallows it."""


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Make `checkpoint` raise in this thread after `seconds`. An outer limit still holds."""
    token = _END.set(_END.get() if seconds is None else min(_END.get(), monotonic() + seconds))
    try:
        yield
    finally:
        _END.reset(token)


def seconds_left() -> float:
    return _END.get() - monotonic()


def checkpoint() -> None:
    """Every long loop calls this at least ten times a second."""
    if monotonic() >= _END.get():
        raise Stopped
