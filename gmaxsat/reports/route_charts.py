"""Sequences, as SVG: each along its time, and all on a map."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from itertools import pairwise

from ..modelers.model.shapes import Stop, Trip, Trips
from .colours import BROKEN, INK, nth_colour, nth_line_colour
from .svg import AXIS, LETTER, RIGHT, WIDTH, Scale, cut, figure, number_text, text, time_axis

_LANE, _MAP, _MARGIN = 30, 620, 18  # pixels
_MOST_NAMED = 60  # stops on a map; more names hide each other
_MOST_LISTED = 40  # of the stops that are left out


def route_pictures(routes: Trips, most_lanes: int) -> str:
    used = [trip for trip in routes.trips if trip.stops]
    stops = [*(stop for trip in used for stop in (*trip.stops, *trip.ends)), *routes.left_out]
    parts = [_route_map(routes, used, stops)] if stops and all(stop.point for stop in stops) else []
    if timed := [(at, trip) for at, trip in enumerate(used) if trip.stops[0].time is not None]:
        parts.append(_timelines(f"{routes.name}, by {routes.clock}", timed[:most_lanes]))
    if parts and any(stop.broken for stop in stops):
        parts.append(
            '<p class="aside">A red ring marks a stop whose own rules cost something. Point at it to see which.</p>'
        )
    if parts and routes.left_out:
        names, rest = (
            [stop.name for stop in routes.left_out[:_MOST_LISTED]],
            len(routes.left_out) - _MOST_LISTED,
        )
        parts.append(f"<p>Left out: {escape(', '.join(names))}{f' and {rest} more' if rest > 0 else ''}.</p>")
    return "".join(parts)


def _route_map(routes: Trips, used: Sequence[Trip], stops: Sequence[Stop]) -> str:
    """North is up, and both axes have one scale. The legs from and to the ends are faint, as they cross the rest."""
    xs, ys = zip(*(stop.point for stop in stops if stop.point))
    width, height = float(max(xs) - min(xs)), float(max(ys) - min(ys))
    unit = min((WIDTH - 6 * _MARGIN) / (width or 1e-9), _MAP / (height or 1e-9))
    x = Scale(min(xs), max(xs), (WIDTH - unit * width) / 2, (WIDTH + unit * width) / 2)
    y = Scale(min(ys), max(ys), _MARGIN + unit * height, _MARGIN)

    def place(stop: Stop) -> tuple[float, float]:
        assert stop.point
        return x(stop.point[0]), y(stop.point[1])

    def line(*some: Stop) -> str:
        return "M" + "L".join("{} {}".format(*place(stop)) for stop in some)

    lines, marks = [], [_mark(stop, *place(stop), "none", "in no route") for stop in routes.left_out]
    for at, trip in enumerate(used):
        style = f'fill="none" stroke="{nth_line_colour(at)}"'
        lines.append(f'<path class="route" d="{line(*trip.stops)}" {style} stroke-width="2"/>')
        if trip.ends:
            legs = line(trip.ends[0], trip.stops[0]) + line(trip.stops[-1], trip.ends[1])
            lines.append(f'<path d="{legs}" {style} stroke-dasharray="4 4" stroke-opacity="0.6"/>')
        marks += [_mark(stop, *place(stop), nth_colour(at), trip.name) for stop in trip.stops]
    for end in {end.name: end for trip in used for end in trip.ends}.values():
        left, top = (centre - 6 for centre in place(end))
        marks.append(
            f'<rect x="{left:.1f}" y="{top:.1f}" width="12" height="12" fill="{INK}" stroke="#fff">'
            f"<title>{escape(end.name)}</title></rect>"
        )
    named = {stop.name: stop for stop in stops if len(stops) <= _MOST_NAMED or stop.broken}
    for stop in named.values() if len(named) <= _MOST_NAMED else ():
        marks.append(text(place(stop)[0] + 8, place(stop)[1] - 6, cut(stop.name), "start"))
    return figure("map", routes.name, round(unit * height + 2 * _MARGIN), lines + marks)


def _timelines(title: str, trips: Sequence[tuple[int, Trip]]) -> str:
    """A stop is named where there is room."""
    times = [stop.time for _, trip in trips for stop in trip.stops]
    left = round(24 + LETTER * max(len(cut(trip.name)) for _, trip in trips))
    x = Scale(min(times), max(times), left, WIDTH - RIGHT)
    parts = time_axis(x, _LANE * len(trips))
    for lane, (at, trip) in enumerate(trips):
        y, places = (lane + 0.7) * _LANE, [x(stop.time) for stop in trip.stops]
        parts.append(text(left - 16, y + 4, cut(trip.name), "end"))
        parts += [
            f'<path d="M{a} {y}H{b}" stroke="{nth_line_colour(at)}" stroke-width="2"/>'
            for a, b in pairwise(places)
        ]
        free = 0.0
        for stop, place in zip(trip.stops, places):
            parts.append(_mark(stop, place, y, nth_colour(at), trip.name))
            if place - (half := LETTER * len(cut(stop.name)) / 2) >= free:
                parts.append(
                    text(place, y - 8, cut(stop.name), "middle", BROKEN if stop.broken else "currentColor")
                )
                free = place + half + 6
    return figure("timeline", title, _LANE * len(trips) + AXIS, parts)


def _mark(stop: Stop, x: float, y: float, fill: str, route: str) -> str:
    when = "" if stop.time is None else f", at {number_text(stop.time)}"
    note = "\n".join([f"{stop.name}: {route}{when}", *stop.broken])
    edge = f'stroke="{BROKEN}" stroke-width="2.5"' if stop.broken else 'stroke="#555"'
    style = f'r="4.5" fill="{fill}" {edge} pointer-events="all"'
    return f'<circle class="stop" cx="{x}" cy="{y}" {style}><title>{escape(note)}</title></circle>'
