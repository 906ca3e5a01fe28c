"""`solve`, `check`, `read` and `write`."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

from ..core.runtime.deadline import time_limit as limited
from ..core.runtime.switches import Switches
from ..modelers import formats
from ..reports.findings import Entry
from .question import Question
from .result import Result
from .sources import as_options, as_problem, checked_limit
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
) -> Result:
    """Solve a file, a `Model`, a `GroupFormula`, a PySAT formula, a python-constraint problem or an instance."""
    with limited(checked_limit("time limit", time_limit), checked_limit("memory limit", memory_limit)):
        options = as_options(solver, encoding, set, jobs, seed, scheduler)
        question, wish = (
            Question(assume, hint, on_solution, gap=gap),
            Wish(solutions, pareto, replan, change_cost),
        )
        return solve_once(lambda: as_problem(source, options.switches, data, format), options, question, wish)


def check(
    source: Any,
    answer: Any,
    *,
    data: Any = None,
    format: str | None = None,
    set: Mapping[str, object] | None = None,
) -> Entry:
    """Price a file, a result or a mapping of values on the source. It has the keys of `gmaxsat check --json`."""
    from ..modelers.formats import answer_files
    from .verdicts import verdict_on

    problem = as_problem(source, switches := Switches(set), data, format)
    if isinstance(answer, str | os.PathLike):
        given = answer_files.read(os.fspath(answer), problem, switches)
    else:
        given = answer_files.Answer(dict(answer_files.values_in(answer, problem, switches, "an answer")))
    return verdict_on(problem, given, given.values or {})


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
