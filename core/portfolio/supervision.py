"""Stopping on time when a library does not.

CaDiCaL and HiGHS can go seconds without looking at their budget on a large formula, and CaDiCaL aborts its
process when memory runs out. So where a limit or a signal may come, such a search runs in a worker, which
can be ended at once. It is the same search, and repeats.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..formula.group_formula import size_of
from ..runtime.deadline import may_be_stopped
from ..runtime.workers import CAN_FORK
from ..search import Search
from .shares import Entry
from .turns import take_turns

_LARGEST_UNSUPERVISED = 2000  # literals


def run_lane(search: Search, lane: Sequence[Entry], work: int | None = None, size: int = 0) -> None:
    """`size` is that of the formula that the engines will make, if it is not the search's."""
    is_outermost = not search.options.engines
    if (
        CAN_FORK
        and is_outermost
        and may_be_stopped()
        and (size or size_of(search.formula)) > _LARGEST_UNSUPERVISED
    ):
        from .processes import run_in_parallel

        run_in_parallel(search, [lane], by_clock=False, work=work)
    else:
        take_turns(search, lane, by_clock=False, work=work)
