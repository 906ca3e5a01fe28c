"""The solvers. Each name in `options.SOLVERS` is a module here with `solve(search)`."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from ..options import EXTERNAL
from ..search import Search, Solved

Engine = Callable[[Search], object]


class _OutOfWork(BaseException):
    pass


def engine(name: str, function: str = "solve") -> Engine:
    """Imported when it starts, so that a run pays only for the engines that it uses."""

    def solve(search: Search) -> None:
        getattr(import_module(f"{__name__}.{'external' if name.startswith(EXTERNAL) else name}"), function)(
            search
        )

    return solve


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
