"""How a command is stopped: by its limits, by Ctrl-C and by SIGTERM."""

from __future__ import annotations

import signal
from _thread import interrupt_main
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..core.runtime.deadline import checkpoint, time_limit

_GRACE_SECONDS = 0.25  # for a checkpoint to come, before the run is interrupted wherever it is
_REASONS = {"SIGINT": "Ctrl-C", "SIGBREAK": "Ctrl-C", "SIGTERM": "SIGTERM"}  # Only Windows has the second.


class _Alarm:
    """Windows has no `setitimer` and no SIGALRM, so there a thread simulates another signal."""

    def __init__(self) -> None:
        self._has_timer = hasattr(signal, "setitimer")
        self._thread: Any = None
        self.number = signal.SIGALRM if self._has_timer else signal.SIGABRT

    def set(self, seconds: float | None) -> None:
        if self._has_timer:
            signal.setitimer(signal.ITIMER_REAL, seconds or 0)
            return
        from threading import TIMEOUT_MAX, Timer

        if self._thread:
            self._thread.cancel()
        if seconds:
            self._thread = Timer(min(seconds, TIMEOUT_MAX), interrupt_main, [self.number])
            self._thread.daemon = True
            self._thread.start()


@contextmanager
def stoppable(seconds: float | None, megabytes: float | None = None) -> Iterator[None]:
    """A signal moves the deadline to now, so the run unwinds as it does at its time limit."""

    def on_signal(number: int, frame: object) -> None:
        limits.stop_now(_REASONS[signal.Signals(number).name])
        alarm.set(_GRACE_SECONDS)

    def on_alarm(number: int, frame: object) -> None:
        if not limits.was_heard:
            checkpoint()

    with time_limit(seconds, megabytes) as limits:
        alarm, limits.hears_signals = _Alarm(), True
        handlers = {getattr(signal, name): on_signal for name in _REASONS if hasattr(signal, name)}
        handlers[alarm.number] = on_alarm
        previous = {number: signal.signal(number, handler) for number, handler in handlers.items()}
        try:
            alarm.set(None if seconds is None else seconds + _GRACE_SECONDS)
            yield
        finally:
            alarm.set(None)
            for number, handler in previous.items():
                signal.signal(number, handler)
