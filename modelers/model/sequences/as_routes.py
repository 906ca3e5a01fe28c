"""A family of sequences, for the local search."""

from __future__ import annotations

from array import array

from ....core.formula import routes
from .family import Clock, Family


def as_routes(family: Family) -> routes.Routes:
    slots, sequences = family.slots, range(family.nobody)
    anchors = [-1] * len(sequences)
    clocks = [
        routes.Clock(
            [*map(slots.__getitem__, times), *anchors],
            clock.earliest + [0] * len(anchors),
            _steps(clock, len(anchors)),
            clock.counted,
        )
        for clock, times in family.clocks
    ]
    return routes.Routes(
        len(family.items),
        [(family.start(at), family.start(at + 1)) for at in sequences],
        [slots[x] for x in family.successors],
        list(range(len(family.successors))),
        [slots[x] for x in family.owners],
        clocks,
    )


def _steps(clock: Clock, anchors: int) -> array[int]:
    size, steps = len(clock.earliest), array("q")
    ones, into_anchors = array("q", [1]) * size, array("q", [routes.NO_STEP]) * anchors
    for tail in range(size):
        steps += ones if clock.steps is None else clock.steps[tail * size : (tail + 1) * size]
        steps += into_anchors
    return steps + (array("q", clock.firsts) + into_anchors) * anchors
