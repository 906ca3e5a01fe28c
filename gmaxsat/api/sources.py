"""Whatever a user hands over, as a problem and options."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from ..core.formula.group_formula import GroupFormula
from ..core.runtime.errors import Error
from ..core.runtime.options import Options
from ..core.runtime.processors import cores
from ..core.runtime.switches import Switches
from ..modelers import formats
from ..modelers.instances.clausal import ClausalProblem, from_pysat
from ..modelers.problem import Problem


def as_problem(source: Any, switches: Switches, data: Any = None, format: str | None = None) -> Problem:
    if isinstance(source, str | os.PathLike):
        return formats.read(os.fspath(source), format, switches, data).configured(switches)
    if data is not None or format is not None:
        raise Error("data and a format go with a file, and this has been read already")
    if isinstance(source, Problem):
        return source.configured(switches)
    if isinstance(source, GroupFormula):
        return ClausalProblem(source)
    if hasattr(source, "nv") and (hasattr(source, "wght") or hasattr(source, "clauses")):
        return from_pysat(source)
    if hasattr(source, "addConstraint"):
        from ..modelers.instances.soft_constraints import translated

        return translated(source, switches)
    from .python_model import Model, problem_in

    if isinstance(source, Model):
        return problem_in(source)
    raise Error(f"expected a file, a model, a formula or a problem, not a {type(source).__name__}")


def as_options(
    solver: str,
    encoding: str,
    settings: Mapping[str, object] | None,
    jobs: int | None,
    seed: int,
    scheduler: str | None = None,
) -> Options:
    jobs = cores() if jobs is None else jobs
    return Options(solver, encoding, jobs, seed, Switches(settings), scheduler).checked()


def checked_limit(name: str, value: float | None) -> float | None:
    if value is not None and not (isinstance(value, int | float) and value >= 0):
        raise Error(f"the {name} must be a number, 0 or more, not {value!r}")
    return value
