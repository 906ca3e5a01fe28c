"""`no_overlap`: tasks on one machine."""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import Any

from ....core.constraints.no_overlap import NoOverlap as KeptNoOverlap
from ....core.formula.constraints import Constraint
from ....core.runtime.errors import Error
from ..meaning.building import as_number, conjunction, disjunction, plus
from ..meaning.comparison import at_least
from ..meaning.compounds import Encoder, Global, Signature, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import as_columns
from ..meaning.values import Truth, as_sequence, is_constant, is_sequence
from ..shapes import Resource
from .task_lists import encoded_tasks, overload, resource


class NoOverlap(Global):
    __slots__ = ()
    signature = Signature(
        "no_overlap",
        ("starts", "lengths", "changes"),
        "No two tasks run at once. An empty one meets nothing. With `changes`, at least `changes[i][j]` lies "
        "between i and a later j.",
        "pairs",
        optional=1,
    )

    @classmethod
    def of(cls, starts: Any, lengths: Any, changes: Any = None) -> Global:
        columns = as_columns(starts, lengths)
        return (
            cls(*columns) if changes is None else WithChangeovers(*columns, _square(changes, len(columns[0])))
        )

    def evaluate(self, value_of: Evaluation) -> bool:
        tasks = zip(*map(value_of, self.parts))
        spans = sorted((start, start + length) for start, length in tasks if length > 0)
        return all(first[1] <= second[0] for first, second in pairwise(spans))

    def equivalent(self) -> Truth:
        tasks = [(start, plus(start, length), at_least(0, length)) for start, length in zip(*self.parts)]
        return conjunction(
            disjunction((a_is_empty, b_is_empty, at_least(b_start, a_end), at_least(a_start, b_end)))
            for (a_start, a_end, a_is_empty), (b_start, b_end, b_is_empty) in combinations(tasks, 2)
        )

    def kept(self, encoder: Encoder) -> Constraint:
        starts, lengths = self.parts
        return KeptNoOverlap(encoded_tasks(starts, lengths, [1] * len(starts), encoder))

    def distance(self, translator: Translator) -> int:
        starts, lengths = self.parts
        return overload(translator, starts, lengths, [1] * len(starts), 1)

    def shape(self, rule: str, value_of: Evaluation) -> Resource:
        return resource(rule, value_of, self.parts)


class WithChangeovers(Global):
    """(starts, lengths, changes)"""

    __slots__ = ()
    written_as = "no_overlap"

    def evaluate(self, value_of: Evaluation) -> bool:
        starts, lengths, changes = *map(value_of, self.parts[:2]), self.parts[2]
        order = sorted((at for at, length in enumerate(lengths) if length > 0), key=starts.__getitem__)
        return all(starts[a] + lengths[a] + changes[a][b] <= starts[b] for a, b in combinations(order, 2))

    def equivalent(self) -> Truth:
        starts, lengths, changes = self.parts
        ends, are_empty = list(map(plus, starts, lengths)), [at_least(0, length) for length in lengths]

        def is_before(a: int, b: int) -> Truth:
            return at_least(starts[b], plus(ends[a], changes[a][b]))

        pairs = [
            disjunction((are_empty[a], are_empty[b], is_before(a, b), is_before(b, a)))
            for a, b in combinations(range(len(starts)), 2)
            if changes[a][b] or changes[b][a]
        ]
        return conjunction([is_constant((starts, lengths)) or NoOverlap(starts, lengths), *pairs])

    def as_hard_rule(self, translator: Translator) -> Truth:
        return self.equivalent()

    def shape(self, rule: str, value_of: Evaluation) -> Resource:
        return resource(rule, value_of, self.parts[:2])


def _square(changes: Any, size: int) -> tuple[tuple[Any, ...], ...]:
    if not is_sequence(changes) or not all(map(is_sequence, as_sequence(changes))):
        raise Error(
            "the changes are a list of lists, in the tasks' order, as in [[change[a][b] for b in ids] for a in ids]"
        )
    rows = tuple(tuple(map(as_number, as_sequence(row))) for row in as_sequence(changes))
    if any(len(line) != size for line in (rows, *rows)):
        raise Error(f"for {size} tasks, the changes are {size} lists of {size} numbers")
    if not is_constant(rows) or any(change < 0 for row in rows for change in row):
        raise Error("the changes between tasks are constants, 0 or more")
    return rows
