"""Independent parts of a formula, as formulas of their own."""

from __future__ import annotations

from array import array
from collections import Counter
from typing import NamedTuple

from ..formula import flat, word_rows
from ..formula.group_formula import HARD, GroupFormula
from ..runtime.parameters import Parameters
from . import partition


class Part(NamedTuple):
    formula: GroupFormula
    variables: list[int]  # the whole formula's, in the part's order
    size: int  # in literals
    components: int


def parts_of(formula: GroupFormula) -> list[Part]:
    """Smallest first; none if the formula is all of a piece. It must be simplified."""
    of_variable, of_group, sizes = partition.components(formula)
    part_of, totals = [0] * len(sizes), [0]
    for component in sorted(range(len(sizes)), key=sizes.__getitem__):
        if totals[-1] and totals[-1] + sizes[component] > Parameters.parts_batch:
            totals.append(0)
        part_of[component] = len(totals) - 1
        totals[-1] += sizes[component]
    if len(totals) < 2:
        return []
    counts = Counter(part_of)
    parts = [Part(GroupFormula(), [], total, counts[number]) for number, total in enumerate(totals)]
    home, group_home = (array("i", map(part_of.__getitem__, labels)) for labels in (of_variable, of_group))
    image = partition.places(home, [part.variables for part in parts], 1)
    members: list[list[int]] = [[] for _ in parts]
    groups = partition.places(group_home, members, 0)
    for part, own in zip(parts, members):
        part.formula.weights = list(map(formula.weights.__getitem__, own))
    owners = array("i", map(groups.__getitem__, formula.owners))
    hard = partition.split(formula.hard, None, home, image, len(parts))
    for part, (clauses, _), soft in zip(
        parts, hard, partition.split(formula.soft, owners, home, image, len(parts))
    ):
        part.formula.variables, part.formula.hard = len(part.variables), clauses
        part.formula.soft, part.formula.owners = soft

    def owner(literals: list[int]) -> GroupFormula:
        return parts[home[abs(literals[0])]].formula

    moved = word_rows.renamed(formula.rows, image)
    for at, row in enumerate(moved):
        rows = owner([formula.rows.literals[moved.starts[at]]]).rows
        rows.append(row if row.group == HARD else row._replace(group=groups[row.group]))
    for domain in formula.domains:
        owner(domain).domains.append(flat.images(domain, image))
    for ladder in formula.ladders:
        owner(ladder).ladders.append(flat.images(ladder, image))
    return parts
