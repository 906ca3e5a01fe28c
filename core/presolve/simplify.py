"""A smaller formula with the same solutions and costs."""

from __future__ import annotations

from array import array
from itertools import accumulate, compress
from math import gcd
from typing import NamedTuple

from ..formula import flat, word_rows
from ..formula.flat import TRUE
from ..formula.group_formula import HARD, GroupFormula
from ..runtime.collector import no_collection
from ..runtime.deadline import checkpoint
from ..runtime.parameters import Parameters
from . import implications


class Simplified(NamedTuple):
    """A cost of the source is `base + unit * cost`."""

    formula: GroupFormula
    image: array[int]  # of the source's variables
    base: int
    unit: int


@no_collection()
def simplify(source: GroupFormula, recovers_domains: bool = True) -> Simplified | None:
    """None if the hard constraints contradict each other."""
    if source.variables > Parameters.mostly_unused + len(source.hard.literals) + len(source.soft.literals):
        formula, image = _renumbered(source.copy())
    else:
        formula, image = source.copy(), array("i", range(source.variables + 1))
    word_rows.add_forced(formula)
    for _ in range(Parameters.simplify_rounds):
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
    suspects = flat.repeated(prints)
    for group in set(formula.rows.groups) - {HARD}:
        suspects[group], sizes[group] = False, 1
    members: dict[int, list[tuple[int, ...]]] = {}
    for clause, group in zip(*flat.members(formula, bytes(suspects))):
        members.setdefault(group, []).append(tuple(clause))
    firsts: dict[frozenset[tuple[int, ...]], int] = {}
    for group, clauses in members.items():
        if (first := firsts.setdefault(frozenset(clauses), group)) != group:
            weights[first], weights[group] = weights[first] + weights[group], 0
    if 0 not in weights and 0 not in sizes:
        return
    keep = bytes(map(all, zip(weights, sizes)))
    number = [*accumulate(keep, initial=0), HARD]  # whose own is at -1
    formula.soft, owners = flat.members(formula, keep)
    formula.owners = array("i", map(number.__getitem__, owners))
    formula.rows = word_rows.selected(
        formula.rows, bytes(map((keep + b"\1").__getitem__, formula.rows.groups))
    )
    formula.rows.groups = array("i", map(number.__getitem__, formula.rows.groups))
    formula.weights, formula.names = list(compress(weights, keep)), {}


def _recover_domains(formula: GroupFormula) -> None:
    """From a clause with its pairs, or with an at-most-one row on the same literals."""
    exclusions = implications.Exclusions(formula.hard, formula.variables)
    domains = exclusions.take_domains()
    if at_most_ones := word_rows.at_most_ones(formula.rows):
        closed = [clause for clause in flat.longer_than(formula.hard, 2) if tuple(clause) in at_most_ones]
        dropped = {at_most_ones[tuple(clause)] for clause in closed}
        formula.rows = word_rows.selected(
            formula.rows, bytes([at not in dropped for at in range(len(formula.rows))])
        )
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
    formula.rows = word_rows.renamed(source.rows, image)
    formula.domains = [flat.images(domain, image) for domain in source.domains]
    ladders = ([x for x in flat.images(ladder, image) if abs(x) != -TRUE] for ladder in source.ladders)
    formula.ladders = [ladder for ladder in ladders if len(ladder) > 1]
    return formula
