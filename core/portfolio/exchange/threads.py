"""Workers that take turns in this process, on a clock that goes by counted work.

Each has a thread, only to keep its stack: exactly one runs at a time. With several slots, each running worker gets
the whole of a turn, so one core can stand for any number of them.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from contextvars import copy_context
from math import inf

from .protocol import Job, Link, Message, News
from .reporting import serve

_SECONDS_TO_UNWIND = 0.3  # A worker that is stuck in a library is left behind after this.


class _Cancelled(BaseException):
    pass


class _Thread:
    def __init__(self, job: Job) -> None:
        self.microseconds = self.allowed = 0.0
        self.has_ended = False
        self._news: News | None = None
        self._message: Message | None = None
        self._resumed, self._paused = threading.Semaphore(0), threading.Semaphore(0)
        self._thread = threading.Thread(target=copy_context().run, args=(self._live, job), daemon=True)
        try:
            self._thread.start()
        except RuntimeError as error:
            raise OSError(error) from None

    def tell(self, news: News) -> None:
        self._news = news.after(self._news)

    def set_paused(self, is_paused: bool) -> None:
        """It runs only while it is listened to."""

    def stop(self) -> None:
        self.has_ended = True
        self._resumed.release()
        self._thread.join(_SECONDS_TO_UNWIND)

    def go_on(self) -> Message | None:
        """Until it has something to say, or has used the work that it is allowed."""
        self._resumed.release()
        self._paused.acquire()
        message, self._message = self._message, None
        return message

    def send(self, message: Message) -> None:
        self._message = message
        self._hand_over()

    def news(self, work: int) -> News | None:
        self.microseconds += work
        if self.microseconds >= self.allowed:
            self._hand_over()
        news, self._news = self._news, None
        return news

    def _hand_over(self) -> None:
        if not self.has_ended:
            self._paused.release()
            self._resumed.acquire()
        if self.has_ended:
            raise _Cancelled

    def _live(self, job: Job) -> None:
        self._resumed.acquire()
        try:
            if not self.has_ended:
                serve(job, self)
        except BaseException as ending:
            self._message = ending
        self.has_ended = True
        self._paused.release()


class Threads:
    is_trusted = is_counted = True

    def __init__(self, slots: int) -> None:
        self.slots, self.microseconds = slots, 0.0
        self._threads: list[_Thread] = []

    def start(self, job: Job) -> Link:
        self._threads.append(_Thread(job._replace(options=job.options._replace(jobs=1), seconds=inf)))
        return self._threads[-1]

    def listen(self, running: Sequence[Link], microseconds: float) -> Iterator[tuple[Link, Message]]:
        self.microseconds += microseconds
        for thread in (thread for thread in self._threads if thread in running):
            thread.allowed += microseconds
            while thread.microseconds < thread.allowed and not thread.has_ended:
                if (message := thread.go_on()) is not None:
                    yield thread, message

    def stop_all(self) -> None:
        for thread in self._threads:
            thread.stop()
