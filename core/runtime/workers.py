"""Forked helpers that talk through pipes, and never outlive the process that made them.

`multiprocessing` has such pipes, but importing them takes 19 ms: a third of a whole run on a small file.
"""

from __future__ import annotations

import _imp
import marshal
import os
import select
import signal
import time
import warnings
from _thread import start_new_thread
from collections.abc import Callable, Collection
from contextlib import ExitStack, suppress
from typing import Any

from .deadline import running_workers
from .imports import between_imports
from .lifeline import Lifeline

CAN_FORK = hasattr(os, "fork")
_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}
_PIPE_SIZE = 1 << 16  # all that a pipe holds on Linux
_LAST_LINES = 2  # an uncaught C++ exception takes two


class Channel:
    def __init__(self, reading: int, writing: int) -> None:
        self.reading, self.writing = reading, writing

    def fileno(self) -> int:
        return self.reading

    def send(self, message: Any) -> None:
        body = marshal.dumps(message)
        data = memoryview(len(body).to_bytes(8, "little") + body)
        while data:
            data = data[os.write(self.writing, data) :]

    def receive(self) -> Any:
        """Raises `EOFError` once the other end is gone."""
        return marshal.loads(self._read(int.from_bytes(self._read(8), "little")))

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


class Worker(Channel):
    fate = "ended"  # once it is stopped: how it ended, with the last that it wrote to standard error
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
        if is_paused != self._is_paused and self.pid in running_workers:
            self._is_paused = is_paused
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGSTOP if is_paused else signal.SIGCONT)

    def receive(self) -> Any:
        """It may have been paused in the middle of its message."""
        was_paused = self._is_paused
        self.set_paused(False)
        message = super().receive()
        self.set_paused(was_paused)
        return message

    def kill(self) -> None:
        if self.pid in running_workers:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def stop(self) -> None:
        if self.pid in running_workers:
            self.kill()
            with suppress(ChildProcessError):
                code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
                self.fate = f"was killed by signal {-code}" if code < 0 else f"exited with {code}"
            with suppress(BlockingIOError):
                if lines := os.read(self._errors, _PIPE_SIZE).decode(errors="replace").strip().splitlines():
                    self.fate += f": {' '.join(line.strip() for line in lines[-_LAST_LINES:])}"
            running_workers.discard(self.pid)
            self.close()


def with_news(workers: Collection[Worker], seconds: float) -> list[Worker]:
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
