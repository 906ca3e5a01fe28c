"""The shape of an array that has arrived with one dimension, as all do from MiniZinc 2.7.8 on."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise


def shape_of(size: int, lines: Mapping[tuple[int, int], int]) -> tuple[int, ...]:
    """`lines` counts the constraints that span a whole line, by its stride and length.

    The lines that cover most come first. One counts if it covers half the array, and fits those before it.
    """
    strides = {1, size}
    for (stride, length), count in sorted(lines.items(), key=lambda line: (-line[0][1] * line[1], line[0])):
        with_line = sorted({*strides, stride, stride * length})
        if 2 * count * length >= size and all(
            larger % smaller == 0 for smaller, larger in pairwise(with_line)
        ):
            strides = set(with_line)
    return tuple(larger // smaller for smaller, larger in pairwise(sorted(strides)))[::-1] or (size,)
