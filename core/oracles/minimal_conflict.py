"""Minimal sets of assumptions that cannot hold together."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from ..encoding.integers.booleans import InBooleans
from ..encoding.integers.lowered_size import lowers_badly, needs_kernel
from ..encoding.lowering import lower
from ..formula.group_formula import GroupFormula, is_boolean
from ..runtime.errors import KernelError
from ..runtime.switches import Switches
from .integer_oracle import IntegerOracle
from .oracle import Oracle


def minimal_conflict(formula: GroupFormula, selectors: Sequence[int], switches: Switches) -> list[int] | None:
    """Of the selectors, under the hard constraints; None if all can hold. Early ones tend to stay."""
    if not is_boolean(formula):
        if switches.oracle == "kernel" or (
            switches.oracle == "auto" and (needs_kernel(formula) or lowers_badly(formula))
        ):
            with suppress(KernelError):
                (kernel := IntegerOracle(formula, switches)).load_all()
                return _shrunk(kernel, selectors)
        formula = InBooleans(formula, switches).formula
    lowered, oracle = lower(formula, switches), Oracle(switches.oracle)
    oracle.load(lowered.hard, lowered.variables)
    return _shrunk(oracle, selectors)


def _shrunk(oracle: Oracle, selectors: Sequence[int]) -> list[int] | None:
    def fails(assumed: list[int]) -> set[int] | None:
        return None if oracle.solve(assumed) else set(oracle.core())

    if (core := fails(list(selectors))) is None:
        return None
    needed: list[int] = []
    untried = [selector for selector in selectors if selector in core]
    while untried:
        selector = untried.pop()
        if (core := fails(untried)) is None:
            needed.append(selector)
            oracle.add_clause([selector])
        else:
            untried = [other for other in untried if other in core]
    return needed[::-1]
