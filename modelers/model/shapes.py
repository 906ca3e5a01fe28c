"""What a global constraint shows of a solution, for a picture."""

from __future__ import annotations

from typing import Any, NamedTuple


class Task(NamedTuple):
    name: str  # of its start's variable; empty if that is constant
    start: Any
    length: Any
    need: Any = 1
    choices: tuple[str, ...] = ()  # the variables that its length depends on


class Resource(NamedTuple):
    rule: str
    tasks: list[Task]  # those that take time
    capacity: Any = None  # None for `no_overlap`


class Tour(NamedTuple):
    rule: str
    stops: list[str]  # from the first, for as long as the successors lead on
    variables: list[str]


Point = tuple[Any, Any]


class Stop(NamedTuple):
    name: str
    point: Point | None
    time: Any  # None if its route has no times
    broken: list[str]  # the rules about it alone that cost something


class Trip(NamedTuple):
    name: str
    stops: list[Stop]
    ends: list[Stop]  # both or neither


class Trips(NamedTuple):
    """The sequences of one declaration."""

    name: str
    clock: str  # the name of their times
    trips: list[Trip]
    left_out: list[Stop]
