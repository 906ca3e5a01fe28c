"""The names that loops bind, and the equalities in their filters that an index can answer."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from ...grammar.tree import Syntax
from .plans import Cell, EqualityIndex, Step

Scope = Mapping[str, Any]
Pattern: TypeAlias = "Cell | list[Pattern]"


class InnerScope(ChainMap[str, Any]):
    """Of a loop or a function. What reads none of its `changing` cells is worked out once for all their values."""

    def __init__(self, cells: dict[str, Cell], outer: Scope) -> None:
        super().__init__(cells, outer)  # type: ignore[arg-type]
        self.changing = frozenset(cells.values()) or changing_in(outer)


def changing_in(scope: Scope) -> frozenset[Cell]:
    return scope.changing if isinstance(scope, InnerScope) else frozenset()


def cells_for(pattern: Syntax, names: dict[str, Cell]) -> Pattern:
    if pattern.kind != "name":
        return [cells_for(part, names) for part in pattern.parts]
    if pattern.text in names and pattern.text != "_":
        raise pattern.error(f"'{pattern.text}' is bound twice here")
    names[pattern.text] = Cell()
    return names[pattern.text]


def index_for(
    filters: Sequence[Syntax], own: frozenset[Cell], step_of: Callable[[Syntax], Step]
) -> EqualityIndex | None:
    """On each equality of which one side depends on the item alone, and the other not on the item."""
    keys, probes = [], []
    for equality in (found for test in filters for found in _equalities(test)):
        left, right = map(step_of, equality.parts[::2])
        for key, probe in ((left, right), (right, left)):
            if key.cells and key.cells <= own and probe.cells.isdisjoint(own):
                keys.append(key)
                probes.append(probe)
    return EqualityIndex(keys, probes) if keys else None


def _equalities(test: Syntax) -> Iterator[Syntax]:
    if test.kind == "conjunction":
        for part in test.parts[::2]:
            yield from _equalities(part)
    elif test.kind == "comparison" and len(test.parts) == 3 and test.parts[1].text == "==":
        yield test
