"""Drives the compiled search on clauses and rows."""

from __future__ import annotations

from collections.abc import Sequence

from ...encoding.encodings import with_cost_literals
from ...encoding.lowering import in_machine_words
from ...formula import flat, rows
from ...formula.clauses import Clauses, is_true
from ...formula.group_formula import GroupFormula
from ...runtime.parameters import Parameters
from ...search import Search
from .clause_search import ClauseSearch
from .rounding import Rounding

_COST_BITS = 60  # larger sums are rounded down, which keeps the bounds sound; solutions are priced exactly


def solve(search: Search) -> None:
    solve_formula(search, search.formula)


def solve_formula(search: Search, formula: GroupFormula) -> None:
    """`formula` is the search's own, or an encoding of it. Returns if rounding leaves too many ties."""
    formula = in_machine_words(formula, search.switches)
    hard, costs, relaxers = with_cost_literals(formula)
    _define_relaxers(hard, formula, relaxers)
    total = sum(costs.values())
    rounding = Rounding(total, _COST_BITS)
    shift = rounding.shift
    scaled = sorted(
        ((w >> shift, literal) for literal, w in costs.items() if w >> shift), key=lambda c: -c[0]
    )
    linear = [rows.unguarded(row) for row in hard.rows]
    for domain in hard.domains:
        hard.hard.add(domain)
        if len(domain) <= Parameters.values_in_pairs:
            flat.add_pairs(hard.hard, domain)
        else:
            linear.append(rows.unguarded(rows.domain_rows(domain)[1]))
    engine = ClauseSearch(
        hard.hard, hard.variables, linear, scaled, search.switches.lookahead and bool(costs)
    )
    search.raise_lower(hard.offset)
    followed = None
    while True:
        nodes, work = engine.nodes, engine.work
        engine.limit_cost(min(search.upper - hard.offset - 1, total) >> shift)
        if search.best is not followed and (followed := search.best):
            engine.prefer(followed)
        answer = engine.run(Parameters.slice_work)
        search.stats["nodes"] += engine.nodes - nodes
        if answer is False:
            search.exhausted()
        if answer:
            model, upper = engine.model(), search.upper
            if rounding.is_too_coarse(search.offer(model), upper, len(costs)):
                return
            if shift:  # the rounded limit may let this solution through again
                blocking = Clauses()
                blocking.add(-literal for literal in costs if is_true(model, literal))
                engine.add_clauses(blocking)
        if engine.conflicts > Parameters.bnb_judged_from:
            search.promise = min(
                Parameters.bnb_most_promise, max(1, 1.7 ** (Parameters.bnb_shallow - engine.usual_depth))
            )
        search.tick(engine.work - work + (hard.variables // 10 if answer else 0))


def _define_relaxers(hard: GroupFormula, source: GroupFormula, relaxers: Sequence[int]) -> None:
    """A group of one clause breaks only if the clause is false. Saying so leaves nothing to branch on."""
    with_rows = set(source.rows.groups)
    sizes = flat.group_sizes(source)
    singles = bytes([size == 1 and group not in with_rows for group, size in enumerate(sizes)])
    for clause, group in zip(*flat.members(source, singles)):
        for literal in clause if relaxers[group] else ():
            hard.add_clause((-literal, -relaxers[group]))
