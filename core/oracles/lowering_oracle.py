"""An oracle on the clauses of a formula of Booleans. The formula may grow, and only what is new is lowered."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Sized

from ..encoding.lowering import lower
from ..formula import flat
from ..formula.clauses import Clauses
from ..formula.flat_rows import Rows
from ..formula.group_formula import GroupFormula
from ..presolve.simplify import renamed
from ..runtime.switches import Switches
from .oracle import Oracle


class LoweringOracle(Oracle):
    def __init__(
        self, formula: GroupFormula, switches: Switches, stats: Counter[str], tick: Callable[[int], None]
    ) -> None:
        super().__init__(switches.oracle, stats, tick)
        self.formula, self._switches = formula, switches
        self._seen = GroupFormula()  # a copy, as far as the oracle has it
        self._image = array("i", [0])
        self._breaks: list[int] = []  # of each group, a literal that is true if it does

    def load_all(self) -> None:
        """What the formula has gained since the last call."""
        if _sizes(self.formula) == _sizes(self._seen):
            return
        added = _added(self.formula, self._seen)
        self._image.extend(self.new_variable() for _ in range(len(self._image), added.variables + 1))
        lowered = lower(renamed(added, self._image, self.variables), self._switches)
        sole, relaxers = flat.sole_literals(lowered), flat.zeros(len(lowered.weights))
        for group in range(len(self._breaks), len(sole)):
            relaxers[group] = 0 if sole[group] else lowered.new_variable()
            self._breaks.append(-sole[group] or relaxers[group])
        self.load(lowered.hard, lowered.variables)
        self.load(flat.members(lowered, bytes(map(bool, relaxers)), relaxers)[0], lowered.variables)
        self._seen = self.formula.copy()

    def costs(self) -> dict[int, int]:
        """The weights of literals, beside the formula's offset."""
        costs: dict[int, int] = {}
        for literal, weight in zip(self._breaks, self.formula.weights):
            if weight:
                costs[literal] = costs.get(literal, 0) + weight
        return costs

    def images(self, literals: list[int]) -> list[int]:
        return flat.images(literals, self._image)

    def solution(self) -> bytes:
        return flat.pulled_back(self.model(), self._image)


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
