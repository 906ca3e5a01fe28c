"""The solver that the options name."""

from __future__ import annotations

from ..engines.catalogue import engine
from ..formula.group_formula import is_boolean
from ..runtime.options import EXTERNAL
from ..search import Engine, Search
from ..search import run as run_engine
from .shares import Entry
from .supervision import run_lane


def run(search: Search, work: int | None = None, solve: Engine | None = None) -> None:
    """Run `solve`, or else the solver in the options, until it ends, has used `work`, or is `Stopped`."""
    run_engine(search, solve or _with_integers(_named(search.options.solver)), work)


def supervised(search: Search) -> None:
    """The solver in the options, in a worker if it may not hear the clock."""
    _with_integers(_supervised)(search)


def _with_integers(on_booleans: Engine) -> Engine:
    def solve(search: Search) -> None:
        if is_boolean(search.formula):
            on_booleans(search)
        else:
            from . import with_integers

            with_integers.solve(search, on_booleans)

    return solve


def _supervised(search: Search) -> None:
    name, jobs = search.options.solver, search.options.jobs
    has_own_processes = name == "auto" or name.startswith(EXTERNAL) or (name == "oll" and jobs > 1)
    if has_own_processes or name in ("bnb", "sls"):  # those two are ours alone, and always hear the clock
        _named(name)(search)
    else:
        run_lane(search, [Entry(name, _named(name))])


def _named(name: str) -> Engine:
    if name == "auto":
        from . import auto

        return auto.solve
    return engine("external" if name.startswith(EXTERNAL) else name)
