"""A model's arrays of variables: how they are made, named and laid out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from math import prod
from typing import Any

from ...core.formula.invariants import Grid
from ...core.runtime.deadline import watched
from ...core.runtime.errors import Error
from ...core.store.store import Store
from ..data.records import Record
from .meaning.arrays import Array, over_product
from .meaning.labels import label
from .meaning.nodes import Node
from .meaning.values import is_constant
from .sequences.declared import DeclaredSequences
from .sequences.family import Family, SequenceOf
from .sequences.lists import SequenceVariable
from .variables import Variables

Labels = tuple[str, ...]
_NO_SLOTS = -1  # in place of the first slot, for an array of sequences
_SPARSEST_GRID = 3  # places for each cell; an array with more gaps counts as a list


class DeclaredArrays:
    def __init__(self, store: Store, variables: Variables) -> None:
        self._store, self._registry = store, variables
        # Of each array: its first slot, and the labels of its axes, or else those of each cell.
        self._layouts: dict[str, tuple[int, Sequence[Sequence[str]], bool]] = {}
        self._singles: dict[str, int] = {}  # their slots
        self.sequences = DeclaredSequences()
        self.sequence_variables: dict[str, Node] = {}

    def add_single(self, name: str, domain: Any) -> Node:
        if type(domain) is SequenceOf:
            return self._add_sequences(name, {(): name}, [domain])[()]
        made = self._registry.add(name, domain)
        self._singles[name] = len(self._registry) - 1
        return made

    def add(self, name: str, cells: Sequence[tuple[tuple[Any, ...], Labels, Any]]) -> Array:
        """Each cell has its key, the labels of its key, and its domain."""
        names: dict[tuple[Any, ...], str] = {}
        for key, labels, _ in watched(cells):
            if key in names or len(key) != len(cells[0][0]):
                fault = (
                    "is repeated"
                    if key in names
                    else f"has {len(key)} parts, and the first {len(cells[0][0])}"
                )
                raise Error(f"the index [{','.join(labels)}] of '{name}' {fault}").about(*key)
            names[key] = f"{name}[{','.join(labels)}]"
        first, domains = len(self._registry), [domain for _, _, domain in cells]
        made: dict[tuple[Any, ...], Node]
        if SequenceOf in map(type, domains):
            first, made = _NO_SLOTS, self._add_sequences(name, names, domains)
        else:
            made = {key: self._registry.add(names[key], x) for key, x in watched(zip(names, domains))}
        self._layouts[name] = first, [labels for _, labels, _ in cells], False
        return Array(name, made)

    def _add_sequences(
        self, name: str, names: Mapping[tuple[Any, ...], str], domains: Sequence[Any]
    ) -> dict[tuple[Any, ...], Node]:
        if not all(type(domain) is SequenceOf for domain in domains):
            raise Error(f"either every cell of '{name}' is a sequence, or none is")
        if len(set(names.values())) < len(names):
            raise Error(f"two sequences of '{name}' have one name: an index is repeated")
        family = Family(self._registry, name, list(names.values()), [domain.items for domain in domains])
        self.sequences.append(family)
        for at, (key, own) in enumerate(names.items()):
            self.sequence_variables[own] = SequenceVariable(
                family.successors[family.start(at)], family, at, key
            )
        return {key: self.sequence_variables[own] for key, own in names.items()}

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
                tuple(key): f"{array}[{','.join(key)}]" if first == _NO_SLOTS else names[slot]
                for slot, key in enumerate(product(*x) if is_product else x, first)
            }
            for array, (first, x, is_product) in self._layouts.items()
        }

    def slots(self) -> dict[str, slice]:
        """Of each variable and each array that has any, but for sequences."""
        found = {name: slice(slot, slot + 1) for name, slot in self._singles.items()}
        for name, (first, labels, is_product) in self._layouts.items():
            if first != _NO_SLOTS and labels:
                found[name] = slice(first, first + (prod(map(len, labels)) if is_product else len(labels)))
        return found

    def grids(self) -> Iterator[Grid]:
        for first, labels, is_product in self._layouts.values():
            if is_product and (size := prod(shape := tuple(map(len, labels)))) > 1:
                yield Grid(shape, list(range(first, first + size)))
            elif not is_product and len(labels) > 1 and first != _NO_SLOTS:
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
