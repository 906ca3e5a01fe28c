"""`no_overlap_2d`: rectangles that do not meet."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from ....core.runtime.deadline import watched
from ..meaning.building import conjunction, disjunction, plus
from ..meaning.comparison import at_least
from ..meaning.compounds import Global, Signature
from ..meaning.evaluation import Evaluation
from ..meaning.linear import as_columns, bounds
from ..meaning.values import Truth
from .cumulative import Cumulative


class NoOverlap2D(Global):
    __slots__ = ()
    signature = Signature(
        "no_overlap_2d",
        ("xs", "ys", "widths", "heights"),
        "No two rectangles overlap. They may touch, and an empty one meets nothing.",
        "pairs",
    )

    @classmethod
    def of(cls, xs: Any, ys: Any, widths: Any, heights: Any) -> NoOverlap2D:
        return cls(*as_columns(xs, ys, widths, heights))

    def evaluate(self, value_of: Evaluation) -> bool:
        boxes = [(x, y, x + w, y + h) for x, y, w, h in zip(*map(value_of, self.parts)) if w > 0 and h > 0]
        return all(
            a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1] for a, b in combinations(boxes, 2)
        )

    def equivalent(self) -> Truth:
        boxes = [
            (x, y, plus(x, w), plus(y, h), disjunction((at_least(0, w), at_least(0, h))))
            for x, y, w, h in zip(*self.parts)
        ]
        return conjunction(
            disjunction(
                (a[4], b[4], *(at_least(p[at], q[at + 2]) for p, q in ((a, b), (b, a)) for at in (0, 1)))
            )
            for a, b in watched(combinations(boxes, 2))
        )

    def decomposition(self, truth: bool) -> Truth:
        """The rectangles that a line crosses must fit along it, which no pair shows."""
        xs, ys, widths, heights = self.parts
        if not truth or len(xs) < 3 or any(bounds(size)[0] < 0 for size in (*widths, *heights)):
            return super().decomposition(truth)
        loads = [
            Cumulative(starts, lengths, needs, _span(across, needs))
            for starts, lengths, across, needs in ((xs, widths, ys, heights), (ys, heights, xs, widths))
        ]
        return conjunction((self.equivalent(), *loads))


def _span(starts: Any, sizes: Any) -> Any:
    return max(bounds(plus(start, size))[1] for start, size in zip(starts, sizes)) - min(
        bounds(x)[0] for x in starts
    )
