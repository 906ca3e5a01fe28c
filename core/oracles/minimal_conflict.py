"""Minimal sets of assumptions that cannot hold together."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .oracle import Oracle


def minimal_conflict(
    oracle: Oracle, selectors: Sequence[int], on_core: Callable[[list[int]], None]
) -> list[int] | None:
    """Of the selectors; None if all can hold. Early ones tend to stay. `on_core` hears of each that is smaller."""

    def fails(assumed: list[int]) -> set[int] | None:
        return None if oracle.solve(assumed) else set(oracle.core())

    if (core := fails(list(selectors))) is None:
        return None
    needed: list[int] = []
    untried = [selector for selector in selectors if selector in core]
    on_core(untried[:])
    while untried:
        selector = untried.pop()
        if (core := fails(untried)) is None:
            needed.append(selector)
            oracle.add_clause([selector])
        else:
            untried = [other for other in untried if other in core]
            on_core(untried + needed[::-1])
    return needed[::-1]
