"""A pipe whose closing has the kernel kill a child, so that not even a killed parent leaves one behind.

It needs nothing of the child, which may be another program, or stuck in a SAT call that holds Python's lock.
"""

from __future__ import annotations

import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any


class Lifeline:
    """The child must inherit `childs_end`, and not `parents_end`."""

    def __init__(self) -> None:
        self.childs_end, self.parents_end = os.pipe()

    def tie(self, target: int) -> None:
        """To a process, or to a process group by its negated id. Only Linux can."""
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):
                fcntl.fcntl(self.childs_end, fcntl.F_SETOWN, target)
                fcntl.fcntl(self.childs_end, fcntl.F_SETSIG, signal.SIGKILL)
                fcntl.fcntl(self.childs_end, fcntl.F_SETFL, os.O_ASYNC)

    def cut(self) -> None:
        os.close(self.parents_end)
        os.close(self.childs_end)


@contextmanager
def tied_program(command: Sequence[str], **options: Any) -> Iterator[Any]:
    """A `Popen` in a session of its own, which ends with this block or with this process."""
    import subprocess

    line = Lifeline()
    try:
        kept = [line.childs_end] if os.name == "posix" else []
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, start_new_session=True, pass_fds=kept, **options
        ) as process:
            try:
                line.tie(-process.pid)
                yield process
            finally:
                stop_group(process, at_once=True)
    finally:
        line.cut()


def stop_group(process: Any, at_once: bool) -> None:
    if os.name != "posix":
        process.kill()
        return
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL if at_once else signal.SIGTERM)
