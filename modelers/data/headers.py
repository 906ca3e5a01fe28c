"""How far the counts in a file's header are believed, and what other programs can read."""

from __future__ import annotations

from collections.abc import Callable

Warn = Callable[[str], None]

MOST_UNUSED_VARIABLES = 100_000  # a header alone never sizes an answer beyond this


def cut_short(counted: int, found: int, things: str) -> list[str]:
    """The warning for a file that holds fewer things than its header counts, if it does."""
    if found >= counted:
        return []
    return [f"the header counts {counted} {things} but there are {found}: the file may be cut short"]


def check_word_size(number: int, what: str, warn: Warn) -> None:
    if number >= 2**63:
        warn(f"{what} 2^63 or more, which most other solvers refuse or misread")
