"""What the charts share. They need no style sheet, so that notebooks can show them too."""

from __future__ import annotations

from html import escape
from typing import Any, NamedTuple

from ..modelers.decimals import decimal
from .tables import text_of

WIDTH, RIGHT, AXIS = 960, 24, 24  # pixels
LETTER = 6.4  # pixels: the mean width at the font's size
LINE = 'stroke="#888" stroke-opacity="0.35"'
_LONGEST_LABEL = 26  # characters


class Scale(NamedTuple):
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
        most = min(most, max(2, 100 // len(number_text(self.high))))
        while span > most * step:
            step = step * 5 // 2 if str(step)[0] == "2" else step * 2
        return list(range(int(-(-self.low // step) * step), int(self.high // 1) + 1, step)) or [self.low]


def time_axis(x: Scale, height: float) -> list[str]:
    times = [time for time in x.ticks(12) if x.last - x(time) > LETTER * len(number_text(time)) + 10] + [
        x.high
    ]
    return [
        f'<path d="M{x(t)} 0V{height + 3}" {LINE}/>' + text(x(t), height + 17, number_text(t), "middle")
        for t in times
    ]


def number_text(value: Any) -> str:
    return text_of(decimal(value) if hasattr(value, "denominator") else value)


def cut(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"…{label[1 - _LONGEST_LABEL :]}"


def text(x: float, y: float, words: str, anchor: str, colour: str = "currentColor") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}" pointer-events="none">{escape(words)}</text>'


def figure(kind: str, title: str, height: float, parts: list[str]) -> str:
    caption = f'<figcaption style="font-weight:600">{escape(title)}</figcaption>' if title else ""
    return (
        f'<figure class="{kind}" style="margin:0.8rem 0">{caption}<svg viewBox="0 0 {WIDTH} {height}" role="img" '
        f'aria-label="{kind} {escape(title)}" font-size="11" style="width:100%;max-width:{WIDTH}px">'
        f"{''.join(parts)}</svg></figure>"
    )
