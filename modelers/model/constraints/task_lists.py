"""What the constraints on tasks share. A task runs over a half-open interval."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ....core.constraints.tasks import Task as KeptTask
from ....core.formula.invariants import OVERLOAD
from ....core.runtime.deadline import watched
from ..meaning.compounds import Encoder, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import in_whole_numbers
from ..meaning.nodes import variables_in
from ..shapes import Resource, Task


def encoded_tasks(
    starts: Sequence[Any], lengths: Sequence[Any], needs: Sequence[Any], encoder: Encoder
) -> tuple[KeptTask, ...]:
    times = in_whole_numbers([*starts, *lengths])[1]
    tasks = zip(times, times[len(starts) :], needs)
    return tuple(KeptTask(*map(encoder.exact, task)) for task in watched(tasks))


def overload(translator: Translator, starts: Any, lengths: Any, needs: Any, capacity: Any) -> int:
    times = list(map(translator.node, in_whole_numbers([*starts, *lengths])[1]))
    amounts = list(map(translator.node, in_whole_numbers([*needs, capacity])[1]))
    sizes = translator.invariants.magnitudes
    area = (1 + 4 * max([sizes[node] for node in times], default=0)) * sum(sizes[x] for x in amounts)
    return translator.invariants.add_function(OVERLOAD, [*times, *amounts], area)


def resource(rule: str, value_of: Evaluation, columns: tuple[Any, ...], capacity: Any = None) -> Resource:
    names = [next(iter(variables_in(start)), "") for start in columns[0]]
    tasks = [
        Task(*parts)._replace(choices=tuple(variables_in(length)))
        for length, *parts in zip(columns[1], names, *value_of(columns))
    ]
    return Resource(rule, [task for task in tasks if task.length > 0], value_of(capacity))
