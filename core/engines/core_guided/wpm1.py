"""WPM1 (Ansótegui, Bonet and Levy 2009).

Each clause of a core gets one more relaxation variable, of which exactly one may be true. A clause that
is heavier than the core's lightest is split in two first.
"""

from __future__ import annotations

from ...encoding.lowering.at_most_one import at_most_one
from ...formula.clauses import Clauses
from ...search import Search
from .sat_based import encoded, new_oracle
from .strata import next_stratum


def solve(search: Search) -> None:
    wcnf, oracle = encoded(search), new_oracle(search)
    oracle.load(wcnf.hard, wcnf.variables)
    clauses: dict[int, list[int]] = {}  # by the literal that is assumed to enforce it
    weights: dict[int, int] = {}

    def add_soft(clause: list[int], weight: int) -> None:
        selector = oracle.new_variable()
        oracle.add_clause([*clause, -selector])
        clauses[selector], weights[selector] = clause, weight

    for clause, weight in zip(wcnf.soft, wcnf.weights):
        add_soft(clause, weight)
    lower, level = wcnf.offset, next_stratum(weights.values(), None, search.switches.stratify)
    level = level if search.switches.stratify else 0
    while True:
        if oracle.solve(sorted((x for x in weights if weights[x] >= level), key=lambda x: -weights[x])):
            search.offer(oracle.model())
            level = next_stratum(weights.values(), level)
            continue
        if not (core := oracle.core()):
            search.exhausted()
        search.count_core(len(core))
        least, relaxers = min(weights[selector] for selector in core), []
        for selector in core:
            relaxers.append(oracle.new_variable())
            add_soft([*clauses[selector], relaxers[-1]], least)
            weights[selector] -= least
            if not weights[selector]:
                oracle.add_clause([-selector])
                del weights[selector], clauses[selector]
        exactly_one = Clauses()
        exactly_one.add(relaxers)
        at_most_one(oracle, relaxers, exactly_one)
        oracle.load(exactly_one, oracle.variables)
        lower += least
        search.raise_lower(lower)
