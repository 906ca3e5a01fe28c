"""How a command is stopped: by its limits, by Ctrl-C and by SIGTERM."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager

from ..core.runtime.deadline import checkpoint, time_limit

_GRACE_SECONDS = 0.25  # for a checkpoint to come, before the run is interrupted wherever it is


@contextmanager
def stoppable(seconds: float | None, megabytes: float | None = None) -> Iterator[None]:
    """A signal moves the deadline to now, so the run unwinds as it does at its time limit."""

    def on_signal(number: int, frame: object) -> None:
        limits.stop_now("Ctrl-C" if number == signal.SIGINT else "SIGTERM")
        signal.setitimer(signal.ITIMER_REAL, _GRACE_SECONDS)

    def on_alarm(number: int, frame: object) -> None:
        if not limits.was_heard:
            checkpoint()

    with time_limit(seconds, megabytes) as limits:
        if not hasattr(signal, "setitimer"):
            yield
            return
        handlers = {signal.SIGINT: on_signal, signal.SIGTERM: on_signal, signal.SIGALRM: on_alarm}
        limits.hears_signals = True
        previous = {number: signal.signal(number, handler) for number, handler in handlers.items()}
        try:
            signal.setitimer(signal.ITIMER_REAL, 0 if seconds is None else seconds + _GRACE_SECONDS)
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            for number, handler in previous.items():
                signal.signal(number, handler)
