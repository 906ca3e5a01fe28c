"""The one unsat property: no optimal model falsifies two clauses of one group.

The check is a ladder. Its first three rungs show the cheap form, that *no* model of the hard clauses
does, group by group. The last decides the property itself, which is as hard as solving.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations
from math import inf
from typing import NamedTuple

from ..formula import flat
from ..formula.group_formula import GroupFormula
from ..oracles.oracle import Oracle
from ..runtime.deadline import checkpoint
from ..runtime.options import Options
from ..runtime.switches import Switches
from ..search import Search
from .lowering import lower, totalizer

Group = list[list[int]]
_MOST_COMPARED_IN_PAIRS = 40
_CONFLICTS_PER_GROUP = 2000
_WORK = 2_000_000  # for each rung that searches, unless the check is exact


class Verdict(NamedTuple):
    oup: str  # "holds", "fails" or "unknown"
    reason: str
    witness: bytes | None = None  # for "fails": an optimal model
    group: int | None = None  # a group that the witness breaks twice, or that was left open

    @property
    def encoding(self) -> str:
        """The simplest that is sound."""
        return "straight" if self.oup == "holds" else "top"


def of_formula(formula: GroupFormula, switches: Switches, exact: bool = False) -> Verdict:
    return check(without_repeats(lower(formula, switches)), formula.domains, exact)


def without_repeats(lowered: GroupFormula) -> GroupFormula:
    """A clause that stands twice in a group would break twice."""
    tidy = lowered.copy()
    tidy.soft, tidy.owners = flat.distinct(lowered.soft, lowered.owners)
    return tidy


def check(lowered: GroupFormula, domains: list[list[int]], exact: bool = False) -> Verdict:
    """`lowered` is in clauses alone and without repeats; `domains` are those of its source."""
    groups = large_groups(lowered)
    if not groups:
        return Verdict("holds", "no group has two clauses")
    groups = open_after_syntax(groups, domains)
    if not groups:
        return Verdict(
            "holds", "by their literals and domains, no two clauses of a group can be false together"
        )
    oracle = Oracle()
    oracle.load(lowered.hard, lowered.variables)
    for settles, reason in ((_by_propagation, "unit propagation"), (_by_sat, "a SAT solver")):
        groups = _left_open(groups, oracle, settles)
        if not groups:
            return Verdict("holds", f"{reason} shows that no model falsifies two clauses of a group")
    return _exactly(lowered, groups, None if exact else _WORK)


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
        len(part) <= _MOST_COMPARED_IN_PAIRS
        and all(any(b.get(key, x) != x for key, x in a.items()) for a, b in combinations(part, 2))
        for part in alike.values()
    )


def _left_open(
    groups: dict[int, Group], oracle: Oracle, settles: Callable[[Oracle, Group], bool]
) -> dict[int, Group]:
    """Groups that are settled earn more work, so that a long run of easy ones is never cut short."""
    left, end = {}, oracle.work + _WORK
    for number, group in groups.items():
        checkpoint()
        start = oracle.work
        if start < end and settles(oracle, group):
            end += min(oracle.work - start, 100 * len(group))
        else:
            left[number] = group
    return left


def _by_propagation(oracle: Oracle, group: Group) -> bool:
    """Falsifying any one clause satisfies all the later ones."""
    for at, clause in enumerate(group[:-1]):
        checkpoint()
        implied = oracle.implied([-literal for literal in clause])
        if implied is not None and any(map(set(implied).isdisjoint, group[at + 1 :])):
            return False
    return True


def _by_sat(oracle: Oracle, group: Group) -> bool:
    return oracle.solve([_twice_broken(oracle, group)], _CONFLICTS_PER_GROUP) is False


def _twice_broken(sink: Oracle | GroupFormula, group: Iterable[list[int]]) -> int:
    """A literal that can be true just when two of the clauses are false."""
    falsified = []
    for clause in group:
        falsified.append(sink.new_variable())
        for literal in clause:
            sink.add_clause((-falsified[-1], -literal))
    return -totalizer.counter([-literal for literal in falsified]).at_least(sink, len(falsified) - 1)


def _exactly(lowered: GroupFormula, groups: dict[int, Group], work: int | None) -> Verdict:
    from ..engines.catalogue import run

    undecided = Verdict("unknown", "only an exact check can tell", group=next(iter(groups)))
    options = Options(solver="oll", encoding="top")
    plain = Search(lowered, options)
    run(plain, work)
    if not plain.is_solved:
        return undecided
    if plain.best is None:
        return Verdict("holds", "there is no model")
    twice = lowered.copy()
    twice.top = plain.upper + 1
    breaks = {number: _twice_broken(twice, group) for number, group in groups.items()}
    twice.add_clause(breaks.values())
    search = Search(twice, options)
    search.lower = plain.upper
    run(search, work)
    if search.best is not None:
        group = next(number for number, literal in breaks.items() if not search.best[-literal])
        witness = search.best[: lowered.variables + 1]
        return Verdict("fails", "an optimal model falsifies two clauses of a group", witness, group)
    if search.is_solved:
        return Verdict(
            "holds", "every model that falsifies two clauses of a group costs more than the optimum"
        )
    return undecided
