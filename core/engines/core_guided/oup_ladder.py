"""The check of the one unsat property, as a ladder.

Its first three rungs show the cheap form, that *no* model of the hard clauses falsifies two clauses of a group.
The last decides the property itself, which is as hard as solving.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import inf

from ...encoding.encodings import in_top_encoding, with_cost_literals
from ...encoding.lowering import lower, totalizer
from ...encoding.oup import Group, Verdict, large_groups, open_after_syntax, without_repeats
from ...formula.group_formula import GroupFormula
from ...oracles.oracle import Oracle
from ...runtime.deadline import checkpoint
from ...runtime.options import Options
from ...runtime.parameters import Parameters
from ...runtime.switches import Switches
from ...search import Search, run
from .counts import Totalizers
from .oll import Oll


def of_formula(formula: GroupFormula, switches: Switches, exact: bool = False) -> Verdict:
    return check(without_repeats(lower(formula, switches)), formula.domains, exact)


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
    return _exactly(lowered, groups, inf if exact else Parameters.oup_work)


def _left_open(
    groups: dict[int, Group], oracle: Oracle, settles: Callable[[Oracle, Group], bool]
) -> dict[int, Group]:
    """Groups that are settled earn more work, so that a long run of easy ones is never cut short."""
    left, end = {}, oracle.work + Parameters.oup_work
    for number, group in groups.items():
        checkpoint()
        start = oracle.work
        if start < end and settles(oracle, group):
            end += min(oracle.work - start, Parameters.oup_work_earned * len(group))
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
    return oracle.solve([_twice_broken(oracle, group)], Parameters.oup_conflicts_per_group) is False


def _twice_broken(sink: Oracle | GroupFormula, group: Iterable[list[int]]) -> int:
    """A literal that can be true just when two of the clauses are false."""
    falsified = []
    for clause in group:
        falsified.append(sink.new_variable())
        for literal in clause:
            sink.add_clause((-falsified[-1], -literal))
    return -totalizer.counter([-literal for literal in falsified]).at_least(sink, len(falsified) - 1)


def _exactly(lowered: GroupFormula, groups: dict[int, Group], work: float) -> Verdict:
    undecided = Verdict("unknown", "only an exact check can tell", group=next(iter(groups)))
    options = Options(solver="oll", encoding="top")
    plain = Search(lowered, options)
    run(plain, _optimise, work)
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
    run(search, _optimise, work)
    if search.best is not None:
        group = next(number for number, literal in breaks.items() if not search.best[-literal])
        witness = search.best[: lowered.variables + 1]
        return Verdict("fails", "an optimal model falsifies two clauses of a group", witness, group)
    if search.is_solved:
        return Verdict(
            "holds", "every model that falsifies two clauses of a group costs more than the optimum"
        )
    return undecided


def _optimise(search: Search) -> None:
    """With ⊤, which needs no check of its own."""
    hard, costs, _ = with_cost_literals(in_top_encoding(search.formula))
    oracle = Oracle(search.switches.oracle, search.stats, search.tick)
    oracle.load(hard.hard, hard.variables)
    oracle.prefer([-literal for literal in costs])
    Oll(search, Totalizers(oracle), costs, hard.offset).run()
