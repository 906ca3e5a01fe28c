"""A model's arrays of variables: how they are made, named and laid out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

from ...core.formula.invariants import Grid
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.store.store import Store
from ..data.records import Record
from .meaning.arrays import Array, over_product
from .meaning.labels import label
from .meaning.nodes import Node
from .meaning.values import is_constant
from .variables import Variables

Labels = tuple[str, ...]
_SPARSEST_GRID = 3  # places for each cell; an array with more gaps counts as a list


class DeclaredArrays:
    def __init__(self, store: Store, variables: Variables) -> None:
        self._store, self._registry = store, variables
        # Of each array: its first slot, and the labels of its axes, or else those of each cell.
        self._layouts: dict[str, tuple[int, Sequence[Sequence[str]], bool]] = {}

    def add(self, name: str, cells: Sequence[tuple[tuple[Any, ...], Labels, Any]]) -> Array:
        """Each cell has its key, the labels of its key, and its domain."""
        made: dict[tuple[Any, ...], Node] = {}
        first = len(self._registry)
        for key, labels, domain in cells:
            checkpoint()
            if key in made or len(key) != len(cells[0][0]):
                fault = (
                    "is repeated"
                    if key in made
                    else f"has {len(key)} parts, and the first {len(cells[0][0])}"
                )
                raise Error(f"the index [{','.join(labels)}] of '{name}' {fault}").about(*key)
            made[key] = self._registry.add(f"{name}[{','.join(labels)}]", domain)
        self._layouts[name] = first, [labels for _, labels, _ in cells], False
        return Array(name, made)

    def add_product(self, name: str, axes: Sequence[Sequence[Any]], domains: Iterable[Any]) -> Array | None:
        """It keeps no key or name for each cell. None if the axes are not plain enough, and `add` has to do it."""
        if not is_plain_product(axes):
            return None
        labels = [
            [str(at) if isinstance(x, Record) else label(x) for at, x in enumerate(axis)] for axis in axes
        ]
        if not self._registry.can_add_product(name, labels):
            return None
        first, handle = len(self._registry), self._registry.add_product(name, labels, domains)
        self._layouts[name] = first, labels, True
        return over_product(name, self._store, handle, tuple(axes))

    def cell_names(self) -> dict[str, dict[Labels, str]]:
        names = self._registry.names
        return {
            array: {
                tuple(key): names[slot] for slot, key in enumerate(product(*x) if is_product else x, first)
            }
            for array, (first, x, is_product) in self._layouts.items()
        }

    def grids(self) -> Iterator[Grid]:
        for first, labels, is_product in self._layouts.values():
            if is_product and (size := prod(shape := tuple(map(len, labels)))) > 1:
                yield Grid(shape, list(range(first, first + size)))
            elif not is_product and len(labels) > 1:
                yield grid_of({tuple(key): slot for slot, key in enumerate(labels, first)})


def grid_of(slots: Mapping[tuple[Any, ...], int]) -> Grid:
    axes = [{text: at for at, text in enumerate(dict.fromkeys(labels))} for labels in zip(*slots)]
    shape = tuple(map(len, axes))
    if prod(shape) > _SPARSEST_GRID * len(slots) or len(set(map(len, slots))) > 1:
        return Grid((len(slots),), list(slots.values()))
    cells = [-1] * prod(shape)
    for labels, slot in slots.items():
        place = 0
        for axis, text in zip(axes, labels):
            place = place * len(axis) + axis[text]
        cells[place] = slot
    return Grid(shape, cells)


def is_plain_product(axes: Sequence[Sequence[Any]]) -> bool:
    return all(type(axis) is range or _is_plain(axis) for axis in axes)


def _is_plain(axis: Sequence[Any]) -> bool:
    """Its indices are different, and each is one part of a key, and no empty cell."""
    is_single = all(
        isinstance(x, int) or (isinstance(x, str | Record) and x and is_constant(x)) for x in axis
    )
    return is_single and len(set(axis)) == len(axis)
