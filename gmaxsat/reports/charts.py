"""Schedules, tours and fronts, as SVG that needs no style sheet, so that notebooks can show it too."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from itertools import accumulate
from typing import Any, NamedTuple

from ..modelers.decimals import decimal
from ..modelers.model.shapes import Resource, Task, Tour
from .colours import BROKEN, INK, nth_colour
from .tables import text_of

_WIDTH, _RIGHT, _AXIS = 960, 24, 24  # pixels
_LETTER = 6.4  # pixels: the mean width at the font's size
_LONGEST_LABEL = 26  # characters
_LANE, _THIN_LANE, _MANY_LANES = 26, 15, 25
_PROFILE = 84  # pixels for one resource's load
_LINE = 'stroke="#888" stroke-opacity="0.35"'
_BLUE = "#3572c6"


class _Scale(NamedTuple):
    low: Any
    high: Any
    first: float  # pixels, at those two
    last: float

    def __call__(self, value: Any) -> float:
        share = float((value - self.low) / (self.high - self.low)) if self.high > self.low else 0.5
        return round(self.first + (self.last - self.first) * share, 1)

    def ticks(self, most: int) -> list[Any]:
        """At round numbers, and fewer where they are long."""
        span, step = self.high - self.low, 1
        most = min(most, max(2, 100 // len(_number(self.high))))
        while span > most * step:
            step = step * 5 // 2 if str(step)[0] == "2" else step * 2
        return list(range(int(-(-self.low // step) * step), int(self.high // 1) + 1, step)) or [self.low]


def gantt(title: str, lanes: Sequence[tuple[str, Sequence[Task]]], labels: Iterable[str] = ()) -> str:
    """Tasks whose variables share their first index, such as the steps of a job, share a colour.

    `labels` are those of a chart that it should line up with.
    """
    tasks = [task for _, own in lanes for task in own]
    x, height = (
        _time_scale(tasks, [*labels, *(name for name, _ in lanes)]),
        _THIN_LANE if len(lanes) > _MANY_LANES else _LANE,
    )
    groups = {group: at for at, group in enumerate(dict.fromkeys(map(_group, tasks)))}
    is_grouped = len(groups) < len(lanes) or len(lanes) < len(tasks)
    parts = _time_axis(x, height * len(lanes))
    for at, (name, own) in enumerate(lanes):
        parts.append(_text(x.first - 8, (at + 0.5) * height + 4, _cut(name), "end"))
        for task in own:
            left, right, label = x(task.start), x(task.start + task.length), _group(task)
            parts.append(
                f'<rect class="task" x="{left}" y="{at * height + 2}" width="{max(1, right - left):.1f}" '
                f'height="{height - 4}" fill="{nth_colour(groups[label] if is_grouped else 0)}" stroke="#555" '
                f'stroke-width="0.5"><title>{escape(task.name)}: {_number(task.start)} to '
                f"{_number(task.start + task.length)}</title></rect>"
            )
            if is_grouped and _LETTER * len(label) + 2 < right - left:
                parts.append(_text((left + right) / 2, (at + 0.5) * height + 4, label, "middle", INK))
    return _svg("gantt", title, height * len(lanes) + _AXIS, parts)


def load_profiles(title: str, resources: Sequence[Resource], labels: Iterable[str] = ()) -> str:
    x = _time_scale(
        [task for each in resources for task in each.tasks], [*labels, *(x.rule for x in resources)]
    )
    parts = _time_axis(x, _PROFILE * len(resources))
    for at, resource in enumerate(resources):
        changes: dict[Any, Any] = {}
        for task in resource.tasks:
            for time, sign in ((task.start, 1), (task.start + task.length, -1)):
                changes[time] = changes.get(time, 0) + sign * task.need
        times = sorted(changes)
        loads = list(accumulate(map(changes.__getitem__, times)))
        y = _Scale(
            min(0, *loads), max(resource.capacity, 1, *loads), (at + 1) * _PROFILE - 6, at * _PROFILE + 12
        )
        steps = "".join(f"H{x(time)}V{y(load)}" for time, load in zip(times, loads))
        parts += [
            f'<path class="load" d="M{x(times[0])} {y(0)}{steps}Z" fill="{nth_colour(0)}" stroke="{_BLUE}"/>',
            f'<path d="M{x.first} {y(resource.capacity)}H{x.last}" stroke="{BROKEN}" stroke-dasharray="5 4"/>',
            _text(x.first - 8, y(resource.capacity) + 4, _number(resource.capacity), "end", BROKEN),
            _text(x.first - 8, (at + 0.62) * _PROFILE, _cut(resource.rule), "end"),
        ]
    return _svg("load", title, _PROFILE * len(resources) + _AXIS, parts)


def tour(route: Tour) -> str:
    """The stops in their order, on a line that winds down the page."""
    stops, width = [*route.stops, route.stops[0]], _LETTER * max(map(len, route.stops)) + 14
    across = int((_WIDTH - _RIGHT) // (width + 20))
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
        parts.append(_text(x, y + 4, stop, "middle", INK))
    return _svg("tour", route.rule, places[-1][1] + 16, parts)


def front(costs: Sequence[Sequence[Any]], aims: Sequence[str]) -> str:
    """Two aims as points; more as a line for each solution, across an axis for each aim."""
    height, parts = 320, []
    spans = [(min(column), max(column)) for column in zip(*costs)]
    if len(aims) == 2:
        x, y = _Scale(*spans[0], 110, _WIDTH - 200), _Scale(*spans[1], height - 56, 34)
        parts += [
            f'<path d="M{x(t)} 24V{height - 44}" {_LINE}/>' + _text(x(t), height - 28, _number(t), "middle")
            for t in x.ticks(10)
        ]
        parts += [
            f'<path d="M100 {y(t)}H{x.last + 10}" {_LINE}/>' + _text(92, y(t) + 4, _number(t), "end")
            for t in y.ticks(6)
        ]
        parts += [
            _text((x.first + x.last) / 2, height - 6, aims[0], "middle"),
            _text(4, 14, aims[1], "start"),
        ]
        points = [[(x(a), y(b))] for a, b in costs]
    else:
        x, scales = (
            _Scale(0, len(aims) - 1, 110, _WIDTH - 110),
            [_Scale(*span, height - 44, 30) for span in spans],
        )
        for at, (aim, y) in enumerate(zip(aims, scales)):
            parts += [
                f'<path d="M{x(at)} 30V{height - 44}" {_LINE}/>',
                _text(x(at), height - 6, _cut(aim), "middle"),
            ]
            parts += [
                _text(x(at), 16, _number(y.high), "middle"),
                _text(x(at), height - 24, _number(y.low), "middle"),
            ]
        points = [[(x(at), y(level)) for at, (y, level) in enumerate(zip(scales, cost))] for cost in costs]
    for number, (cost, own) in enumerate(zip(costs, points), 1):
        line = f'<path d="M{"L".join(f"{a} {b}" for a, b in own)}" fill="none" stroke="{_BLUE}" stroke-opacity="0.5"/>'
        dots = "".join(f'<circle cx="{a}" cy="{b}" r="4" fill="{_BLUE}"/>' for a, b in own)
        parts.append(
            f'<g class="point"><title>solution {number}: {text_of(list(cost))}</title>{line}{dots}</g>'
        )
    return _svg("front", "", height, parts)


def _time_scale(tasks: Sequence[Task], labels: Iterable[str]) -> _Scale:
    first, last = min(task.start for task in tasks), max(task.start + task.length for task in tasks)
    return _Scale(
        first, last, round(16 + _LETTER * max(len(_cut(label)) for label in labels)), _WIDTH - _RIGHT
    )


def _time_axis(x: _Scale, height: float) -> list[str]:
    times = [time for time in x.ticks(12) if x.last - x(time) > _LETTER * len(_number(time)) + 10] + [x.high]
    return [
        f'<path d="M{x(t)} 0V{height + 3}" {_LINE}/>' + _text(x(t), height + 17, _number(t), "middle")
        for t in times
    ]


def _group(task: Task) -> str:
    return (task.name.partition("[")[2][:-1] or task.name).partition(",")[0]


def _number(value: Any) -> str:
    return text_of(decimal(value) if hasattr(value, "denominator") else value)


def _cut(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"…{label[1 - _LONGEST_LABEL :]}"


def _text(x: float, y: float, text: str, anchor: str, colour: str = "currentColor") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}" pointer-events="none">{escape(text)}</text>'


def _svg(kind: str, title: str, height: float, parts: list[str]) -> str:
    caption = f'<figcaption style="font-weight:600">{escape(title)}</figcaption>' if title else ""
    return (
        f'<figure class="{kind}" style="margin:0.8rem 0">{caption}<svg viewBox="0 0 {_WIDTH} {height}" role="img" '
        f'aria-label="{kind} {escape(title)}" font-size="11" style="width:100%;max-width:{_WIDTH}px">'
        f"{''.join(parts)}</svg></figure>"
    )
