"""A formula that is one knapsack, by dynamic programming outwards from the greedy answer (Pisinger 1997)."""

from __future__ import annotations

from operator import itemgetter
from typing import NamedTuple

from ..encoding.encodings import with_cost_literals
from ..runtime.parameters import Parameters
from ..search import Search

_Changes = tuple[int, "_Changes"] | None  # the items that differ from the greedy answer
_State = tuple[int, int, _Changes]  # a load, minus its profit, and how they come about


class _Item(NamedTuple):
    profit: int
    weight: int
    literal: int  # true if it is packed


def solve(search: Search) -> None:
    """Returns if there are too many states."""
    hard, costs, _ = with_cost_literals(search.formula)
    row, truths = hard.rows[0], bytearray(hard.variables + 1)
    for literal in (*(-literal for literal in costs), *row.literals):
        truths[abs(literal)] = literal > 0
    items = [_Item(costs[x], weight, -x) for weight, x in zip(row.coefficients, row.literals) if x in costs]
    shift = 2 * max(row.coefficients).bit_length()  # tells any two ratios apart
    items.sort(key=lambda item: -((item.profit << shift) // item.weight))
    _Packing(search, items, sum(row.coefficients) - row.bound, truths, hard.offset).run()


class _Packing:
    def __init__(self, search: Search, items: list[_Item], room: int, truths: bytearray, offset: int) -> None:
        self.search, self.items, self.room, self.truths = search, items, room, truths
        self.empty_cost = offset + sum(item.profit for item in items)

    def run(self) -> None:
        items, load, profit, packed = self.items, 0, 0, 0
        while packed < len(items) and load + items[packed].weight <= self.room:
            load, profit, packed = load + items[packed].weight, profit + items[packed].profit, packed + 1
            self._toggle(self.truths, packed - 1)
        states: list[_State] = [(load, -profit, None)]
        first, last = packed, packed  # the items from first up to last are decided in each state
        while states := self._promising(states, first, last):
            if len(states) > Parameters.knapsack_states:
                return
            if last < len(items) and (not first or last - packed <= packed - first):
                at, sign, last = last, 1, last + 1
            else:
                at, sign, first = first - 1, -1, first - 1
            more, gain = sign * items[at].weight, sign * items[at].profit
            states = sorted(
                states + [(w + more, p - gain, (at, c)) for w, p, c in states], key=itemgetter(0, 1)
            )
            self.search.tick(len(states) // 2 + 5)
        self.search.exhausted()

    def _promising(self, states: list[_State], first: int, last: int) -> list[_State]:
        """Those that no lighter one matches, and that fractions of the next items could make the best."""
        search, room, kept, least = self.search, self.room, [], 1
        for state in states:
            if state[1] < least:
                kept.append(state)
                least = state[1]
        fitting = [state for state in kept if state[0] <= room]
        if fitting and self.empty_cost + fitting[-1][1] < search.upper:
            self._offer(fitting[-1][2])
        wanted = self.empty_cost - search.upper + 1
        gain, weight, _ = self.items[last] if last < len(self.items) else (0, 1, 0)
        promising = [s for s in fitting if (room - s[0]) * gain >= (wanted + s[1]) * weight]
        if first:
            gain, weight, _ = self.items[first - 1]
            promising += [s for s in kept[len(fitting) :] if (room - s[0]) * gain >= (wanted + s[1]) * weight]
        return promising

    def _offer(self, changes: _Changes) -> None:
        truths = self.truths[:]
        while changes:
            at, changes = changes
            self._toggle(truths, at)
        self.search.offer(bytes(truths))

    def _toggle(self, truths: bytearray, at: int) -> None:
        truths[abs(self.items[at].literal)] ^= 1
