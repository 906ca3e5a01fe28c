"""The page's pictures of the search and of the rules, as SVG."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from html import escape
from typing import Any

_WIDTH, _HEIGHT, _LEFT, _MARGIN = 760, 240, 110, 28  # pixels, for the page's column
_GRAPH_HEIGHT = 480  # pixels


def bounds_over_time(
    history: Sequence[tuple[float, int, int | None]], seconds: float, label: Callable[[int], str]
) -> str:
    """The scale leaves out the first solutions if they are far worse than the later ones."""
    uppers = [upper for _, _, upper in history if upper is not None]
    low = history[0][1]
    final = uppers[-1] if uppers else history[-1][1]
    high = max(min(max(uppers, default=final), final + 2 * max(final - low, 1)), low + 1)
    start = history[0][0]
    seconds = max(seconds, history[-1][0] + 0.001)

    def x(time: float) -> str:
        return f"{_LEFT + (_WIDTH - _LEFT - _MARGIN) * (time - start) / (seconds - start):.1f}"

    def y(cost: int) -> str:
        height = (min(cost, high) - low) / (high - low)
        return f"{_HEIGHT - _MARGIN - (_HEIGHT - 2 * _MARGIN) * height:.1f}"

    def steps(points: list[tuple[float, int]], kind: str) -> str:
        path = "".join(
            f"H{x(t)}V{y(cost)}" if at else f"M{x(t)} {y(cost)}" for at, (t, cost) in enumerate(points)
        )
        return f'<path class="{kind}" d="{path}H{x(seconds)}"/>' if points else ""

    marks = dict.fromkeys((low, high, *([final] if 8 * min(final - low, high - final) > high - low else [])))
    return "".join(
        [
            f'<svg class="drawing" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="bounds over time">',
            f'<path class="axis" d="M{x(start)} {y(high)}V{y(low)}H{x(seconds)}"/>',
            *(
                f'<text x="{_LEFT - 8}" y="{y(cost)}" text-anchor="end">{escape(label(cost)[:16])}</text>'
                for cost in marks
            ),
            f'<text x="{x(start)}" y="{_HEIGHT - 8}">{start:.3g} s</text>',
            f'<text x="{x(seconds)}" y="{_HEIGHT - 8}" text-anchor="end">{seconds:.3g} s</text>',
            f'<text class="upper" x="{_LEFT + 10}" y="14">best cost</text>',
            f'<text class="lower" x="{_LEFT + 90}" y="14">bound</text>',
            steps([(time, lower) for time, lower, _ in history], "lower"),
            steps([(time, upper) for time, _, upper in history if upper is not None], "upper"),
            "</svg>",
        ]
    )


def constraint_graph(scopes: Mapping[str, Sequence[str]], broken: Collection[str]) -> str:
    """Variables are circles and rules are squares."""
    import networkx

    graph: Any = networkx.Graph(
        [(("rule", rule), ("variable", name)) for rule, names in scopes.items() for name in names]
    )
    layout = networkx.spring_layout(graph, seed=1, iterations=200)
    places = {
        node: (
            round(_WIDTH / 2 + (_WIDTH / 2 - 90) * x),
            round(_GRAPH_HEIGHT / 2 + (_GRAPH_HEIGHT / 2 - 30) * y),
        )
        for node, (x, y) in layout.items()
    }
    parts = [
        f'<svg class="drawing" viewBox="0 0 {_WIDTH} {_GRAPH_HEIGHT}" role="img" aria-label="constraint graph">'
    ]
    for ends in graph.edges:
        style = "broken" if min(ends)[1] in broken else "link"
        parts.append('<path class="{}" d="M{} {}L{} {}"/>'.format(style, *places[ends[0]], *places[ends[1]]))
    for (kind, name), (x, y) in places.items():
        if kind == "variable":
            parts.append(
                f'<circle cx="{x}" cy="{y}" r="7"/>'
                f'<text x="{x}" y="{y - 12}" text-anchor="middle">{escape(name)}</text>'
            )
        else:
            style = "broken" if name in broken else "rule"
            parts.append(
                f'<rect class="{style}" x="{x - 4}" y="{y - 4}" width="8" height="8">'
                f"<title>{escape(name)}</title></rect>"
            )
    return "".join([*parts, "</svg>"])
