"""OLL that is kept between runs, on a formula that only grows.

The oracle keeps its learnt clauses throughout. The cores that were found without assumptions are kept
until a weight changes, and every question starts from them.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence, Sized

from ...encoding.lowering import lower
from ...formula import flat
from ...formula.clauses import Clauses
from ...formula.flat_rows import Rows
from ...formula.group_formula import GroupFormula
from ...oracles.oracle import Oracle
from ...presolve.simplify import renamed
from ...runtime.switches import Switches
from ...search import Search
from .oll import Oll


class Warm:
    def __init__(self, formula: GroupFormula, switches: Switches) -> None:
        self.formula, self.switches = formula, switches
        self.oracle = Oracle(switches.oracle)
        self._seen = GroupFormula()  # a copy, as far as the oracle has it
        self._image = array("i", [0])
        self._cost_literals: list[int] = []  # of each group
        self._base: Oll | None = None
        self._question: tuple[list[int], object, Oll] | None = None  # the last one, and its state
        self._excluded = 0

    def solve(self, search: Search, assumptions: list[int], excluded: Sequence[list[int]]) -> None:
        """`excluded` are more clauses to keep. While it is the same list, and only grows, its cores stay too."""
        self.oracle.stats, self.oracle.tick = search.stats, search.tick
        self.oracle.conflicts = 0  # many easy questions do not make a hard run
        self._catch_up(search)
        assert self._base
        oll = self._base
        if assumptions or excluded:
            if not self._question or self._question[0] != assumptions or self._question[1] is not excluded:
                given = [self.oracle.new_variable(), *flat.images(assumptions, self._image)]
                self._question, self._excluded = (assumptions, excluded, oll.branch(search, given)), 0
            oll = self._question[2]
            for clause in excluded[self._excluded :]:
                self.oracle.add_clause([*flat.images(clause, self._image), -oll.given[0]])
            self._excluded = len(excluded)
        oll.search, search.solver, search.encoding = search, "oll", "top"
        oll.run()

    def _catch_up(self, search: Search) -> None:
        formula, seen = self.formula, self._seen
        if _sizes(formula) != _sizes(seen):
            self._load(_added(formula, seen))
        if self._base is None or (formula.weights, formula.offset) != (seen.weights, seen.offset):
            costs: dict[int, int] = {}
            for literal, weight in zip(self._cost_literals, formula.weights):
                if weight:
                    costs[literal] = costs.get(literal, 0) + weight
            self._base, self._question = Oll(search, self.oracle, costs, formula.offset), None
            self._base.keeps_oracle_general = True
            self._base.lift = lambda model: flat.pulled_back(model, self._image)
        elif _sizes(formula) == _sizes(seen):
            return
        self._seen = formula.copy()

    def _load(self, added: GroupFormula) -> None:
        oracle, known = self.oracle, len(self._cost_literals)
        self._image.extend(oracle.new_variable() for _ in range(len(self._image), added.variables + 1))
        lowered = lower(renamed(added, self._image, oracle.variables), self.switches)
        sole, relaxers = flat.sole_literals(lowered), flat.zeros(len(lowered.weights))
        for group in range(known, len(sole)):
            relaxers[group] = 0 if sole[group] else lowered.new_variable()
            self._cost_literals.append(-sole[group] or relaxers[group])
        oracle.load(lowered.hard, lowered.variables)
        oracle.load(flat.members(lowered, bytes(map(bool, relaxers)), relaxers)[0], lowered.variables)


def _sizes(formula: GroupFormula) -> tuple[int, ...]:
    parts: tuple[Sized, ...] = (
        formula.hard,
        formula.soft,
        formula.weights,
        formula.rows,
        formula.domains,
        formula.ladders,
    )
    return formula.variables, *(len(part) for part in parts)


def _added(formula: GroupFormula, seen: GroupFormula) -> GroupFormula:
    added = GroupFormula()
    added.variables, added.weights = formula.variables, formula.weights
    added.hard = Clauses(formula.hard.literals[len(seen.hard.literals) :], len(formula.hard) - len(seen.hard))
    added.soft = Clauses(formula.soft.literals[len(seen.soft.literals) :], len(formula.soft) - len(seen.soft))
    added.owners, added.rows = formula.owners[len(seen.soft) :], Rows(formula.rows.since(len(seen.rows)))
    added.domains, added.ladders = formula.domains[len(seen.domains) :], formula.ladders
    return added
