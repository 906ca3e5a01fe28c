"""How a program limits, stops and follows a run."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic
from typing import Any, TypeVar

from ..core.runtime.deadline import time_limit
from ..core.runtime.errors import Error
from ..core.runtime.phases import current_phase
from ..reports.findings import Entry
from .run import Run
from .sources import checked_limit

T = TypeVar("T")
_PROGRESS_SECONDS = 0.5  # Half of what is promised, since a checkpoint may come late.


def _checked_event(stop: Any) -> Any:
    if stop is not None and not hasattr(stop, "is_set"):
        raise Error(f"'stop' is an event, such as a threading.Event, not a {type(stop).__name__}")
    return stop


class _Watch:
    def __init__(self, stop: Any, on_progress: Callable[[Entry], object] | None) -> None:
        if on_progress is not None and not callable(on_progress):
            raise Error(f"'on_progress' is a function, not a {type(on_progress).__name__}")
        self._stop, self._on_progress = _checked_event(stop), on_progress
        self._started = self._due = monotonic()
        self._run: Run | None = None
        self._reason: str | None = None

    def follow(self, run: Run) -> None:
        self._run = run

    def poll(self) -> str | None:
        if self._stop is not None and self._stop.is_set():
            self._reason = "stop"
        elif self._on_progress and not self._reason and (now := monotonic()) >= self._due:
            self._due = now + _PROGRESS_SECONDS
            self._reason = "callback" if self._on_progress(self._progress(now)) is True else None
        return self._reason

    def _progress(self, now: float) -> Entry:
        progress = Entry(
            seconds=round(now - self._started, 3), phase=current_phase(), cost=None, lower_bound=None
        )
        if (run := self._run) and run.search.solution is not None:
            progress["cost"] = run.problem.source_cost(run.search.upper)
        if run and not run.problem.limit and (progress.cost is not None or not run.search.is_solved):
            progress["lower_bound"] = run.problem.source_cost(run.search.lower)
        return progress


@contextmanager
def watched(
    seconds: float | None, megabytes: float | None, stop: Any, on_progress: Callable[[Entry], object] | None
) -> Iterator[Callable[[Run], None]]:
    """It gives the function that is to be told of the run."""
    watch = _Watch(stop, on_progress)
    poll = None if stop is None and on_progress is None else watch.poll
    with time_limit(checked_limit("time limit", seconds), checked_limit("memory limit", megabytes), poll):
        yield watch.follow


class _Cancelled(BaseException):
    """Nobody waits for the answer, so none is made."""


class _Either:
    def __init__(self, other: Any) -> None:
        self.is_cancelled, self._other = False, other

    def is_set(self) -> bool:
        if self.is_cancelled:
            raise _Cancelled
        return self._other is not None and bool(self._other.is_set())


async def in_thread(run: Callable[[Any], T], stop: Any) -> T:
    """`run` is given an event. If the task is cancelled, that is set, and the workers are gone before it returns."""
    import asyncio

    event = _Either(_checked_event(stop))
    running = asyncio.ensure_future(asyncio.to_thread(run, event))
    try:
        return await asyncio.shield(running)
    except asyncio.CancelledError:
        event.is_cancelled = True
        with suppress(Exception, _Cancelled):
            await running
        raise
