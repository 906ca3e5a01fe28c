"""Independent parts. Every part gets a solution first, and then all share the time, in ever longer rounds."""

from __future__ import annotations

from array import array
from functools import partial
from typing import Protocol

from ..engines.catalogue import engine
from ..engines.local import sls
from ..formula import flat, pricing
from ..presolve.components import Part
from ..runtime.deadline import Stopped, no_limits
from ..search import Search, run

_Open = tuple[Part, Search]

_LARGEST_TRIED = 50_000  # literals; loading a larger part costs more than a try would save
_LARGEST_FOR_BNB = 20_000  # literals; bnb starts sooner than oll, but gets less far on large parts
_LEAST_WORK = 1000  # setting any engine up takes about this much
_GROWTH = 4  # from round to round, so that the proofs that were cut off waste a third at most
_LAST_LIGHT_ROUND = 16  # work for each literal; until then OLL alone tries for a proof, in this process
_LEAST_PORTFOLIO_WORK = 500_000  # starting its processes and loading HiGHS take about half of this
_LAST_TRY = 15_000  # work for the last part, before the portfolio gets it
_WALK_SHARE = 4  # the portfolio gets this many times the work of local search


class Portfolio(Protocol):
    def __call__(self, search: Search, work: int | None = None) -> None: ...


def solve_by_parts(search: Search, parts: list[Part], portfolio: Portfolio) -> None:
    search.stats["parts"] += len(parts)
    whole = _Whole(search)
    try:
        _solve(whole, parts, portfolio)
    except Stopped:
        with no_limits():
            whole.publish()
        raise


def _solve(whole: _Whole, parts: list[Part], portfolio: Portfolio) -> None:
    search = whole.search
    unsolved = [(part, whole.search_of(part)) for part in parts]
    for part, inner in unsolved:
        if part.size <= _LARGEST_TRIED:
            is_for_bnb = part.components == 1 and part.size <= _LARGEST_FOR_BNB
            inner.solver = "bnb" if is_for_bnb else "oll"
            effort = 1 if is_for_bnb or part.components == 1 else _LAST_LIGHT_ROUND
            run(inner, engine("bnb_clauses" if is_for_bnb else "oll"), _LEAST_WORK + effort * part.size)
    if len(unsolved := _still_open(unsolved)) > 1:
        for part, inner in unsolved:
            _find_any(part, inner, portfolio)
    whole.publish()
    effort = 1
    while len(unsolved := _still_open(unsolved)) > 1:
        _play_round(whole, unsolved, effort, portfolio)
        effort *= _GROWTH
    whole.publishes_at_once = True
    for part, inner in unsolved:
        if inner.best is None:
            inner.upper = min(inner.upper, search.upper - whole.lower + inner.lower)
        if part.size <= _LARGEST_TRIED and not part.formula.rows and effort <= _LAST_LIGHT_ROUND:
            _try_oll(inner, min(_LAST_TRY, _GROWTH * _LAST_LIGHT_ROUND * part.size))
        run(inner, portfolio)
        inner.on_progress()


def _still_open(parts: list[_Open]) -> list[_Open]:
    return [(part, inner) for part, inner in parts if not inner.is_solved]


def _find_any(part: Part, inner: Search, portfolio: Portfolio) -> None:
    if inner.best is None:
        _walk(inner, _LEAST_WORK + part.size)
    if inner.best is None:
        run(inner, engine("lns", "find_any"), _LEAST_PORTFOLIO_WORK + _LAST_LIGHT_ROUND * part.size)
    work = _LEAST_PORTFOLIO_WORK
    while inner.best is None and not inner.is_solved:
        run(inner, partial(portfolio, work=work))
        work *= _GROWTH


def _play_round(whole: _Whole, unsolved: list[_Open], effort: int, portfolio: Portfolio) -> None:
    is_light = effort <= _LAST_LIGHT_ROUND
    whole.publishes_at_once = not is_light
    for part, inner in unsolved:
        _walk(inner, _LEAST_WORK + part.size * (effort if is_light else effort // _WALK_SHARE))
    whole.publish()
    for part, inner in unsolved:
        if is_light:
            _try_oll(inner, _LEAST_WORK + effort * part.size)
        else:
            work = max(effort * part.size, _LEAST_PORTFOLIO_WORK)
            run(inner, partial(portfolio, work=work))
    whole.publish()


def _walk(inner: Search, work: int) -> None:
    inner.solver, inner.encoding = "sls", None
    run(inner, partial(sls.improve_both_ways, work=work))


def _try_oll(inner: Search, work: int) -> None:
    inner.solver = "oll"
    run(inner, engine("oll"), work)


class _Whole:
    def __init__(self, search: Search) -> None:
        self.search = search
        self.assignment = bytearray(search.best or search.formula.variables + 1)
        self.lower = 0
        self.without_solution = 0  # parts
        self.is_new = False
        self.publishes_at_once = False  # pricing the whole after every small part would take quadratic time

    def search_of(self, part: Part) -> Search:
        inner, search = self.search.part(part.formula), self.search
        image = array("i", [0, *part.variables])
        if search.best:
            inner.best = flat.pulled_back(search.best, image)
            inner.upper = pricing.cost(part.formula, inner.best)
        seen_best, seen_lower = inner.best, 0
        self.without_solution += inner.best is None

        def take() -> None:
            nonlocal seen_best, seen_lower
            search.solver, search.encoding = inner.solver, inner.encoding
            if inner.best is None and inner.is_solved:
                search.exhausted()
            if inner.best is not seen_best and inner.best is not None:
                self.without_solution -= seen_best is None
                seen_best, self.is_new = inner.best, True
                flat.push_into(self.assignment, seen_best, image)
            self.lower, seen_lower = self.lower + inner.lower - seen_lower, inner.lower
            if self.publishes_at_once:
                self.publish()

        inner.on_progress = take
        return inner

    def publish(self) -> None:
        if self.is_new and not self.without_solution:
            self.is_new = False
            self.search.offer(bytes(self.assignment))
        self.search.raise_lower(self.lower)
