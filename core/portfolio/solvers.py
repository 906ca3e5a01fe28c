"""The solver that the options name."""

from __future__ import annotations

from functools import partial

from ..engines.catalogue import engine
from ..formula.group_formula import is_boolean
from ..runtime.errors import KernelError
from ..runtime.options import EXTERNAL, SAT_BASED
from ..search import Search
from ..search import run as run_engine
from . import preparation
from .supervision import supervised


def run(search: Search) -> None:
    """Until it ends, or is `Stopped`."""
    run_engine(search, _solve)


def _solve(search: Search) -> None:
    name, is_encoded = search.options.solver, search.options.encoding != "auto"
    if name == "auto" and not is_encoded:
        from . import auto

        auto.solve(search)
        return
    name = "oll" if name == "auto" else name  # An encoding is named for the formula as it was given.
    if not is_boolean(search.formula) and _is_for_kernel(search, name):
        try:
            search.note("kernel: the integers and global constraints are taken as they are")
            _on_kernel(search, name)
            return
        except KernelError as error:
            search.note(f"kernel: {error}, so the integers become Booleans")
    if is_boolean(search.formula):
        _on_booleans(search, name)
    else:
        preparation.in_booleans(search, partial(_on_booleans, name=name))


def _is_for_kernel(search: Search, name: str) -> bool:
    from ..encoding.integers.lowered_size import lowers_badly

    if (
        name not in ("boosted", *SAT_BASED) or search.options.encoding == "straight"
    ):  # The OUP is one of clauses.
        return False
    oracle = search.switches.oracle
    return name == "boosted" or oracle == "kernel" or (oracle == "auto" and lowers_badly(search.formula))


def _on_kernel(search: Search, name: str) -> None:
    from ..encoding.integers.unit_costs import with_unit_costs

    search.solver = name
    if name == "boosted" or (name == "oll" and search.options.encoding == "auto"):
        engine("boosted" if name == "boosted" else "cores")(search)
    else:
        search.solve_as(
            search.part(with_unit_costs(search.formula), jobs=1, solver=name), engine(name), bytes
        )


def _on_booleans(search: Search, name: str) -> None:
    """`bnb` and `sls` are ours alone, and always hear the clock."""
    has_own_processes = name.startswith(EXTERNAL) or (
        search.options.solver == "oll" and search.options.jobs > 1
    )
    if has_own_processes or name in ("bnb", "sls"):
        _finished(search, name)
    else:
        supervised(search, name, partial(_finished, name=name))


def _finished(search: Search, name: str) -> None:
    search.solver = name
    try:
        engine("external" if name.startswith(EXTERNAL) else name)(search)
    except KernelError as error:
        search.note(f"{name}: {error}, so oll finishes")
        search.solver = "oll"
        engine("oll")(search)
