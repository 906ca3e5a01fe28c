"""`cumulative`: tasks that share a resource."""

from __future__ import annotations

from typing import Any

from ....core.constraints.cumulative import Cumulative as KeptCumulative
from ....core.formula.constraints import Constraint
from ..meaning.building import as_number, conjunction, negation, plus
from ..meaning.comparison import at_least, exceeds
from ..meaning.compounds import Encoder, Global, Signature, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import as_columns, bounds, in_whole_numbers
from ..meaning.selection import select
from ..meaning.values import Truth
from ..shapes import Resource
from .task_lists import encoded_tasks, overload, resource


class Cumulative(Global):
    __slots__ = ()
    signature = Signature(
        "cumulative",
        ("starts", "lengths", "needs", "capacity"),
        "At no time do the running tasks need more than the capacity.",
        "pairs",
        takes_amounts=True,
    )

    @classmethod
    def of(cls, starts: Any, lengths: Any, needs: Any, capacity: Any) -> Cumulative:
        return cls(*as_columns(starts, lengths, needs), as_number(capacity))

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

    def equivalent(self) -> Truth:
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

        return conjunction([at_least(capacity, 0), *(at_least(capacity, load(time)) for time in times)])

    def kept(self, encoder: Encoder) -> Constraint | None:
        starts, lengths, needs, capacity = self.parts
        if not starts or any(bounds(need)[0] < 0 for need in needs):
            return None
        *needs, capacity = in_whole_numbers([*needs, capacity])[1]
        return KeptCumulative(encoded_tasks(starts, lengths, needs, encoder), encoder.exact(capacity))

    def distance(self, translator: Translator) -> int:
        return overload(translator, *self.parts)

    def shape(self, rule: str, value_of: Evaluation) -> Resource:
        return resource(rule, value_of, self.parts[:3], self.parts[3])
