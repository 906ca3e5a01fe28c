"""The steps before a search: lowering to Booleans, simplifying, and taking independent parts apart."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from ..formula import flat
from ..formula.group_formula import is_boolean
from ..presolve.components import parts_of
from ..presolve.simplify import simplify
from ..search import Engine, Search, Solved, run


def in_booleans(search: Search, solve: Engine) -> None:
    if is_boolean(search.formula):
        inner = _started(search.part(search.formula), search.best)
        search.solve_as(inner, solve, bytes)
        return
    from ..encoding.integers.booleans import InBooleans

    lowered = InBooleans(search.formula, search.switches)
    inner = search.part(lowered.formula)
    if search.best is not None and search.options.solver != "auto":
        from ..engines.core_guided.hint import start_from

        run(inner, partial(start_from, literals=lowered.literals_of(search.best)))
    search.solve_as(inner, solve, lowered.lifted)


def simplified(search: Search, solve: Engine) -> None:
    if not search.switches.simplify:
        solve(search)
    elif (found := simplify(search.formula)) is None:
        search.exhausted()
    else:
        formula, image, base, unit = found
        inner = _started(
            search.part(formula), search.best and flat.pushed_forward(search.best, image, formula.variables)
        )
        search.solve_as(
            inner, partial(_in_parts, solve=solve), lambda x: flat.pulled_back(x, image), base, unit
        )


def _in_parts(search: Search, solve: Engine) -> None:
    if search.switches.components and (parts := parts_of(search.formula)):
        from .by_parts import solve_by_parts

        solve_by_parts(search, parts, solve)
    else:
        solve(search)


def _started(search: Search, assignment: bytes | None) -> Search:
    with suppress(Solved):
        if assignment:
            search.offer(assignment)
    return search
