"""Warnings from deep inside an operation, which knows neither its model nor its line."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple


class Doubt(NamedTuple):
    kind: str  # One of each kind is enough for a statement.
    message: str
    subjects: tuple[object, ...]  # These values may be cells of the data.


_LISTENER: ContextVar[Callable[[Doubt], None] | None] = ContextVar("listener", default=None)


def doubt(kind: str, message: str, *subjects: object) -> None:
    if listener := _LISTENER.get():
        listener(Doubt(kind, message, subjects))


@contextmanager
def hearing_doubts(listener: Callable[[Doubt], None]) -> Iterator[None]:
    """The listener gets the first doubt of each kind that is raised in this block."""
    heard: set[str] = set()

    def hear(raised: Doubt) -> None:
        if raised.kind not in heard:
            heard.add(raised.kind)
            listener(raised)

    token = _LISTENER.set(hear)
    try:
        yield
    finally:
        _LISTENER.reset(token)
