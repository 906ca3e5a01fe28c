"""A smaller formula with the same solutions and costs."""

from __future__ import annotations

from array import array
from collections import Counter
from math import gcd
from typing import NamedTuple

from ..formula import flat, word_rows
from ..formula.flat import TRUE
from ..formula.group_formula import HARD, GroupFormula, Row
from ..runtime.collector import no_collection
from ..runtime.deadline import checkpoint
from . import implications

_MOST_ROUNDS = 8  # units that are still left then stay as clauses
_MOSTLY_UNUSED = 100_000  # variables beyond the literals, from which the gaps are closed first


class Simplified(NamedTuple):
    """A cost of the source is `base + unit * cost`."""

    formula: GroupFormula
    image: array[int]  # of the source's variables
    base: int
    unit: int


@no_collection()
def simplify(source: GroupFormula, recovers_domains: bool = True) -> Simplified | None:
    """None if the hard constraints contradict each other."""
    if source.variables > _MOSTLY_UNUSED + len(source.hard.literals) + len(source.soft.literals):
        formula, image = _renumbered(source.copy())
    else:
        formula, image = source.copy(), array("i", range(source.variables + 1))
    word_rows.add_forced(formula, formula.rows)
    for _ in range(_MOST_ROUNDS):
        checkpoint()
        formula.hard = flat.distinct(formula.hard)[0]
        found = implications.units(formula.hard, formula.variables)
        if found is not None and not found[1]:
            found = implications.equivalences(formula.hard, formula.variables)
        if found is None:
            return None
        if not found[1]:
            break
        formula, image = substituted(formula, found[0]), flat.composed(image, found[0])
    else:
        formula.hard = flat.distinct(formula.hard)[0]
    if flat.has_empty_clause(formula.hard):
        return None
    _merge_groups(formula)
    checkpoint()
    if recovers_domains:
        _recover_domains(formula)
    formula, numbering = _renumbered(formula)
    checkpoint()
    base, unit = formula.offset, gcd(*formula.weights) or 1
    formula.offset, formula.weights = 0, [weight // unit for weight in formula.weights]
    formula.top = None if source.top is None else -(-(source.top - base) // unit)
    return Simplified(formula, flat.composed(image, numbering), base, unit)


def substituted(source: GroupFormula, image: array[int]) -> GroupFormula:
    formula = GroupFormula()
    formula.variables, formula.weights, formula.offset = source.variables, source.weights[:], source.offset
    formula.hard = flat.substituted(source.hard, image)[0]
    formula.soft, formula.owners = flat.substituted(source.soft, image, source.owners)
    word_rows.add_substituted(formula, source, image)
    for ladder in source.ladders:  # one that met another variable is no longer known to be a ladder
        kept = [new for old, new in zip(ladder, flat.images(ladder, image)) if old == new]
        formula.ladders += [kept] if len(kept) > 1 else []
    return formula


def _merge_groups(formula: GroupFormula) -> None:
    """Add up equal groups. Drop those that cost nothing, cannot break or must break."""
    formula.soft, formula.owners = flat.distinct(formula.soft, formula.owners)
    checkpoint()
    weights, sizes = formula.weights, flat.group_sizes(formula)
    prints, broken = flat.fingerprints(formula)
    for group in broken:
        formula.offset, weights[group] = formula.offset + weights[group], 0
    with_rows = {row.group for row in formula.rows}
    repeats = Counter(prints)
    suspects = bytes([repeats[p] > 1 and group not in with_rows for group, p in enumerate(prints)])
    members: dict[int, list[tuple[int, ...]]] = {}
    for clause, group in zip(*flat.members(formula, suspects)):
        members.setdefault(group, []).append(tuple(clause))
    firsts: dict[frozenset[tuple[int, ...]], int] = {}
    for group, clauses in members.items():
        if (first := firsts.setdefault(frozenset(clauses), group)) != group:
            weights[first], weights[group] = weights[first] + weights[group], 0
    keep = bytes([w > 0 and (size > 0 or g in with_rows) for g, (w, size) in enumerate(zip(weights, sizes))])
    if all(keep):
        return
    number = {group: at for at, group in enumerate(g for g, kept in enumerate(keep) if kept)} | {HARD: HARD}
    formula.soft, owners = flat.members(formula, keep)
    formula.owners = array("i", map(number.__getitem__, owners))
    formula.rows = [row._replace(group=number[row.group]) for row in formula.rows if row.group in number]
    formula.weights, formula.names = [weight for weight, kept in zip(weights, keep) if kept], {}


def _recover_domains(formula: GroupFormula) -> None:
    """From a clause with its pairs, or with an at-most-one row on the same literals."""
    exclusions = implications.Exclusions(formula.hard, formula.variables)
    domains = exclusions.take_domains()
    at_most_ones = {
        tuple(sorted((-literal for literal in row.literals), key=abs)): at
        for at, row in enumerate(formula.rows)
        if row.group == HARD and not row.guard and row.bound + 1 == len(row.literals) == sum(row.coefficients)
    }
    if at_most_ones:
        closed = [clause for clause in flat.longer_than(formula.hard, 2) if tuple(clause) in at_most_ones]
        dropped = {at_most_ones[tuple(clause)] for clause in closed}
        formula.rows = [row for at, row in enumerate(formula.rows) if at not in dropped]
        domains += closed
    if domains:
        formula.hard = exclusions.rest(set(map(tuple, domains)))
        formula.domains = formula.domains + domains


def _renumbered(formula: GroupFormula) -> tuple[GroupFormula, array[int]]:
    used = bytearray(formula.variables + 1)
    word_rows.mark_variables(formula, used)
    for clauses in (formula.hard, formula.soft):
        flat.mark_variables(clauses, used)
    numbering, count = flat.numbering(used)
    return (formula if count == formula.variables else renamed(formula, numbering, count)), numbering


def renamed(source: GroupFormula, image: array[int], variables: int) -> GroupFormula:
    """The image gives each variable that is in use a literal of its own."""
    formula = GroupFormula()
    formula.variables, formula.weights, formula.offset = variables, source.weights, source.offset
    formula.hard = flat.substituted(source.hard, image)[0]
    formula.soft, formula.owners = flat.substituted(source.soft, image, source.owners)
    formula.rows = [renamed_row(row, image, row.group) for row in source.rows]
    formula.domains = [flat.images(domain, image) for domain in source.domains]
    ladders = ([x for x in flat.images(ladder, image) if abs(x) != -TRUE] for ladder in source.ladders)
    formula.ladders = [ladder for ladder in ladders if len(ladder) > 1]
    return formula


def renamed_row(row: Row, image: array[int], group: int) -> Row:
    return Row(
        row.coefficients,
        flat.images(row.literals, image),
        row.bound,
        group,
        flat.images([row.guard], image)[0],
    )
