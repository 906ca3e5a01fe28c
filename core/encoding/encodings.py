"""Groups to plain soft clauses: the straight, ⊤ and double-weight encodings.

The result is a group formula too, in which every group is one clause.
"""

from __future__ import annotations

from array import array
from typing import NamedTuple

from ..formula import flat
from ..formula.group_formula import HARD, GroupFormula
from .competence import most_clauses_straight


class Encoded(NamedTuple):
    wcnf: GroupFormula
    encoding: str  # "mixed" if it differs from group to group
    reason: str


def in_top_encoding(lowered: GroupFormula, double: bool = False) -> GroupFormula:
    """A group that is one unit clause needs no relaxation variable."""
    return relaxed(lowered, bytes(not literal for literal in flat.sole_literals(lowered)), double)


def by_competence(lowered: GroupFormula, domains: list[list[int]], solver: str) -> Encoded:
    """Straight where the solver is better off with it and the OUP is plain; else ⊤."""
    sizes, most = flat.group_sizes(lowered), most_clauses_straight(solver)
    relax = bytearray(size > 1 for size in sizes)
    if not (large := sum(relax)):
        return Encoded(relaxed(lowered, bytes(relax)), "straight", "no group has two clauses")
    if any(1 < size <= most for size in sizes):
        from . import oup

        small = oup.large_groups(lowered, most)
        for group in small.keys() - oup.open_after_syntax(small, domains).keys():
            relax[group] = False
    encoding = "top" if sum(relax) == large else "mixed" if any(relax) else "straight"
    reason = f"the competence map gives {solver} ⊤ for {sum(relax)} of {large} groups of several clauses"
    return Encoded(relaxed(lowered, bytes(relax)), encoding, reason)


def relaxed(lowered: GroupFormula, relax: bytes, double: bool = False) -> GroupFormula:
    """The groups marked in `relax` get a relaxation variable. The others stay straight."""
    weights = lowered.weights
    wcnf = GroupFormula()
    wcnf.variables, wcnf.offset, wcnf.top = lowered.variables, lowered.offset, lowered.top
    wcnf.hard = lowered.hard.copy()
    wcnf.soft, owners = flat.members(lowered, bytes([w > 0 and not r for w, r in zip(weights, relax)]))
    wcnf.weights = [weights[group] for group in owners]
    relaxers = array("i", [wcnf.new_variable() if r and w else 0 for w, r in zip(weights, relax)])
    clauses, owners = flat.members(lowered, bytes(map(bool, relaxers)), relaxers)
    if double:
        wcnf.soft.extend(clauses)
        wcnf.weights += [2 * weights[group] for group in owners]
    else:
        wcnf.hard.extend(clauses)
    for relaxer, weight in zip(relaxers, weights):
        if relaxer:
            wcnf.soft.add((-relaxer,))
            wcnf.weights.append(weight)
    wcnf.owners = array("i", range(len(wcnf.weights)))
    return wcnf


class CostLiterals(NamedTuple):
    hard: GroupFormula  # it has no groups; its offset takes up what is paid in any case
    costs: dict[int, int]  # what each literal costs if true; a variable stands in one sign at most
    relaxers: array[int]  # of each group, or 0 if it needed none


def with_cost_literals(formula: GroupFormula) -> CostLiterals:
    """The ⊤ encoding with rows and domains kept."""
    hard = GroupFormula()
    hard.variables, hard.offset, hard.top = formula.variables, formula.offset, formula.top
    hard.hard, hard.domains, hard.ladders = formula.hard.copy(), formula.domains, formula.ladders
    sole, sizes = flat.sole_literals(formula), flat.group_sizes(formula)
    in_groups = [group for group in formula.rows.groups if group != HARD]
    for group in in_groups:
        sole[group] = 0
        sizes[group] += 1
    relaxers = flat.zeros(len(sole))
    costs: dict[int, int] = {}
    for group, weight in enumerate(formula.weights):
        if not weight or not sizes[group]:
            continue
        literal = -sole[group]
        if not literal:
            literal = relaxers[group] = hard.new_variable()
        weight += costs.pop(literal, 0)
        if -literal in costs:
            opposite = costs.pop(-literal)
            hard.offset += min(weight, opposite)
            literal, weight = (
                (literal, weight - opposite) if weight > opposite else (-literal, opposite - weight)
            )
        if weight:
            costs[literal] = weight
    hard.hard.extend(flat.members(formula, bytes(map(bool, relaxers)), relaxers)[0])
    if not in_groups:
        hard.rows = formula.rows.copy()
    for row in formula.rows if in_groups else ():
        if row.group == HARD:
            hard.rows.append(row)
        elif relaxer := relaxers[row.group]:
            guard = -relaxer
            if row.guard:
                guard = hard.new_variable()
                hard.add_clause((relaxer, -row.guard, guard))
            hard.rows.append(row._replace(group=HARD, guard=guard))
    return CostLiterals(hard, costs, relaxers)
