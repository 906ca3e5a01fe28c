"""The default: simplify, take independent parts apart, and give what is not easy to a portfolio."""

from __future__ import annotations

from ..engines.catalogue import engine
from ..formula import flat
from ..formula.group_formula import size_of
from ..presolve.components import parts_of
from ..presolve.simplify import simplify
from ..runtime.workers import CAN_FORK
from ..search import Search, run
from .plan import has_weak_relaxation, in_one_lane, is_knapsack, plan
from .shares import Entry
from .supervision import run_lane

_SMALL = 6000  # literals, up to which a formula gets a try before any process is started
_FIRST_TRY = 10_000  # work


def solve(search: Search) -> None:
    if search.options.encoding != "auto":  # an encoding is named for the formula as it was given
        run_lane(search, [Entry("oll", engine("oll"))])
    elif not search.switches.simplify:
        _solve_whole(search)
    elif (simplified := simplify(search.formula)) is None:
        search.exhausted()
    else:
        formula, image, base, unit = simplified
        inner = search.part(formula)
        inner.stay_below(search, lambda upper: -(-(upper - base) // unit))
        inner.lower = max(inner.lower, -(-(search.lower - base) // unit))
        inner.best = search.best and flat.pushed_forward(search.best, image, formula.variables)
        search.follow(inner, lambda best: flat.pulled_back(best, image), lambda lower: base + unit * lower)
        run(inner, _solve_parts if search.switches.components else _solve_whole)
        inner.on_progress()
        if inner.is_solved:
            search.exhausted()


def _solve_whole(search: Search) -> None:
    if is_knapsack(search.formula):
        search.solver = "knapsack"
        run(search, engine("knapsack"))
    if not search.is_solved and size_of(search.formula) <= _SMALL and search.options.allows("oll"):
        if has_weak_relaxation(search.formula):
            search.solver = "bnb"
        else:
            search.solver = "cuts" if search.formula.rows else "oll"
        run(search, engine(search.solver), _FIRST_TRY)
    if not search.is_solved:
        _solve_by_portfolio(search)


def _solve_by_portfolio(search: Search, work: int | None = None) -> None:
    entries, jobs = plan(search), search.options.jobs
    if search.options.engines:
        run_lane(search, [x for x in entries if search.options.allows(x.name)], work)
        return
    search.note("portfolio: " + ", ".join(entry.name for entry in entries))
    if jobs > 1 and CAN_FORK:
        from .processes import run_in_parallel

        run_in_parallel(search, [[entry] for entry in entries], work=work)
    else:
        run_lane(search, in_one_lane(entries, search.formula), work)


def _solve_parts(search: Search) -> None:
    if parts := parts_of(search.formula):
        from .by_parts import solve_by_parts

        solve_by_parts(search, parts, _solve_by_portfolio)
    else:
        _solve_whole(search)
