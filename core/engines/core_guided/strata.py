"""Soft clauses in the order of their weights."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise


def next_stratum(weights: Iterable[int], level: int | None, stratify: bool = True) -> int:
    """The least weight of the next soft clauses to take, below `level`; 0 when there are none.

    A stratum ends where the weights have halved, or at one that outweighs all the rest.
    """
    lighter = sorted((w for w in weights if level is None or w < level), reverse=True)
    if not lighter or not stratify:
        return lighter[-1] if lighter else 0
    rest = sum(lighter)
    for weight, following in pairwise(lighter):
        rest -= weight
        if following < weight and (weight > rest or 2 * following <= lighter[0]):
            return weight
    return lighter[-1]
