"""Helpers that start in a fresh Python, for systems that cannot fork safely. They offer what a `Child` does.

`multiprocessing` would run the user's script again in each, unless that has a `__main__` guard. Pipes cannot be
polled on Windows, so a thread reads each one.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import IO, Any

import psutil

from .children import fate_of
from .deadline import running_workers
from .lifeline import Lifeline

_ARRIVAL = threading.Condition()
_LAST_BYTES = 4000  # of what a helper wrote to standard error
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve_parent; serve_parent()"


class Streams:
    """Messages are read as they come, and wait here."""

    def __init__(self, reading: IO[bytes], writing: IO[bytes]) -> None:
        self._reading, self._writing = reading, writing
        self._arrived: deque[bytes | None] = deque()
        self._is_writing = threading.Lock()

    def send(self, message: Any) -> None:
        body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        with self._is_writing:
            self._writing.write(len(body).to_bytes(8, "little") + body)
            self._writing.flush()

    def has_message(self) -> bool:
        return bool(self._arrived)

    def receive(self) -> Any:
        """Raises `EOFError` once the other end is gone."""
        with _ARRIVAL:
            _ARRIVAL.wait_for(self.has_message)
        if (body := self._arrived.popleft()) is None:
            raise EOFError
        return pickle.loads(body)

    def read_all(self) -> None:
        with suppress(OSError, ValueError):
            while (size := int.from_bytes(self._reading.read(8), "little")) and len(
                body := self._reading.read(size)
            ) == size:
                self._arrive(body)
        self._arrive(None)

    def _arrive(self, body: bytes | None) -> None:
        with _ARRIVAL:
            self._arrived.append(body)
            _ARRIVAL.notify_all()


class Spawned(Streams):
    fate = "ended"  # It is known once the helper is stopped.

    def __init__(self, job: Callable[[Streams], None]) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        command = [sys.executable, "-P", "-c", _START, *map(str, sys.path)]
        self._line = Lifeline()  # A paused helper would not notice that its parent has gone.
        kept, pipe = [self._line.childs_end] if os.name == "posix" else [], subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=self._errors, pass_fds=kept)
        self._line.tie(self._process.pid)
        assert self._process.stdout and self._process.stdin
        super().__init__(self._process.stdout, self._process.stdin)
        self.pid, self._is_paused, self._has_job = self._process.pid, False, threading.Event()
        self._later: list[Any] = []  # These are sent once it has its job, which takes it a while to read.
        running_workers.add(self.pid)
        self._reader = threading.Thread(target=self._talk, args=(job,), daemon=True)
        self._reader.start()

    @property
    def is_running(self) -> bool:
        return self.pid in running_workers

    def send(self, message: Any) -> None:
        with _ARRIVAL:
            if not self._has_job.is_set():
                return self._later.append(message)
        was_paused = self._is_paused
        self.set_paused(False)
        super().send(message)
        return self.set_paused(was_paused)

    def set_paused(self, is_paused: bool) -> None:
        if is_paused != self._is_paused and self.is_running:
            self._is_paused = is_paused
            with suppress(psutil.Error):
                process = psutil.Process(self.pid)
                process.suspend() if is_paused else process.resume()

    def kill(self) -> None:
        self._process.kill()

    def stop(self) -> None:
        if self.is_running:
            self.kill()
            code = self._process.wait()
            running_workers.discard(self.pid)
            self._line.cut()
            self._reader.join()
            self._errors.seek(0)
            self.fate = fate_of(code, self._errors.read()[-_LAST_BYTES:])
            for stream in (self._errors, self._reading, self._writing):
                with suppress(OSError):
                    stream.close()

    def _talk(self, job: Callable[[Streams], None]) -> None:
        with suppress(OSError):
            Streams.send(self, job)
            with _ARRIVAL:
                self._has_job.set()
                for message in self._later:
                    Streams.send(self, message)
        self.read_all()


def with_news(helpers: Collection[Spawned], seconds: float) -> list[Spawned]:
    """Those that have sent something or have ended, within that time."""
    with _ARRIVAL:
        return _ARRIVAL.wait_for(lambda: [helper for helper in helpers if helper.has_message()], seconds)


def serve_parent() -> None:
    """It ends as soon as its parent does, since that closes its standard input."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.set_int_max_str_digits(0)
    streams = Streams(sys.stdin.buffer, os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # A library that prints must not garble the messages.

    def read_and_end() -> None:
        streams.read_all()
        os._exit(0)

    threading.Thread(target=read_and_end, daemon=True).start()
    streams.receive()(streams)
    os._exit(0)
