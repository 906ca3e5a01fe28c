"""`solve`, `check`, `read` and `write`."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

from ..core.runtime.switches import Switches
from ..modelers import formats
from ..reports.findings import Entry
from .question import Question
from .result import Result
from .sources import as_options, as_problem
from .watching import in_thread, watched
from .whole_run import Wish, solve_once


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
    gap: float | None = None,
    pareto: bool = False,
    replan: Any = None,
    change_cost: Any = None,
    scheduler: str | None = None,
    stop: Any = None,
    on_progress: Callable[[Entry], object] | None = None,
    profile: bool = False,
    proof: str | os.PathLike[str] | None = None,
) -> Result:
    """Solve a file, a `Model`, a `GroupFormula`, a PySAT formula, a python-constraint problem or an instance."""
    with watched(time_limit, memory_limit, stop, on_progress) as watch:
        options = as_options(solver, encoding, set, jobs, seed, scheduler)
        options = options._replace(profiles=bool(profile), proof=None if proof is None else os.fspath(proof))
        question, wish = (
            Question(assume, hint, on_solution, watch, gap),
            Wish(solutions, pareto, replan, change_cost),
        )
        return solve_once(lambda: as_problem(source, options.switches, data, format), options, question, wish)


async def solve_async(source: Any, **options: Any) -> Result:
    """`solve`, in a thread of its own. Cancelling it ends the search."""
    return await in_thread(lambda stop: solve(source, **options | {"stop": stop}), options.get("stop"))


def check(
    source: Any,
    answer: Any,
    *,
    data: Any = None,
    format: str | None = None,
    set: Mapping[str, object] | None = None,
    partial: bool = False,
) -> Entry:
    """Price a file, a result or a mapping of values on the source. It has the keys of `gmaxsat check --json`."""
    from ..modelers.formats.answer_files import answer_in
    from .verdicts import partial_verdict_on, verdict_on

    problem = as_problem(source, switches := Switches(set), data, format)
    given = answer_in(answer, problem, switches)
    return (
        partial_verdict_on(problem, given.values or {})
        if partial
        else verdict_on(problem, given, given.values or {})
    )


def diff(
    source: Any,
    first: Any,
    second: Any,
    *,
    data: Any = None,
    format: str | None = None,
    set: Mapping[str, object] | None = None,
) -> Entry:
    """What differs between two answers. It has the keys of `gmaxsat diff --json`."""
    from .differences import difference_of

    return difference_of(as_problem(source, switches := Switches(set), data, format), first, second, switches)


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
    from .python_model import model_around

    return model_around(model_of(problem, "read"))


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
