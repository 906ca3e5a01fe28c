"""Room on Python's stack for the nesting that `max_depth` allows."""

from __future__ import annotations

import sys

from ...core.runtime.switches import Switches

_FRAMES_PER_LEVEL = 14  # a conditional on variables takes the most, when it is encoded
_CALLERS_FRAMES = 500  # left for the user's own program
_MOST_FRAMES = 15_000  # more could overflow the machine's own stack


def make_room(switches: Switches) -> None:
    """It is never taken back, since another thread may be using it."""
    wanted = min(_CALLERS_FRAMES + _FRAMES_PER_LEVEL * switches.max_depth, _MOST_FRAMES)
    sys.setrecursionlimit(max(sys.getrecursionlimit(), wanted))
