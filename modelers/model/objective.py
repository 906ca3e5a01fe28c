"""Decimal weights and priorities as one whole-number cost. The rules' bounds settle it, so it needs no formula."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..data.records import Number
from ..decimals import decimal
from ..problem import Cost


class Level(NamedTuple):
    least: Number  # that this priority can cost
    scale: int  # It makes all the level's costs whole.
    worth: int  # of one scaled unit: more than the cost of all the lower levels can vary by


class Objective:
    def __init__(self, priorities: Iterable[int], spans: Mapping[int, Sequence[Any]]) -> None:
        """A span has a level's scale, and its least and greatest cost."""
        self.levels: dict[int, Level] = {}
        self.least = self.most = 0
        worth = 1
        for priority in sorted({*priorities, *spans}) or [0]:
            scale, least, most = spans.get(priority, (1, 0, 0))
            self.levels[priority] = Level(least, scale, worth)
            self.least += int(least * scale) * worth
            self.most += int(most * scale) * worth
            worth *= 1 + int((most - least) * scale)
        self.units = {priority: level.scale * level.worth for priority, level in self.levels.items()}

    def formula_cost(self, costs: Mapping[int, Number]) -> int:
        return sum(int(cost * self.units[priority]) for priority, cost in costs.items())

    def source_cost(self, cost: int) -> Cost:
        rest, costs = cost - self.least, []
        for level in reversed(self.levels.values()):
            units, rest = divmod(rest, level.worth)
            costs.append(decimal(level.least + Fraction(units, level.scale)))
        return costs if len(costs) > 1 else costs[0]

    def scale_note(self) -> str | None:
        if len(self.levels) == 1:
            (unit,) = self.units.values()
            return f"divide by the scale {unit}" if unit > 1 else None
        parts = [f"{unit} * priority {priority}" for priority, unit in reversed(self.units.items())]
        return f"read it by the scale {' + '.join(parts)}"
