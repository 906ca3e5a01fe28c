"""`no_overlap` and `cumulative`, over half-open intervals."""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import Any

from ..meaning.comparison import at_least, exceeds
from ..meaning.linear import bounds, in_whole_numbers, plus
from ..meaning.logic import conjunction, disjunction, negation
from ..meaning.nodes import Evaluation, Global, Truth
from ..meaning.selection import select


class NoOverlap(Global):
    """(starts, lengths)"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        tasks = zip(*map(value_of, self.parts))
        spans = sorted((start, start + length) for start, length in tasks if length > 0)
        return all(first[1] <= second[0] for first, second in pairwise(spans))

    def violation(self) -> Truth:
        tasks = [(start, plus(start, length), at_least(0, length)) for start, length in zip(*self.parts)]
        apart = conjunction(
            disjunction((a_is_empty, b_is_empty, at_least(b_start, a_end), at_least(a_start, b_end)))
            for (a_start, a_end, a_is_empty), (b_start, b_end, b_is_empty) in combinations(tasks, 2)
        )
        return negation(apart)


class Cumulative(Global):
    """(starts, lengths, needs, capacity)"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        starts, lengths, needs, capacity = map(value_of, self.parts)
        changes: dict[Any, Any] = {}
        for start, length, need in zip(starts, lengths, needs):
            if length > 0:
                changes[start] = changes.get(start, 0) + need
                changes[start + length] = changes.get(start + length, 0) - need
        load = peak = 0
        for time in sorted(changes):
            load += changes[time]
            peak = max(peak, load)
        return bool(peak <= capacity)

    def decomposition(self, truth: bool) -> Truth:
        starts, lengths, needs, capacity = self.parts
        _, scaled = in_whole_numbers([*starts, *map(plus, starts, lengths)])
        starts, ends = scaled[: len(starts)], scaled[len(starts) :]
        # The load rises only where a task starts, or where one with a negative need ends.
        times = starts + [end for end, need in zip(ends, needs) if bounds(need)[0] < 0]

        def load(time: Any) -> Any:
            running = (
                conjunction((at_least(time, start), exceeds(end, time))) for start, end in zip(starts, ends)
            )
            return plus(
                *(select([(runs, plus(need)), (negation(runs), 0)]) for runs, need in zip(running, needs))
            )

        fits = conjunction([at_least(capacity, 0), *(at_least(capacity, load(time)) for time in times)])
        return fits if truth else negation(fits)
