"""A formula as the weighting search takes it: clauses and rows, each of them hard or a group of its own."""

from __future__ import annotations

from collections import Counter
from operator import itemgetter

from ...formula import flat, rows
from ...formula.group_formula import HARD, GroupFormula, Row

_LONG_EQUATION = 3000  # terms; each flip of one of them would have to visit all


def in_single_rules(source: GroupFormula) -> GroupFormula:
    """With no domains, and with a relaxation variable for each group of several members."""
    formula, sizes = source.copy(), flat.group_sizes(source)
    for row in source.rows:
        if row.group != HARD:
            sizes[row.group] += 1
    relaxers = flat.zeros(len(sizes))
    formula.soft, formula.owners = flat.members(source, bytes([size == 1 for size in sizes]))
    for group in [group for group, size in enumerate(sizes) if size > 1]:
        relaxers[group] = formula.new_variable()
        formula.add_clause((-relaxers[group],), group)
    formula.hard.extend(flat.members(source, bytes(map(bool, relaxers)), relaxers)[0])
    for at, row in enumerate(source.rows):
        if row.group != HARD and relaxers[row.group]:
            terms = [*row.coefficients, row.bound], [*row.literals, relaxers[row.group]]
            formula.rows[at] = Row(*terms, row.bound, HARD, row.guard)
    for domain in source.domains:
        formula.hard.add(domain)
        formula.rows.append(rows.domain_rows(domain)[1])
    formula.hard, formula.domains = flat.distinct(formula.hard)[0], []
    formula.soft, formula.owners = flat.distinct(formula.soft, formula.owners)
    formula.rows = list(map(_falling, formula.rows))
    if not len(formula.hard) and not formula.rows:
        _harden_cover(formula)
    return formula


def without_long_equations(source: GroupFormula) -> GroupFormula:
    """Such an equation is often a balance that the others imply, so a search can try to do without it."""
    if all(len(row.literals) < _LONG_EQUATION for row in source.rows):
        return source
    formula, long_rows = source.copy(), [row for row in source.rows if len(row.literals) >= _LONG_EQUATION]
    sizes = Counter((len(row.literals), abs(row.literals[0])) for row in long_rows if row.group == HARD)
    formula.rows = [
        row for row in source.rows if row.group != HARD or sizes[len(row.literals), abs(row.literals[0])] < 2
    ]
    return formula if len(formula.rows) < len(source.rows) else source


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


def _falling(row: Row) -> Row:
    if not row.guard and row.coefficients == sorted(row.coefficients, reverse=True):
        return row
    terms, bound = rows.unguarded(row)
    return Row(list(map(itemgetter(0), terms)), list(map(itemgetter(1), terms)), bound, row.group)
