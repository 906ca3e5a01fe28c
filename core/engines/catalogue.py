"""Each engine by its name."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from ..runtime.options import EXTERNAL
from ..search import Search, Solved

Engine = Callable[[Search], object]

_FOLDERS = {
    "auto": ".portfolio",
    **dict.fromkeys(("oll", "wpm1", "wpm3"), "core_guided"),
    **dict.fromkeys(("msu3", "msu4", "lsu", "bs", "bc", "bcd", "bcd2"), "bounding"),
    **dict.fromkeys(("bnb", "bnb_clauses"), "branch_and_bound"),
    "sls": "local",
    "lns": "large_neighbourhoods",
    "ilp": "ilp",
}


class _OutOfWork(BaseException):
    pass


def engine(name: str, function: str = "solve") -> Engine:
    """Imported when it starts, so that a run pays only for the engines that it uses."""
    module = "external" if name.startswith(EXTERNAL) else f"{_FOLDERS[name]}.{name}"
    return lambda search: getattr(import_module(f".{module}", __package__), function)(search)


def run(search: Search, work: int | None = None, solve: Engine | None = None) -> None:
    """Run `solve`, or else the solver in the options, until it ends, has used `work`, or is `Stopped`."""
    outer_tick, spent, mine = search.on_tick, 0, _OutOfWork()

    def count(done: int) -> None:
        nonlocal spent
        outer_tick(done)
        spent += done
        if work is not None and spent > work:
            raise mine

    search.on_tick = count
    try:
        if not search.is_solved:
            (solve or engine(search.options.solver))(search)
    except Solved as solved:
        if solved.search is not search:
            raise
    except _OutOfWork as out:
        if out is not mine:
            raise
    finally:
        search.on_tick = outer_tick
