"""The invariants that depend on one variable alone, and their values for each of its values."""

from __future__ import annotations

from collections.abc import Sequence

from ...formula import invariants as kinds
from ...formula.invariants import Invariants

Row = list[int]
CONSTANT = -1  # in place of a variable
_TABULATED = (kinds.IS, kinds.SUM, kinds.WITHIN, kinds.LOOKUP)


class Unary:
    def __init__(self, source: Invariants) -> None:
        self._source = source
        self._found: dict[int, int | None] = {}
        self._rows: dict[tuple[int, Sequence[int]], Row] = {}

    def variable_of(self, node: int) -> int | None:
        """None if it depends on several, or is of a kind that is not tabulated."""
        if node < len(self._source.domains):
            return node
        if node not in self._found:
            found: set[int | None] = {None}
            if self._source.kinds[node] in _TABULATED:
                found = set(map(self.variable_of, self._source.inputs_of(node))) - {CONSTANT}
            self._found[node] = None if len(found) > 1 else found.pop() if found else CONSTANT
        return self._found[node]

    def depends_only_on(self, node: int, variable: int) -> bool:
        return self.variable_of(node) in (variable, CONSTANT)

    def row(self, node: int, values: Sequence[int]) -> Row:
        """The values are a tuple or a range. One that is outside the variable's range counts as the nearest in it."""
        if (node, values) not in self._rows:
            self._rows[node, values] = self._new_row(node, values)
        return self._rows[node, values]

    def totals(self, terms: Sequence[tuple[int, int]], values: Sequence[int]) -> Row:
        source, totals = self._source, [0] * len(values)
        for node, factor in terms:
            if source.kinds[node] != kinds.IS:
                totals = [total + factor * x for total, x in zip(totals, self.row(node, values))]
            elif source.lows[node] in values:
                totals[values.index(source.lows[node])] += factor
        return totals

    def _new_row(self, node: int, values: Sequence[int]) -> Row:
        source = self._source
        kind, low, high = source.kinds[node], source.lows[node], source.highs[node]
        if kind == kinds.VARIABLE:
            least, most = source.ranges[node]
            return [min(max(value, least), most) for value in values]
        if kind == kinds.IS:
            return [value == low for value in values]
        totals = self.totals(source.terms_of(node), values)
        if kind == kinds.WITHIN:
            return [low <= total <= high for total in totals]
        return [total + low if kind == kinds.SUM else source.tables[total + low] for total in totals]
