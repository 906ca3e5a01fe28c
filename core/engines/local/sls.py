"""Stochastic local search. It finds solutions, and proves nothing."""

from __future__ import annotations

from ...encoding.lowering import in_machine_words
from ...formula import flat, rows
from ...formula.group_formula import GroupFormula
from ...presolve.cost_network import disjoint
from ...runtime.deadline import seconds_left
from ...runtime.parameters import Parameters
from ...search import Search, run
from ..core_guided.sat_based import Relaxation, encoded
from .tactics import Runs
from .walk import Walk

_ENDLESS = 2**62  # as good as infinite, and still a machine word


def solve(search: Search) -> None:
    strategy, flips, work = search.switches.local_search, search.switches.flips or _ENDLESS, _ENDLESS
    if not search.switches.flips and seconds_left() == float("inf"):
        flips, work = Parameters.sls_flips_per_variable * (search.formula.variables + 1), Parameters.sls_work
    formula = (
        encoded(search) if strategy == "novelty" or search.options.encoding != "auto" else search.formula
    )
    if improve(
        search, formula, strategy, search.best or b"", flips, min(work, Parameters.sls_work_before_sat)
    ):
        if search.best is None:  # the hard constraints are beyond local search: start from a SAT model
            encoding = search.encoding
            Relaxation(search).solve([])
            search.encoding = encoding
        if search.best is not None:
            improve(search, formula, strategy, search.best, flips - search.stats["flips"], work)


def improve(
    search: Search,
    formula: GroupFormula,
    strategy: str,
    start: bytes,
    flips: int = _ENDLESS,
    work: int = _ENDLESS,
) -> bool:
    """Walk on the search's formula or an encoding of it. Whether it was the work that ran out."""
    formula = in_machine_words(formula, search.switches)
    if strategy == "weighting":
        return not run(search, lambda search: Runs(search, formula).run(min(flips, _ENDLESS)), work)
    walk = _new_walk(formula, start, search)
    for _ in range(0, work, Parameters.slice_work):
        before = walk.flips
        goes_on = walk.run(strategy, Parameters.slice_work, min(flips, _ENDLESS))
        search.stats["flips"] += walk.flips - before
        if (better := walk.improvement()) is not None:
            search.offer(better)
        if not goes_on:
            return False
        search.tick(Parameters.slice_work)
    return True


def _new_walk(source: GroupFormula, start: bytes, search: Search) -> Walk:
    formula = source.copy()
    formula.hard = flat.distinct(source.hard)[0]
    formula.soft, formula.owners = flat.distinct(source.soft, source.owners)
    domains = disjoint(source.domains)
    moved = set(map(id, domains))
    as_rows = [
        row for domain in source.domains if id(domain) not in moved for row in rows.domain_rows(domain)
    ]
    linear = [(*rows.unguarded(row), row.group) for row in (*source.rows, *as_rows)]
    total = sum(source.weights) or 1
    costs = [weight * len(source.weights) / total for weight in source.weights]
    return Walk(formula, linear, domains, costs, start, search.options.seed + search.stats["flips"])


def improve_both_ways(search: Search, work: int) -> bool:
    """Annealing, and then weighting. Whether it was the work that ran out."""
    return all(
        improve(search, search.formula, strategy, search.best or b"", work=work // 2)
        for strategy in ("annealing", "weighting")
    )


def solve_endlessly(search: Search) -> None:
    """For a portfolio. Annealing is as good as weighting only where nothing is hard."""
    runs = Runs(search, in_machine_words(search.formula, search.switches))
    while runs.run_next(_ENDLESS):
        if not runs.has_hard:
            improve(search, search.formula, "annealing", search.best or b"", work=int(runs.patience))
