"""A formula as the weighting search takes it: clauses and rows, each of them hard or a group of its own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ...formula import flat, rows, word_rows
from ...formula.flat_rows import LARGEST_SUM, Row, Rows
from ...formula.group_formula import HARD, GroupFormula
from ...runtime.parameters import Parameters


def in_single_rules(source: GroupFormula) -> GroupFormula:
    """With no domains, and with a relaxation variable for each group of several members."""
    formula, sizes = source.copy(), flat.group_sizes(source)
    for group in source.rows.groups:
        if group != HARD:
            sizes[group] += 1
    relaxers = flat.zeros(len(sizes))
    formula.soft, formula.owners = flat.members(source, bytes([size == 1 for size in sizes]))
    for group in [group for group, size in enumerate(sizes) if size > 1]:
        relaxers[group] = formula.new_variable()
        formula.add_clause((-relaxers[group],), group)
    formula.hard.extend(flat.members(source, bytes(map(bool, relaxers)), relaxers)[0])
    if any(source.rows.guards) or any(relaxers):
        # A relaxer and a guard can each add a row's bound to its sum.
        formula.rows = Rows((_single(row, relaxers) for row in source.rows), 3 * LARGEST_SUM)
    for domain in source.domains:
        formula.hard.add(domain)
        formula.rows.append(rows.domain_rows(domain)[1])
    formula.hard, formula.domains = flat.distinct(formula.hard)[0], []
    formula.soft, formula.owners = flat.distinct(formula.soft, formula.owners)
    word_rows.sort_terms(formula.rows)
    if not len(formula.hard) and not formula.rows and Parameters.hardens_covers:
        _harden_cover(formula)
    return formula


def _harden_cover(formula: GroupFormula) -> None:
    """Where no variable has both signs in the longer clauses, one that outweighs a literal's cost need never break."""
    sole = flat.sole_literals(formula)
    longer, owners = flat.members(formula, bytes([not literal for literal in sole]))
    used = set(longer.literals)
    if any(-literal in used for literal in used if literal):
        return
    prices: Counter[int] = Counter()
    for literal, weight in zip(sole, formula.weights):
        prices[-literal] += weight
    is_soft = bytearray([True]) * len(sole)
    for clause, group in zip(longer, owners):
        if clause and min(map(prices.__getitem__, clause)) <= formula.weights[group]:
            formula.hard.add(clause)
            is_soft[group] = False
    formula.soft, formula.owners = flat.members(formula, bytes(is_soft))


def _single(row: Row, relaxers: Sequence[int]) -> Row:
    if row.group != HARD and (relaxer := relaxers[row.group]):
        row = Row([*row.coefficients, row.bound], [*row.literals, relaxer], row.bound, HARD, row.guard)
    if not row.guard:
        return row
    terms, bound = rows.unguarded(row)
    return Row([c for c, _ in terms], [literal for _, literal in terms], bound, row.group)
