"""What a report can draw of a solution's sequences: their stops, with times and places where the model has those."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ..data.records import Record
from .ground_model import ModelProblem
from .meaning.arrays import Array
from .meaning.labels import label
from .meaning.nodes import variables_in
from .meaning.selection import header_for
from .sequences.declared import orders_in
from .sequences.family import Family
from .shapes import Point, Stop, Trip, Trips

_NARROWEST = 3  # variables of a rule; a wider one is about more than a stop


def itineraries(model: ModelProblem, values: Mapping[str, Any], broken: Collection[str]) -> Iterator[Trips]:
    faults: dict[str, list[str]] = {}
    for rule in broken if model.sequences else ():
        if len(names := variables_in(model.rules[rule].body)) <= _NARROWEST:
            for name in names:
                faults.setdefault(name, []).append(rule)
    for family in model.sequences:
        yield _trips(model, family, orders_in(family, values), faults)


def _trips(
    model: ModelProblem, family: Family, orders: list[list[int]], faults: dict[str, list[str]]
) -> Trips:
    points = _points(model, [*family.items, *(end for ends in family.ends.values() for end in ends)])
    timed = [at for at, (clock, _) in enumerate(family.clocks) if clock.steps is not None]
    times = {at: family.clocks[at][0].times(orders) for at in timed}

    def stop(node: int, clock: int | None) -> Stop:
        own = [family.owners[node], *(variables[node] for _, variables in family.clocks)]
        rules = list(dict.fromkeys(rule for variable in own for rule in faults.get(variable.name, ())))
        time = None if clock is None else Fraction(times[clock][node], family.scales[clock])
        return Stop(label(family.items[node]), points.get(family.items[node]), time, rules)

    trips = []
    for at, (name, order) in enumerate(zip(family.names, orders)):
        clock = next((x for x in timed if at in family.clocks[x][0].counted), None)
        ends = [Stop(label(end), points.get(end), None, []) for end in family.ends.get(at, ())]
        trips.append(Trip(name, [stop(node, clock) for node in order], ends))
    visited = {node for order in orders for node in order}
    left_out = [stop(node, None) for node in range(len(family.items)) if node not in visited]
    return Trips(family.name, _clock_name(model, family, timed[0]) if timed else "", trips, left_out)


def _clock_name(model: ModelProblem, family: Family, clock: int) -> str:
    wanted = [variable.name for variable in family.clocks[clock][1][:1]]
    arrays = ((name, x) for name, x in model.names.items() if type(x) is Array and x.name == "times")
    return next((name for name, x in arrays if variables_in(x.members()[:1]) == wanted), "times")


def _points(model: ModelProblem, items: list[Any]) -> dict[Any, Point]:
    """From the first table that has an `x` and a `y` for all of them: by its keys, its first column, or its rows."""
    for table in model.names.values():
        rows = list(table.values()) if type(table) is Record else table if type(table) is tuple else ()
        if not rows or None in (points := list(map(_point, rows))):
            continue
        firsts = [next(iter(row.values())) if row.label is None else row.label for row in rows]
        for keys in (list(table), firsts) if type(table) is Record else (firsts, range(len(rows))):
            found = {key: point for key, point in zip(keys, points) if point}
            if len(found) == len(rows) and all(item in found for item in items):
                return found
    return {}


def _point(row: Any) -> Point | None:
    if type(row) is not Record:
        return None
    x, y = (row.get(name if name in row or not row.is_row else header_for(row, name)) for name in "xy")
    return (x, y) if isinstance(x, int | Fraction) and isinstance(y, int | Fraction) else None
