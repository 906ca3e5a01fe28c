"""Workers in processes of their own, which are forked, or spawned where that is unsafe or missing.

The coordinator only listens, so it meets a time limit or a signal at once, whatever the workers are doing. Nor
does it ever wait to write: it rings, and sends its news once the worker has asked for them.
"""

from __future__ import annotations

import gc
import pickle
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING, Any

from ...runtime.children import Child, with_news
from ...runtime.deadline import no_limits
from .protocol import Job, Link, Loss, Message, News
from .reporting import serve

if TYPE_CHECKING:
    from ...runtime.spawning import Spawned

_RING, _ASK = "there is news", "send the news"


class Process:
    """A link to a worker."""

    def __init__(self, child: Child | Spawned) -> None:
        self.child = child
        self._news: News | None = None

    def tell(self, news: News) -> None:
        if self._news is None:
            self._send(_RING)
        self._news = news.after(self._news)

    def set_paused(self, is_paused: bool) -> None:
        self.child.set_paused(is_paused)

    def stop(self) -> None:
        self.child.stop()

    def receive(self) -> Message | None:
        try:
            message: Message | str = self.child.receive()
        except EOFError:
            self.child.stop()
            return Loss(self.child.fate)
        if isinstance(message, str):
            self._send(self._news)
            self._news = None
            return None
        return message

    def _send(self, message: object) -> None:
        with suppress(OSError):  # It has died, which `receive` finds out.
            self.child.send(message)


class Processes:
    is_trusted, is_counted = True, False

    def __init__(self, slots: int, forks: bool) -> None:
        self.slots, self._forks = slots, forks
        self._links: dict[Any, Process] = {}
        self._pickled_source = b""

    @property
    def microseconds(self) -> float:
        return 1e6 * monotonic()

    def start(self, job: Job) -> Link:
        if self._forks:
            link = Process(Child(partial(_serve_forked, job)))
        else:
            self._pickled_source = self._pickled_source or pickle.dumps(job.source, pickle.HIGHEST_PROTOCOL)
            link = spawned(self._pickled_source, job[1:])
        self._links[link.child] = link
        return link

    def listen(self, running: Sequence[Link], microseconds: float) -> Iterator[tuple[Link, Message]]:
        if not self._forks:
            from ...runtime import spawning
        wait: Any = with_news if self._forks else spawning.with_news
        for child in wait([child for child in self._links if child.is_running], microseconds / 1e6):
            if (message := self._links[child].receive()) is not None:
                yield self._links[child], message

    def stop_all(self) -> None:
        for child in self._links:
            child.kill()
        for child in self._links:
            child.stop()


def spawned(pickled_source: bytes, job: tuple[Any, ...]) -> Process:
    from ...runtime.spawning import Spawned

    return Process(Spawned(partial(_serve_spawned, pickled_source, job)))


class _Endpoint:
    def __init__(self, channel: Any) -> None:
        self._channel, self.send = channel, channel.send

    @property
    def microseconds(self) -> float:
        return 1e6 * monotonic()

    def news(self, work: int) -> News | None:
        if not self._channel.has_message():
            return None
        self._channel.receive()
        self._channel.send(_ASK)
        news: News = self._channel.receive()
        return news


def _serve_forked(job: Job, channel: Any) -> None:
    gc.freeze()  # Collecting would touch, and so copy, every page that is shared with the parent.
    with no_limits():
        serve(job, _Endpoint(channel))


def _serve_spawned(pickled_source: bytes, job: tuple[Any, ...], channel: Any) -> None:
    _serve_forked(Job(pickle.loads(pickled_source), *job), channel)
