"""Forked helpers that talk through pipes, and never outlive the process that made them.

`multiprocessing` has such pipes, but importing them takes 19 ms: a third of a whole run on a small file.
"""

from __future__ import annotations

import _imp
import os
import pickle
import select
import signal
import sys
import time
import warnings
from _thread import start_new_thread
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from .deadline import running_workers
from .imports import between_imports
from .lifeline import Lifeline

CAN_FORK = (
    hasattr(os, "fork") and sys.platform != "darwin"
)  # There, system libraries crash in a forked child.
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}
_PIPE_SIZE = 1 << 16  # all that a pipe holds on Linux
_LAST_LINES = 2  # an uncaught C++ exception takes two


class Channel:
    def __init__(self, reading: int, writing: int) -> None:
        self.reading, self.writing = reading, writing

    def fileno(self) -> int:
        return self.reading

    def send(self, message: Any) -> None:
        body = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        data = memoryview(len(body).to_bytes(8, "little") + body)
        while data:
            data = data[os.write(self.writing, data) :]

    def receive(self) -> Any:
        """Raises `EOFError` once the other end is gone."""
        return pickle.loads(self._read(int.from_bytes(self._read(8), "little")))

    def has_message(self) -> bool:
        poll = select.poll()
        poll.register(self.reading, select.POLLIN)
        return bool(poll.poll(0))

    def close(self) -> None:
        os.close(self.reading)
        os.close(self.writing)

    def _read(self, size: int) -> bytes:
        data = bytearray()
        while len(data) < size:
            if not (chunk := os.read(self.reading, size - len(data))):
                raise EOFError
            data += chunk
        return bytes(data)


class Child(Channel):
    fate = "ended"  # It is known once the child is stopped.
    _is_paused = False

    def __init__(self, job: Callable[[Channel], None]) -> None:
        with ExitStack() as while_forking:
            # This also keeps another thread's child from holding this one's pipes open.
            while_forking.enter_context(between_imports())
            # The child must not run our handlers.
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
            while_forking.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
            self._fork(job)

    def _fork(self, job: Callable[[Channel], None]) -> None:
        parent = os.getpid()
        with ExitStack() as far_ends, ExitStack() as on_failure:
            from_parent, self.writing = os.pipe()
            far_ends.callback(os.close, from_parent)
            on_failure.callback(os.close, self.writing)
            self.reading, to_parent = os.pipe()
            far_ends.callback(os.close, to_parent)
            on_failure.callback(os.close, self.reading)
            self._errors, errors = os.pipe()
            far_ends.callback(os.close, errors)
            on_failure.callback(os.close, self._errors)
            for end in (self._errors, errors):  # nobody reads it before the worker has ended
                os.set_blocking(end, False)
            self._line = Lifeline()
            on_failure.callback(self._line.cut)
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                self.pid = os.fork()
            if not self.pid:
                _imp.release_lock()
                os.close(self._line.parents_end)
                os.dup2(errors, 2)
                _serve(job, Channel(from_parent, to_parent), parent)
            on_failure.pop_all()
        self._line.tie(self.pid)
        running_workers.add(self.pid)

    def close(self) -> None:
        super().close()
        os.close(self._errors)
        self._line.cut()

    def set_paused(self, is_paused: bool) -> None:
        if is_paused != self._is_paused and self.is_running:
            self._is_paused = is_paused
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGSTOP if is_paused else signal.SIGCONT)

    @property
    def is_running(self) -> bool:
        return self.pid in running_workers

    def send(self, message: Any) -> None:
        with self._awake():
            super().send(message)

    def receive(self) -> Any:
        with self._awake():
            return super().receive()

    @contextmanager
    def _awake(self) -> Iterator[None]:
        """It may have been paused in the middle of a message."""
        was_paused = self._is_paused
        self.set_paused(False)
        yield
        self.set_paused(was_paused)

    def kill(self) -> None:
        if self.is_running:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def stop(self) -> None:
        if self.is_running:
            self.kill()
            code, last_words = None, b""
            with suppress(ChildProcessError):
                code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            with suppress(BlockingIOError):
                last_words = os.read(self._errors, _PIPE_SIZE)
            self.fate = fate_of(code, last_words)
            running_workers.discard(self.pid)
            self.close()


def fate_of(code: int | None, errors: bytes) -> str:
    """How a process ended, with the last that it wrote to standard error."""
    fate = "ended" if code is None else f"was killed by signal {-code}" if code < 0 else f"exited with {code}"
    lines = errors.decode(errors="replace").strip().splitlines()
    return f"{fate}: {' '.join(line.strip() for line in lines[-_LAST_LINES:])}" if lines else fate


def with_news(workers: Collection[Child], seconds: float) -> list[Child]:
    """Those that have sent something or have ended, within that time."""
    poll = select.poll()
    for worker in workers:
        poll.register(worker, select.POLLIN)
    ready = dict(poll.poll(1000 * seconds))
    return [worker for worker in workers if worker.reading in ready]


def _serve(job: Callable[[Channel], None], channel: Channel, parent: int) -> None:
    code = 1
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
        running_workers.clear()
        with suppress(RuntimeError):  # the machine has no thread to spare
            start_new_thread(_end_with, (parent,))  # for where there is no lifeline
        job(channel)
        code = 0
    except BaseException as error:
        os.write(2, f"{error!r}\n".encode())
    finally:
        os._exit(code)


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(0)
