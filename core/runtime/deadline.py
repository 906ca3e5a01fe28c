"""One deadline, and one memory limit, for a whole run: reading, grounding, encoding and search."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from time import monotonic
from typing import TypeVar

T = TypeVar("T")
Poll = Callable[[], str | None]  # It is called now and then, and may give a reason to stop.
_MEMORY_CHECK_SECONDS = 0.02  # a check takes up to a millisecond, and little is allocated in between
_PAUSE_PER_CHECK = 4  # In a large process a check takes longer, and the pause is then this many times it.
_BATCH = 10_000  # items: a few milliseconds of the shortest loops

running_workers: set[int] = set()  # process ids, whose memory counts as ours


class Stopped(BaseException):
    """Unwinds a run that is at a limit or was told to stop. No `except Exception` swallows it."""


class Limits:
    def __init__(self, end: float, memory: float | None, poll: Poll | None = None) -> None:
        self.end, self.memory, self.poll = end, memory, poll
        self.next_check = end if memory is None and poll is None else 0.0
        self.reason = "time limit"
        self.hears_signals = False
        self.was_heard = False  # whether a checkpoint has raised
        self.inner: Limits | None = None

    def stop_now(self, reason: str) -> None:
        self.end, self.next_check, self.reason = 0.0, 0.0, reason
        if self.inner:
            self.inner.stop_now(reason)


class _Heart:
    def __init__(self, beat: Callable[[], None], seconds: float) -> None:
        self.beat, self.seconds, self.due = beat, seconds, monotonic() + seconds


_HEART: ContextVar[_Heart | None] = ContextVar("heart", default=None)
_LIMITS: ContextVar[Limits] = ContextVar("limits")
_NONE = Limits(float("inf"), None)


@contextmanager
def time_limit(
    seconds: float | None, megabytes: float | None = None, poll: Poll | None = None
) -> Iterator[Limits]:
    """Make `checkpoint` raise in this thread at either limit. An outer limit still holds."""
    outer = _LIMITS.get(_NONE)
    if seconds is None and megabytes is None and poll is None and outer is not _NONE:
        yield outer
        return
    end = outer.end if seconds is None else min(outer.end, monotonic() + seconds)
    limits = Limits(end, outer.memory if megabytes is None else megabytes * 2**20, poll or outer.poll)
    limits.reason, limits.hears_signals = outer.reason, outer.hears_signals
    outer.inner = None if outer is _NONE else limits
    token = _LIMITS.set(limits)
    try:
        yield limits
    finally:
        _LIMITS.reset(token)
        outer.inner = None


@contextmanager
def no_limits() -> Iterator[None]:
    """For workers, whose parent watches the limits, and for the short work of giving an answer."""
    token, heart = _LIMITS.set(_NONE), _HEART.set(None)
    try:
        yield
    finally:
        _LIMITS.reset(token)
        _HEART.reset(heart)


@contextmanager
def heartbeat(beat: Callable[[], None], seconds: float) -> Iterator[None]:
    """Make `checkpoint` call this so often: work that does not count itself can then be made to hand over."""
    token = _HEART.set(_Heart(beat, seconds))
    try:
        yield
    finally:
        _HEART.reset(token)


def seconds_left() -> float:
    return _LIMITS.get(_NONE).end - monotonic()


def may_be_stopped() -> bool:
    limits = _LIMITS.get(_NONE)
    return limits.end < float("inf") or limits.memory is not None or limits.hears_signals or bool(limits.poll)


def checkpoint() -> None:
    """Every long loop calls this at least ten times a second."""
    limits, now = _LIMITS.get(_NONE), monotonic()
    if (heart := _HEART.get()) and now > heart.due:
        heart.due = float("inf")
        heart.beat()
        heart.due = monotonic() + heart.seconds
    if now < limits.next_check:
        return
    limits.next_check = min(limits.end, now + _MEMORY_CHECK_SECONDS)
    if limits.poll and (reason := limits.poll()):
        limits.stop_now(reason)
    if now >= limits.end:
        limits.was_heard = True
        raise Stopped(limits.reason)
    if limits.memory is not None and memory_in_use() > limits.memory:
        limits.next_check = 0.0
        raise Stopped("memory limit")
    pause = max(_MEMORY_CHECK_SECONDS, _PAUSE_PER_CHECK * (monotonic() - now))
    limits.next_check = min(limits.end, now + (_MEMORY_CHECK_SECONDS if limits.memory is None else pause))


def watched(items: Iterable[T]) -> Iterator[T]:
    """The items, with a checkpoint now and then: for loops whose rounds are too short to have one each."""
    rest = iter(items)
    while batch := list(islice(rest, _BATCH)):
        checkpoint()
        yield from batch


def memory_in_use() -> int:
    """Bytes, over this process and its workers."""
    import psutil

    if not running_workers:
        return int(psutil.Process().memory_info().rss)
    total = 0
    for pid in (os.getpid(), *running_workers):
        with suppress(psutil.Error, OSError):
            sizes = psutil.Process(pid).memory_full_info()
            total += getattr(sizes, "pss", sizes.uss)  # either way, pages that they share do not count twice
    return total
