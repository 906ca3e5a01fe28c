"""How far the counts in a file's header are believed."""

from __future__ import annotations

MOST_UNUSED_VARIABLES = 100_000  # a header alone never sizes an answer beyond this


def cut_short(counted: int, found: int, things: str) -> list[str]:
    """The warning for a file that holds fewer things than its header counts, if it does."""
    if found >= counted:
        return []
    return [f"the header counts {counted} {things} but there are {found}: the file may be cut short"]
