"""Schedules, tours and fronts, as SVG."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import accumulate
from typing import Any

from ..modelers.model.shapes import Resource, Task, Tour
from .colours import BROKEN, INK, nth_colour
from .svg import AXIS, LETTER, LINE, RIGHT, WIDTH, Scale, cut, figure, number_text, text, time_axis
from .tables import text_of

_LANE, _THIN_LANE, _MANY_LANES = 26, 15, 25
_PROFILE = 84  # pixels for one resource's load
_BLUE = "#3572c6"
_FIXED = 'fill="#888" fill-opacity="0.3"'


def gantt(
    title: str,
    lanes: Sequence[tuple[str, Sequence[Task]]],
    labels: Iterable[str] = (),
    jobs: Mapping[str, int] | None = None,
) -> str:
    """Tasks whose variables share their first index, such as the steps of a job, share a colour. Fixed ones are grey.

    Where none do, those of one of the `jobs` do. `labels` are those of a chart that it should line up with.
    """
    everything = [task for _, own in lanes for task in own]
    tasks = [task for task in everything if task.name] or everything
    x, height = (
        _time_scale(tasks, [*labels, *(name for name, _ in lanes)]),
        _THIN_LANE if len(lanes) > _MANY_LANES else _LANE,
    )
    groups = {group: at for at, group in enumerate(dict.fromkeys(map(_group, tasks)))}
    is_grouped = len(groups) < len(lanes) or len(lanes) < len(tasks)
    if jobs and len(groups) == len(tasks) and len(set(jobs.values())) > 1:
        groups = {_group(task): jobs[task.name] for task in tasks}
    parts = time_axis(x, height * len(lanes))
    for at, (name, own) in enumerate(lanes):
        parts.append(text(x.first - 8, (at + 0.5) * height + 4, cut(name), "end"))
        for task in own:
            if not task.name:
                parts += _fixed(task, x, at * height + 2, height - 4)
                continue
            left, right, label = x(task.start), x(task.start + task.length), _group(task)
            parts.append(
                f'<rect class="task" x="{left}" y="{at * height + 2}" width="{max(1, right - left):.1f}" '
                f'height="{height - 4}" fill="{nth_colour(groups[label] if is_grouped else 0)}" stroke="#555" '
                f'stroke-width="0.5"><title>{escape(task.name)}: {number_text(task.start)} to '
                f"{number_text(task.start + task.length)}</title></rect>"
            )
            if is_grouped and LETTER * len(label) + 2 < right - left:
                parts.append(text((left + right) / 2, (at + 0.5) * height + 4, label, "middle", INK))
    return figure("gantt", title, height * len(lanes) + AXIS, parts)


def _fixed(task: Task, x: Scale, top: float, height: float) -> list[str]:
    """As much of it as lies within the real work."""
    start, end = max(task.start, x.low), min(task.start + task.length, x.high)
    place = f'x="{x(start)}" y="{top}" width="{max(1, x(end) - x(start)):.1f}" height="{height}"'
    note = f"fixed: {number_text(task.start)} to {number_text(task.start + task.length)}"
    return [f'<rect class="fixed" {place} {_FIXED}><title>{note}</title></rect>'] if start < end else []


def load_profiles(title: str, resources: Sequence[Resource], labels: Iterable[str] = ()) -> str:
    x = _time_scale(
        [task for each in resources for task in each.tasks], [*labels, *(x.rule for x in resources)]
    )
    parts = time_axis(x, _PROFILE * len(resources))
    for at, resource in enumerate(resources):
        changes: dict[Any, Any] = {}
        for task in resource.tasks:
            for time, sign in ((task.start, 1), (task.start + task.length, -1)):
                changes[time] = changes.get(time, 0) + sign * task.need
        times = sorted(changes)
        loads = list(accumulate(map(changes.__getitem__, times)))
        y = Scale(
            min(0, *loads), max(resource.capacity, 1, *loads), (at + 1) * _PROFILE - 6, at * _PROFILE + 12
        )
        steps = "".join(f"H{x(time)}V{y(load)}" for time, load in zip(times, loads))
        parts += [
            f'<path class="load" d="M{x(times[0])} {y(0)}{steps}Z" fill="{nth_colour(0)}" stroke="{_BLUE}"/>',
            f'<path d="M{x.first} {y(resource.capacity)}H{x.last}" stroke="{BROKEN}" stroke-dasharray="5 4"/>',
            text(x.first - 8, y(resource.capacity) + 4, number_text(resource.capacity), "end", BROKEN),
            text(x.first - 8, (at + 0.62) * _PROFILE, cut(resource.rule), "end"),
        ]
    return figure("load", title, _PROFILE * len(resources) + AXIS, parts)


def tour(route: Tour) -> str:
    """The stops in their order, on a line that winds down the page."""
    stops, width = [*route.stops, route.stops[0]], LETTER * max(map(len, route.stops)) + 14
    across = int((WIDTH - RIGHT) // (width + 20))
    places = []
    for at in range(len(stops)):
        row, column = divmod(at, across)
        places.append(
            (
                round(2 + width / 2 + (width + 20) * (across - 1 - column if row % 2 else column)),
                16 + 38 * row,
            )
        )
    parts = [
        f'<path d="M{"L".join(f"{x} {y}" for x, y in places)}" fill="none" stroke="#888" stroke-width="1.5"/>'
    ]
    for at, (stop, (x, y)) in enumerate(zip(stops, places)):
        if at and places[at - 1][1] == y:
            sign = 1 if places[at - 1][0] < x else -1
            parts.append(f'<path d="M{x - sign * width / 2:.1f} {y}l{-6 * sign} -4v8z" fill="#888"/>')
        colour = nth_colour(0 if 0 < at < len(route.stops) else 2)
        parts.append(
            f'<rect class="stop" x="{x - width / 2:.1f}" y="{y - 11}" '
            f'width="{width:.1f}" height="22" rx="11" fill="{colour}"/>'
        )
        parts.append(text(x, y + 4, stop, "middle", INK))
    return figure("tour", route.rule, places[-1][1] + 16, parts)


def front(costs: Sequence[Sequence[Any]], aims: Sequence[str]) -> str:
    """Two aims as points; more as a line for each solution, across an axis for each aim."""
    height, parts = 320, []
    spans = [(min(column), max(column)) for column in zip(*costs)]
    if len(aims) == 2:
        x, y = Scale(*spans[0], 110, WIDTH - 200), Scale(*spans[1], height - 56, 34)
        parts += [
            f'<path d="M{x(t)} 24V{height - 44}" {LINE}/>' + text(x(t), height - 28, number_text(t), "middle")
            for t in x.ticks(10)
        ]
        parts += [
            f'<path d="M100 {y(t)}H{x.last + 10}" {LINE}/>' + text(92, y(t) + 4, number_text(t), "end")
            for t in y.ticks(6)
        ]
        parts += [
            text((x.first + x.last) / 2, height - 6, aims[0], "middle"),
            text(4, 14, aims[1], "start"),
        ]
        points = [[(x(a), y(b))] for a, b in costs]
    else:
        x, scales = (
            Scale(0, len(aims) - 1, 110, WIDTH - 110),
            [Scale(*span, height - 44, 30) for span in spans],
        )
        for at, (aim, y) in enumerate(zip(aims, scales)):
            parts += [
                f'<path d="M{x(at)} 30V{height - 44}" {LINE}/>',
                text(x(at), height - 6, cut(aim), "middle"),
            ]
            parts += [
                text(x(at), 16, number_text(y.high), "middle"),
                text(x(at), height - 24, number_text(y.low), "middle"),
            ]
        points = [[(x(at), y(level)) for at, (y, level) in enumerate(zip(scales, cost))] for cost in costs]
    for number, (cost, own) in enumerate(zip(costs, points), 1):
        line = f'<path d="M{"L".join(f"{a} {b}" for a, b in own)}" fill="none" stroke="{_BLUE}" stroke-opacity="0.5"/>'
        dots = "".join(f'<circle cx="{a}" cy="{b}" r="4" fill="{_BLUE}"/>' for a, b in own)
        parts.append(
            f'<g class="point"><title>solution {number}: {text_of(list(cost))}</title>{line}{dots}</g>'
        )
    return figure("front", "", height, parts)


def _time_scale(tasks: Sequence[Task], labels: Iterable[str]) -> Scale:
    first, last = min(task.start for task in tasks), max(task.start + task.length for task in tasks)
    return Scale(first, last, round(16 + LETTER * max(len(cut(label)) for label in labels)), WIDTH - RIGHT)


def _group(task: Task) -> str:
    return (task.name.partition("[")[2][:-1] or task.name).partition(",")[0]
