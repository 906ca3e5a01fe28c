"""`solve`, `read` and `write`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice
from time import monotonic
from typing import Any

from ..core.runtime.deadline import Stopped
from ..core.runtime.deadline import time_limit as limited
from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers import formats
from .result import Entry, Result
from .run import Run
from .solver import Solver, unknown
from .sources import as_options, as_problem, checked_limit


def solve(
    source: Any,
    *,
    data: Any = None,
    format: str | None = None,
    solver: str = "auto",
    encoding: str = "auto",
    set: Mapping[str, object] | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    jobs: int | None = None,
    seed: int = 0,
    solutions: int | None = None,
    hint: Any = None,
    assume: Any = (),
    on_solution: Callable[[Result], object] | None = None,
) -> Result:
    """Solve a file, a `Model`, a `GroupFormula`, a PySAT formula, a python-constraint problem or an instance."""
    with limited(checked_limit("time limit", time_limit), checked_limit("memory limit", memory_limit)):
        return solve_once(
            lambda: Solver(
                source,
                data=data,
                format=format,
                solver=solver,
                encoding=encoding,
                set=set,
                jobs=jobs,
                seed=seed,
            ),
            solutions,
            assume=assume,
            hint=hint,
            on_solution=on_solution,
        )


def solve_once(
    open_solver: Callable[[], Solver],
    count: int | None,
    watch: Callable[[Run], None] | None = None,
    **question: Any,
) -> Result:
    """Reading counts as part of the run. `watch` is given the first search before it starts."""
    if count is not None and not (isinstance(count, int) and count >= 1):
        raise Error(f"the number of solutions must be a whole number, 1 or more, not {count!r}")
    started = monotonic()
    try:
        solver = open_solver()
    except (Stopped, MemoryError) as stop:
        return unknown(started, str(stop) or "out of memory")
    unwatched, solver._started, solver._watch = solver._watch, started, watch or solver._watch
    solver._keeps_state &= (count or 1) > 1
    result = solver.solve(**question)
    if count is not None:
        result.solutions, solver._watch = [], unwatched
        with suppress(Stopped):
            for found in islice(solver._following(result, question["assume"]), min(count, sys.maxsize)):
                if found is result or found.status == "optimal":
                    result.solutions.append(Entry(cost=found.cost, values=found.values))
        result.stats["seconds"] = round(monotonic() - started, 3)
    return result


def read(
    file: str | os.PathLike[str],
    *,
    data: Any = None,
    format: str | None = None,
    set: Mapping[str, object] | None = None,
) -> Any:
    """A `Model` for a model; for any other file, an instance to give to `solve` or `write`."""
    problem = as_problem(file, Switches(set), data, format)
    if problem.format != "dsl":
        return problem
    from .assumptions import model_of
    from .python_model import Model

    return Model._of(model_of(problem, "read"))


def write(
    source: Any,
    file: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str = "auto",
    set: Mapping[str, object] | None = None,
) -> str | None:
    """Write a file with the same optimum. If that takes an offset or a scale, the words that say so are returned."""
    options = as_options("auto", encoding, set, 1, 0)
    return formats.write(
        as_problem(source, options.switches), os.fspath(file), format, options, lambda warning: None
    )
