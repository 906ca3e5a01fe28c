"""What a global constraint shows of a solution, for a picture."""

from __future__ import annotations

from typing import Any, NamedTuple


class Task(NamedTuple):
    name: str  # of its start's variable; empty if that is constant
    start: Any
    length: Any
    need: Any = 1


class Resource(NamedTuple):
    rule: str
    tasks: list[Task]  # those that take time
    capacity: Any = None  # None for `no_overlap`


class Tour(NamedTuple):
    rule: str
    stops: list[str]  # from the first, for as long as the successors lead on
    variables: list[str]
