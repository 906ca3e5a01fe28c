"""A cost as groups of the formula."""

from __future__ import annotations

from typing import Any

from ...core.formula.group_formula import Charge
from ..data.records import Number
from .compiler import Compiler
from .meaning.linear import collected
from .meaning.nodes import Condition


def groups_for(
    compiler: Compiler, amount: list[tuple[Any, int]], name: str
) -> tuple[list[tuple[int, Number]], Number]:
    """Groups with prices, and a constant, that together cost the amount."""
    terms, constant = collected(amount)
    gains, shift = compiler.reduced(tuple([(node, -c) for node, c in terms]), is_cost=True)
    formula, prices, constant = compiler.formula, [], constant - shift
    for node, gain in gains:
        if isinstance(node, Condition):
            prices.append((formula.new_group(0, name), abs(gain)))
            compiler.require(node, gain > 0, prices[-1][0])
            constant -= max(gain, 0)
            continue
        value = compiler.exact(node)
        constant -= gain * (node.high if gain > 0 else node.low)
        for step, literal in value.literals:
            prices.append((formula.new_group(0, name), abs(gain) * step))
            formula.add_clause((literal if gain > 0 else -literal,), prices[-1][0])
        for _, number in value.integers:
            prices.append((formula.new_group(0, name), abs(gain)))
            formula.charges[prices[-1][0]] = Charge(number, -1 if gain > 0 else 1)
    return prices, constant
