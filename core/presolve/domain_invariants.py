"""A formula of Booleans as functions of its domains, for the annealing. A value is a position in its domain."""

from __future__ import annotations

from itertools import compress

from ..formula import invariants as kinds
from ..formula.group_formula import HARD, GroupFormula
from ..formula.invariants import FAR, Grid, Invariants, TooLargeError, check_fits
from ..formula.rows import unguarded
from ..runtime.deadline import watched
from .cost_network import Network, as_network


def invariants_of(formula: GroupFormula, domains: list[list[int]]) -> Invariants | None:
    """None if its numbers do not fit machine words."""
    made = Invariants([((0, len(domain) - 1),) for domain in domains])
    made.grids = [Grid((len(domains),), list(range(len(domains))))] if len(domains) > 1 else []
    try:
        check_fits(sum(formula.weights))
        if tables := as_network(formula):
            _add_tables(made, tables, formula.offset)
        else:
            _add_clauses_and_rows(made, formula, domains)
        made.finish()
    except TooLargeError:
        return None
    return made


def _add_tables(made: Invariants, network: Network, offset: int) -> None:
    def looked_up(scope: tuple[int, ...], entries: list[int]) -> int:
        factors, start = (len(network.domains[scope[-1]]), 1)[-len(scope) :], len(made.tables)
        made.tables.extend(entries)
        return made.add(kinds.LOOKUP, scope, factors, start, 0, max(entries))

    made.offset, forbidden = network.constant, network.forbidden
    if network.constant - offset >= forbidden:
        made.add_total(kinds.RULE, (), (), 1, FAR)
    for scope, table in watched(
        [*(((x,), costs) for x, costs in enumerate(network.unary)), *network.tables.items()]
    ):
        if any(costs := [cost if cost < forbidden else 0 for cost in table]):
            made.add_price(looked_up(scope, costs), 1)
        if max(table) >= forbidden:
            made.add_total(
                kinds.RULE, (looked_up(scope, [cost >= forbidden for cost in table]),), (1,), -FAR, 0
            )


def _add_clauses_and_rows(made: Invariants, formula: GroupFormula, domains: list[list[int]]) -> None:
    meaning = {
        literal: (x, value) for x, domain in enumerate(domains) for value, literal in enumerate(domain)
    }

    def reaching(kind: int, terms: list[tuple[int, int]], least: int, most: int = FAR) -> int:
        are_negated = [literal not in meaning for _, literal in terms]
        inputs = [made.atom(*(meaning.get(literal) or meaning[-literal])) for _, literal in terms]
        factors = [-c if is_negated else c for (c, _), is_negated in zip(terms, are_negated)]
        given = sum(c for c, _ in compress(terms, are_negated))
        return made.add_total(kind, inputs, factors, least - given, most if most == FAR else most - given)

    members: list[list[int]] = [[] for _ in formula.weights]
    for clause in watched(formula.hard):
        reaching(kinds.RULE, [(1, literal) for literal in clause], 1)
    for clause, group in watched(zip(formula.soft, formula.owners)):
        members[group].append(reaching(kinds.WITHIN, [(1, literal) for literal in clause], 1))
    own = set(map(id, domains))
    for domain in (domain for domain in formula.domains if id(domain) not in own):
        reaching(kinds.RULE, [(1, literal) for literal in domain], 1, 1)
    for row in watched(formula.rows):
        if row.group == HARD:
            reaching(kinds.RULE, *unguarded(row))
        else:
            members[row.group].append(reaching(kinds.WITHIN, *unguarded(row)))
    made.offset = formula.offset + sum(compress(formula.weights, members))
    for nodes, weight in compress(zip(members, formula.weights), members):
        holds = (
            nodes[0]
            if len(nodes) == 1
            else made.add_total(kinds.WITHIN, nodes, [1] * len(nodes), len(nodes), FAR)
        )
        made.add_price(holds, -weight)
