"""What a worker and its coordinator say to each other, and what a transport has to provide."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ...runtime.options import Options
from ...runtime.sightings import Sightings
from ...search import Engine, Lemmas, Solution
from ...source import Source

if TYPE_CHECKING:
    from ...proof.conclusion import Certificate


class News(NamedTuple):
    """To a worker."""

    solution: Solution | None
    lower: int
    upper: int
    lemmas: Sequence[Lemmas] = ()

    def after(self, earlier: News | None) -> News:
        """Both as one, for a worker that has not fetched the earlier."""
        if earlier is None:
            return self
        return self._replace(
            solution=self.solution or earlier.solution, lemmas=[*earlier.lemmas, *self.lemmas]
        )


class Report(NamedTuple):
    """From a worker. Its bound holds for solutions that are cheaper than its `upper`."""

    solution: Solution | None
    claimed: int
    upper: int
    lemmas: Sequence[Lemmas]
    solver: str
    encoding: str | None
    promise: float
    stats: dict[str, int]
    credits: dict[tuple[str, str], int]
    notes: list[str]
    losses: list[str]
    sightings: Sightings | None
    certificate: Certificate | None  # if it is new
    is_last: bool


class Loss(NamedTuple):
    """A worker has ended without a last report."""

    fate: str
    is_its_fault: bool = True  # If not, its machine has gone, and it may start again any number of times.


class Job(NamedTuple):
    source: Source
    options: Options
    solve: Engine
    news: News
    seconds: float  # until the time limit
    has_peers: bool


Message = Report | Loss | BaseException


class Endpoint(Protocol):
    """A worker's side of a link."""

    @property
    def microseconds(self) -> float: ...

    def send(self, message: Message) -> None: ...

    def news(self, work: int) -> News | None:
        """Called with the work done since the last call."""


class Link(Protocol):
    """The coordinator's side."""

    def tell(self, news: News) -> None:
        """It never waits for the worker."""

    def set_paused(self, is_paused: bool) -> None: ...

    def stop(self) -> None: ...


class Transport(Protocol):
    is_trusted: bool  # If not, each solution that it brings is priced again.
    is_counted: bool  # Its clock goes by counted work, so that runs repeat.

    @property
    def slots(self) -> int:
        """How many workers can run at once."""

    @property
    def microseconds(self) -> float: ...

    def start(self, job: Job) -> Link:
        """Raises `OSError` if the machine has no room for it."""

    def listen(self, running: Sequence[Link], microseconds: float) -> Iterable[tuple[Link, Message]]:
        """Let the running workers go on for at most so long."""

    def stop_all(self) -> None: ...
