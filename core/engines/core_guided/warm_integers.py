"""OLL that is kept between runs, on a formula with integers that only grows. See warm.py."""

from __future__ import annotations

from collections.abc import Sequence

from ...formula import flat
from ...formula.group_formula import GroupFormula
from ...oracles.integer_oracle import IntegerOracle
from ...runtime.errors import KernelError
from ...runtime.switches import Switches
from ...search import Search
from .integer_oll import IntegerOll


class WarmIntegers:
    def __init__(self, formula: GroupFormula, switches: Switches) -> None:
        self.formula = formula
        self._oracle = IntegerOracle(formula, switches) if switches.oracle in ("auto", "kernel") else None
        self._base: tuple[list[int], int, IntegerOll] | None = None  # for these weights and this offset
        self._question: tuple[list[int], object, IntegerOll] | None = None  # the last one, and its state
        self._excluded = 0

    def solve(self, search: Search, assumptions: list[int], excluded: Sequence[list[int]]) -> None:
        """Returns at once, from the first time that the kernel cannot take the formula."""
        try:
            if self._oracle:
                self._solve(self._oracle, search, assumptions, excluded)
        except KernelError:
            self._oracle = None

    def _solve(
        self, oracle: IntegerOracle, search: Search, assumptions: list[int], excluded: Sequence[list[int]]
    ) -> None:
        oracle.stats, oracle.tick = search.stats, search.tick
        oracle.load_all()
        if not self._base or self._base[:2] != (self.formula.weights, self.formula.offset):
            self._base = (self.formula.weights[:], self.formula.offset, IntegerOll(search, oracle))
            self._question = None
        oll = self._base[2]
        if assumptions or excluded:
            if not self._question or self._question[0] != assumptions or self._question[1] is not excluded:
                given = [oracle.new_variable(), *flat.images(assumptions, oracle.image)]
                self._question, self._excluded = (assumptions, excluded, oll.branch(search, given)), 0
            oll = self._question[2]
            for clause in excluded[self._excluded :]:
                oracle.add_clause([*flat.images(clause, oracle.image), -oll.given[0]])
            self._excluded = len(excluded)
        oll.search, search.solver, search.encoding = search, "oll", "top"
        oll.run()
