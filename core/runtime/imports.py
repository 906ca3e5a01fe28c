"""A moment at which it is safe to fork, though other threads import.

A child has only the thread that forked it. A module that another thread was loading stays half loaded there, with
its lock held for ever. The host program's threads know no lock of ours, so we hold Python's own.
"""

from __future__ import annotations

import _imp
import sys
from _thread import get_ident
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic, sleep
from types import FrameType

from .deadline import checkpoint

# A worker imports only these and the standard library. Any other import may never end, as when it runs a server.
_PACKAGES = frozenset(
    (__name__.partition(".")[0], "highspy", "networkx", "numpy", "psutil", "pysat", "pysolvers")
)
_PAUSE_SECONDS = 0.002
_LONGEST_WAIT = 20  # seconds; numpy loads in a few on a crowded machine


@contextmanager
def between_imports() -> Iterator[None]:
    """No other thread starts an import in this block, forks, or is in the middle of a module that a worker needs.

    Raises `TimeoutError` if no such moment comes, and the caller then does without a worker.
    """
    end = monotonic() + _LONGEST_WAIT
    while True:
        _imp.acquire_lock()
        try:
            if not any(name in _PACKAGES or name in sys.stdlib_module_names for name in _being_imported()):
                yield
                return
        finally:
            _imp.release_lock()
        if monotonic() > end:
            raise TimeoutError
        checkpoint()
        sleep(_PAUSE_SECONDS)


def _being_imported() -> Iterator[str]:
    """The top-level packages that other threads are loading."""
    for thread, innermost in sys._current_frames().items():
        frame: FrameType | None = None if thread == get_ident() else innermost
        while frame:
            if frame.f_code.co_name in ("_find_and_load", "_lock_unlock_module"):
                yield str(frame.f_locals.get("name")).partition(".")[0]
            frame = frame.f_back
