"""When a sample is evidence enough to refuse input."""

from __future__ import annotations

from collections.abc import Sequence

_STANDARD_ERRORS = 4  # a fair input is then refused less than once in ten thousand samples


def surely_above(samples: Sequence[int], limit: int) -> bool:
    """Whether the mean that they estimate is. A few outliers never suffice: they widen the error as much."""
    count, total = len(samples), sum(samples)
    excess, spread = total - count * limit, count * sum(x * x for x in samples) - total * total
    return excess > 0 and excess * excess * (count - 1) > _STANDARD_ERRORS**2 * spread
