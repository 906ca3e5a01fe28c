"""Decimal weights and priorities as the formula's one whole-number cost."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import lcm

from ...core.formula.group_formula import GroupFormula, most_times_paid
from ..data.records import Number
from ..decimals import decimal
from ..problem import Cost


class Level:
    """What one priority costs: a constant, and a price for each broken group."""

    def __init__(self) -> None:
        self.constant: Number = 0
        self.prices: list[tuple[int, Number]] = []
        self.scale = 1  # makes all its numbers whole
        self.worth = 1  # of one scaled unit: more than all the lower levels can cost


class Objective:
    def __init__(self, priorities: Iterable[int]) -> None:
        self.levels = {priority: Level() for priority in sorted(priorities) or [0]}
        self._offset = 0

    def apply_to(self, formula: GroupFormula) -> None:
        formula.weights, worth, self._offset = [0] * len(formula.weights), 1, 0
        for level in self.levels.values():
            level.scale = lcm(level.constant.denominator, *(price.denominator for _, price in level.prices))
            level.worth = worth
            for group, price in level.prices:
                formula.weights[group] = int(price * level.scale) * worth
            self._offset += int(level.constant * level.scale) * worth
            worth *= 1 + int(
                sum(price * most_times_paid(formula, g) for g, price in level.prices) * level.scale
            )
        formula.offset = self._offset

    def formula_cost(self, costs: Mapping[int, Number]) -> int:
        return sum(int(costs.get(p, 0) * level.scale) * level.worth for p, level in self.levels.items())

    def source_cost(self, cost: int) -> Cost:
        rest, costs = cost - self._offset, []
        for level in reversed(self.levels.values()):
            units, rest = divmod(rest, level.worth)
            costs.append(decimal(level.constant + Fraction(units, level.scale)))
        return costs if len(costs) > 1 else costs[0]

    def scale_note(self) -> str | None:
        if len(self.levels) == 1:
            (level,) = self.levels.values()
            return f"divide by the scale {level.scale}" if level.scale > 1 else None
        parts = [f"{level.worth * level.scale} * priority {p}" for p, level in reversed(self.levels.items())]
        return f"read it by the scale {' + '.join(parts)}"
