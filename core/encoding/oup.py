"""The one unsat property: no optimal model falsifies two clauses of one group.

This is the part of the check that the clauses show by themselves. `oup_ladder.py` has the rungs that search.
"""

from __future__ import annotations

from itertools import combinations
from math import inf
from typing import NamedTuple

from ..formula import flat
from ..formula.group_formula import GroupFormula
from ..runtime.deadline import checkpoint
from ..runtime.parameters import Parameters

Group = list[list[int]]


class Verdict(NamedTuple):
    oup: str  # "holds", "fails" or "unknown"
    reason: str
    witness: bytes | None = None  # for "fails": an optimal model
    group: int | None = None  # a group that the witness breaks twice, or that was left open

    @property
    def encoding(self) -> str:
        """The simplest that is sound."""
        return "straight" if self.oup == "holds" else "top"


def without_repeats(lowered: GroupFormula) -> GroupFormula:
    """A clause that stands twice in a group would break twice."""
    tidy = lowered.copy()
    tidy.soft, tidy.owners = flat.distinct(lowered.soft, lowered.owners)
    return tidy


def large_groups(lowered: GroupFormula, most_clauses: float = inf) -> dict[int, Group]:
    groups: dict[int, Group] = {}
    clauses, owners = flat.members(
        lowered, bytes(1 < size <= most_clauses for size in flat.group_sizes(lowered))
    )
    for clause, group in zip(clauses, owners):
        groups.setdefault(group, []).append(clause)
    return groups


def open_after_syntax(groups: dict[int, Group], domains: list[list[int]]) -> dict[int, Group]:
    domain_of = {-literal: -number for number, domain in enumerate(domains, 1) for literal in domain}

    def settings(clause: list[int]) -> dict[int, int]:
        """What falsifying the clause sets: each domain to a value, each variable to a sign."""
        return {abs(x): x for x in clause} | {domain_of[x]: x for x in clause if x in domain_of}

    return {number: group for number, group in groups.items() if not _all_clash(list(map(settings, group)))}


def _all_clash(settings: list[dict[int, int]]) -> bool:
    """Split on whatever all of them set, which takes a table apart in linear time."""
    checkpoint()
    shared = sorted(set(settings[0]).intersection(*settings))
    alike: dict[tuple[int, ...], list[dict[int, int]]] = {}
    for setting in settings:
        alike.setdefault(tuple(map(setting.__getitem__, shared)), []).append(setting)
    return all(
        len(part) <= Parameters.oup_compared_in_pairs
        and all(any(b.get(key, x) != x for key, x in a.items()) for a, b in combinations(part, 2))
        for part in alike.values()
    )
