"""A colour for each value of an array. All are light, so that dark text can be read on them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from colorsys import hls_to_rgb
from typing import Any

INK, BROKEN = "#1c1c1c", "#c0271a"
_GOLDEN_TURN = 0.381966  # of the colour wheel, which keeps any few neighbours far apart
_FIRST_HUE = 0.58  # blue; red, which would clash with the marks of broken rules, then comes late
_MOST_KINDS = 24  # more values than this cannot be told apart
_MOST_NUMBERED_KINDS = 12  # more numbers than this are amounts, and get shades of one colour
_SHADES = 12
_NOTHING = (False, "", "off", "none", "free", "-")


def nth_colour(number: int) -> str:
    return _hex(_FIRST_HUE - _GOLDEN_TURN * number, (0.82, 0.74, 0.87)[number // 8 % 3], 0.7)


def nth_line_colour(number: int) -> str:
    """It is the same hue, dark enough for a thin line."""
    return _hex(_FIRST_HUE - _GOLDEN_TURN * number, (0.45, 0.36, 0.55)[number // 8 % 3], 0.6)


def colours_of(values: Iterable[Any]) -> dict[Any, str]:
    """A value that means "nothing here" has none."""
    if list in map(type, values := list(values)):
        return {}
    kinds = Counter(values)
    if all(type(value) is int for value in kinds):
        ranked = sorted(kinds)
        if len(kinds) <= _MOST_NUMBERED_KINDS:
            return {value: nth_colour(at) for at, value in enumerate(ranked)}
        low, span = ranked[0], ranked[-1] - ranked[0]
        return {
            x: _hex(_FIRST_HUE, 0.97 - 0.25 * (_SHADES * (x - low) // span) / _SHADES, 0.7) for x in ranked
        }
    filled = sorted((x for x in kinds if (x.lower() if isinstance(x, str) else x) not in _NOTHING), key=str)
    return {value: nth_colour(at) for at, value in enumerate(filled)} if len(filled) <= _MOST_KINDS else {}


def _hex(hue: float, lightness: float, saturation: float) -> str:
    return "#" + "".join(f"{round(255 * part):02x}" for part in hls_to_rgb(hue % 1, lightness, saturation))
