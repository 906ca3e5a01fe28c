"""OLL that is kept between runs, on a formula that only grows.

The oracle keeps its learnt clauses throughout. The cores that were found without assumptions are kept
until a weight changes, and every question starts from them.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...formula.group_formula import GroupFormula, is_boolean
from ...oracles.integer_oracle import IntegerOracle
from ...oracles.lowering_oracle import LoweringOracle
from ...runtime.errors import KernelError
from ...search import Search
from .counts import Totalizers
from .oll import Oll
from .on_kernel import integer_oll


def is_for_clauses(search: Search, formula: GroupFormula) -> bool:
    is_light = not formula.rows.are_heavier_than(search.parameters.lightest_kept_row)
    return is_boolean(formula) and (is_light or search.options.solver != "auto")


def growing_oracle(search: Search, formula: GroupFormula | None = None) -> IntegerOracle | LoweringOracle:
    kind = LoweringOracle if is_for_clauses(search, formula := formula or search.formula) else IntegerOracle
    return kind(formula, search.switches, search.stats, search.tick)


def first_oll(search: Search, oracle: IntegerOracle | LoweringOracle) -> Oll:
    if isinstance(oracle, IntegerOracle):
        return integer_oll(search, oracle)
    return Oll(search, Totalizers(oracle), oracle.costs(), oracle.formula.offset)


class Warm:
    def __init__(self, search: Search, formula: GroupFormula) -> None:
        self._formula, self._oracle = formula, growing_oracle(search, formula)
        self._can_solve = is_boolean(formula) or search.switches.oracle in ("auto", "kernel")
        self._base: tuple[list[int], int, Oll] | None = None  # for these weights and this offset
        self._question: tuple[list[int], object, Oll] | None = None  # the last one, and its state
        self._excluded = 0

    def suits(self, search: Search, formula: GroupFormula) -> bool:
        is_lowering = isinstance(self._oracle, LoweringOracle)
        return formula is self._formula and is_lowering == is_for_clauses(search, formula)

    def solve(self, search: Search, assumptions: list[int], excluded: Sequence[list[int]]) -> None:
        """`excluded` are more clauses to keep. While it is the same list, and only grows, its cores stay too.

        It returns at once, from the first time that the kernel cannot take the formula.
        """
        try:
            if self._can_solve:
                oll = self._oll_for(search, assumptions, excluded)
                oll.search, search.solver, search.encoding = search, "oll", "top"
                oll.run()
        except KernelError:
            self._can_solve = False

    def _oll_for(self, search: Search, assumptions: list[int], excluded: Sequence[list[int]]) -> Oll:
        oracle, formula = self._oracle, self._formula
        oracle.stats, oracle.tick = search.stats, search.tick
        oracle.conflicts = 0  # many easy questions do not make a hard run
        oracle.load_all()
        if not self._base or self._base[:2] != (formula.weights, formula.offset):
            self._base, self._question = (formula.weights[:], formula.offset, first_oll(search, oracle)), None
            self._base[2].hardens = False
        if not assumptions and not excluded:
            return self._base[2]
        if not self._question or self._question[0] != assumptions or self._question[1] is not excluded:
            given = [oracle.new_variable(), *oracle.images(assumptions)]
            self._question, self._excluded = (assumptions, excluded, self._base[2].branch(search, given)), 0
        oll = self._question[2]
        for clause in excluded[self._excluded :]:
            oracle.add_clause([*oracle.images(clause), -oll.given[0]])
        self._excluded = len(excluded)
        return oll
