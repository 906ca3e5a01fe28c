"""Questions about a formula's hard constraints alone, on its own literals."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from ..encoding.integers.booleans import InBooleans
from ..encoding.integers.lowered_size import lowers_badly, needs_kernel
from ..encoding.lowering import lower
from ..formula.clauses import is_true
from ..formula.group_formula import GroupFormula, is_boolean
from ..runtime.errors import KernelError
from ..runtime.parameters import Parameters
from ..runtime.switches import Switches
from .integer_oracle import IntegerOracle
from .oracle import Oracle

T = TypeVar("T")


class HardPart:
    """The oracle stays loaded from one question to the next."""

    def __init__(self, formula: GroupFormula, switches: Switches, asks_often: bool = False) -> None:
        """Where many easy questions are asked, lowering would take longer than all of them."""
        self._formula, self._switches = formula, switches
        self._oracle: Oracle | None = None
        has_heavy_rows = formula.rows.are_heavier_than(Parameters.lightest_kept_row)
        has_wide_integers = not is_boolean(formula) and (needs_kernel(formula) or lowers_badly(formula))
        is_ours = switches.oracle == "auto" and (has_heavy_rows or has_wide_integers or asks_often)
        self._suits_kernel = is_ours or (switches.oracle == "kernel" and not is_boolean(formula))

    def ask(self, question: Callable[[Oracle], T]) -> T:
        try:
            self._oracle = self._oracle or self._loaded()
            return question(self._oracle)
        except KernelError:
            if not self._suits_kernel:
                raise
            self._oracle, self._suits_kernel = None, False
        return self.ask(question)

    def reachable(self, literals: Collection[int], assumed: Sequence[int]) -> set[int] | None:
        """Those that some solution makes true. None if there is no solution."""
        return self.ask(lambda oracle: _reachable(oracle, literals, assumed))

    def _loaded(self) -> Oracle:
        formula, switches = self._formula, self._switches
        if self._suits_kernel:
            (kernel := IntegerOracle(formula, switches)).load_all()
            return kernel
        lowered = lower(formula if is_boolean(formula) else InBooleans(formula, switches).formula, switches)
        (oracle := Oracle(switches.oracle)).load(lowered.hard, lowered.variables)
        return oracle


def _reachable(oracle: Oracle, literals: Collection[int], assumed: Sequence[int]) -> set[int] | None:
    """Each solution is steered towards the literals that none has had yet, so that a few solutions settle most."""
    if not oracle.solve(assumed):
        return None
    found, doubtful = set[int](), list(dict.fromkeys(literals))
    while True:
        model = oracle.model()
        found.update(reached := [literal for literal in doubtful if is_true(model, literal)])
        doubtful = [literal for literal in doubtful if literal not in found]
        oracle.prefer([*(-literal for literal in reached), *doubtful])
        while doubtful and not oracle.solve([*assumed, doubtful[-1]]):
            doubtful.pop()
        if not doubtful:
            return found
