"""Stopping on time when a library does not.

CaDiCaL and HiGHS can go seconds without looking at their budget on a large formula, and CaDiCaL aborts its
process when memory runs out. So where a limit or a signal may come, such a search runs in a forked process, which
can be ended at once. It is the same search, and repeats.
"""

from __future__ import annotations

from contextlib import closing, suppress

from ..runtime.children import CAN_FORK
from ..runtime.deadline import may_be_stopped
from ..search import Engine, Search


def supervised(search: Search, name: str, solve: Engine) -> None:
    size = search.source.size * (search.parameters.literals_per_rule if search.source.is_model else 1)
    if CAN_FORK and may_be_stopped() and size > search.parameters.largest_unsupervised:
        from .coordinator import Coordinator
        from .exchange.processes import Processes
        from .workers import Worker

        with suppress(OSError), closing(Coordinator(search, Processes(1, forks=True))) as coordinator:
            coordinator.add(Worker(name), solve)
            coordinator.run()
            return
    solve(search)
