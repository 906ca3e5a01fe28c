"""The sum of constants over the legs of one sequence."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from ....core.formula.routes import LegPrices
from ....core.runtime.deadline import watched
from ..meaning.building import combination, conjunction
from ..meaning.compounds import Compound, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.values import Truth
from .family import Family


class LegTable:
    """Whole numbers, by tail and then head. Many sums share one, so it is compared by its identity."""

    def __init__(self, entries: array[int], size: int) -> None:
        self.entries, self.size = entries, size
        rows = [entries[at * size : (at + 1) * size] for at in range(size)]
        self.low, self.high = sum(min(0, min(row)) for row in rows), sum(max(0, max(row)) for row in rows)


def shared_table(family: Family, entries: array[int]) -> LegTable:
    found = next((table for table in family.tables if table.entries == entries), None)
    if found is None:
        family.tables.append(found := LegTable(entries, len(family.items)))
    return found


def leg_conditions(family: Family, sequence: int, has_ends: bool) -> Iterator[tuple[int, int, Truth]]:
    """Each leg that the sequence can have, with when it has it."""
    start, end = family.start(sequence), family.start(sequence + 1)
    nodes = [family.nodes[item] for item in family.items if item in family.allowed[sequence]]
    for tail in nodes:
        is_held = family.nobody == 1 or family.holds(sequence, tail)
        for head in watched(head for head in nodes if head != tail):
            yield tail, head, conjunction((is_held, family.arc(tail, head)))
        if has_ends:
            yield start, tail, family.arc(start, tail)
            yield tail, end, family.arc(tail, end)


class LegSum(Compound):
    """(the successor of its start, family, sequence, table, the first legs' numbers, the last legs')"""

    __slots__ = ()

    def __init__(self, *parts: Any) -> None:
        super().__init__(*parts)
        _, _, _, table, firsts, lasts = parts
        self.low = table.low + min([0, *firsts]) + min([0, *lasts])
        self.high = table.high + max([0, *firsts]) + max([0, *lasts])

    @classmethod
    def of(
        cls, family: Family, sequence: int, table: LegTable, firsts: Sequence[int], lasts: Sequence[int]
    ) -> LegSum:
        head = family.successors[family.start(sequence)]
        return cls(head, family, sequence, table, tuple(firsts), tuple(lasts))

    def _entry(self, tail: int, head: int) -> Any:
        _, _, _, table, firsts, lasts = self.parts
        size = table.size
        return (
            firsts[head]
            if tail >= size
            else lasts[tail]
            if head >= size
            else table.entries[tail * size + head]
        )

    def evaluate(self, value_of: Evaluation) -> Any:
        _, family, sequence, table, _, _ = self.parts
        order = family.order(sequence, value_of)
        return sum(self._entry(*leg) for leg in pairwise([table.size, *order, table.size])) if order else 0

    def expansion(self) -> Any:
        legs = leg_conditions(self.parts[1], self.parts[2], has_ends=True)
        return combination([(is_taken, self._entry(tail, head)) for tail, head, is_taken in legs])

    def invariant(self, translator: Translator) -> int:
        head, _, _, table, firsts, lasts = self.parts
        prices = LegPrices(table.entries, firsts, lasts)
        return translator.invariants.add_legs(translator.node(head), prices, self.magnitude)
