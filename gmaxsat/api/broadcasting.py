"""An array of a model's values, in a numpy array of objects. numpy shapes it, and compiled loops fill it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from math import prod
from typing import Any

import numpy

from ..core.runtime.collector import no_collection
from ..core.runtime.errors import Error, suggestion
from ..core.runtime.switches import Switches
from ..modelers.data.plain import plain
from ..modelers.data.records import Wrapper
from ..modelers.model.meaning import building
from ..modelers.model.meaning.arrays import Array
from ..modelers.model.meaning.labels import label
from ..modelers.model.meaning.slices import on_axis
from ..modelers.model.meaning.values import as_sequence, is_sequence
from ..modelers.model.operations import FUNCTIONS, PRODUCTS

Axis = Sequence[Any]  # Its indices. Where they are 0, 1, 2 and so on, it is a range.
_SWITCHES = Switches()


class Cells(Wrapper):
    """A product with whole numbers waits, since it is most often only added up."""

    __slots__ = ("_factors", "_items", "axes", "declared")

    def __init__(self, items: Any, axes: Sequence[Axis] | None = None, declared: Array | None = None) -> None:
        self._items, self.declared = items, declared
        self.axes = tuple(map(range, items.shape) if axes is None else axes)
        self._factors: Any = None

    @classmethod
    def of_array(cls, array: Array) -> Cells:
        """One that lacks some cells of its product is a list of them."""
        axes = array.axes or [tuple(dict.fromkeys(indices)) for indices in zip(*array.cells)]
        if not array.axes and not (
            prod(map(len, axes)) == array.size and list(product(*axes)) == list(array.cells)
        ):
            axes = [tuple(array.cells)]
        return cls(None, [range(len(x)) if _is_numbered(x) else x for x in axes or [()]], array)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    @property
    def items(self) -> Any:
        if self._factors is not None:
            self._items, self._factors = _in_pairs("*", PRODUCTS["*"], self._items, self._factors), None
        elif self._items is None and self.declared:
            with no_collection():
                self._items = _filled(self.declared.members(), self.shape)
        return self._items

    def model_value(self) -> Any:
        """As a list, it is its cells in order."""
        return self.declared or tuple(self.items.ravel().tolist())

    def by_indices(self) -> Array:
        return self.declared or Array("array", dict(zip(product(*self.axes), self.items.ravel().tolist())))

    def rows(self) -> Iterator[Any]:
        return (_or_single(row, self.axes[1:]) for row in self.items)

    def at(self, subscripts: Sequence[Any]) -> Any:
        """With numpy's slices, lists and masks. An axis that has indices of its own takes those."""
        taken = sum(
            getattr(x, "ndim", 1) if _is_mask(x) else 1 for x in subscripts if x is not None and x is not ...
        )
        if taken > len(self.axes):
            raise Error(
                f"this array takes {len(self.axes)} {'index' if len(self.axes) == 1 else 'indices'}, not {taken}"
            )
        left, places, axes = list(self.axes), [], list[Axis]()
        for subscript in subscripts:
            if subscript is None or subscript is ...:
                count = len(self.axes) - taken if subscript is ... else 0
                axes += left[:count] if subscript is ... else [range(1)]
                del left[:count]
                places.append(subscript)
                continue
            axis = left[0]
            del left[: getattr(subscript, "ndim", 1) if _is_mask(subscript) else 1]
            places.append(place := _place_on(axis, subscript))
            axes += [] if isinstance(place, int) else [_part_of(axis, place)]
        try:
            found = self.items[tuple(places)]
        except (IndexError, TypeError, ValueError) as error:
            raise Error(f"this array has the shape {self.shape}: {error}") from None
        lists = sum(not isinstance(x, slice | int) and x is not None and x is not ... for x in places)
        is_plain = not lists or (lists == 1 and not any(isinstance(x, int) for x in places))
        return _or_single(found, [*axes, *left] if is_plain else None)

    def transposed(self) -> Cells:
        return Cells(self.items.T, self.axes[::-1])

    def reshaped(self, shape: Any) -> Cells:
        try:
            return Cells(self.items.reshape(shape))
        except (TypeError, ValueError) as error:
            raise Error(str(error)) from None

    def folded(self, function: str, axis: int | tuple[int, ...] | None, keeps: bool = False) -> Any:
        """By the language's `sum`, `all`, `any`, `min` or `max`."""
        count = len(self.axes)
        given = range(count) if axis is None else axis if isinstance(axis, tuple) else (axis,)
        if not all(hasattr(x, "__index__") and -count <= x < count for x in given):
            raise Error(f"an array with {count} dimensions has no axis {axis!r}")
        gone = sorted({x % count for x in given})
        kept = [at for at in range(count) if at not in gone]
        size, length = prod(self.shape[at] for at in kept), prod(self.shape[at] for at in gone)

        def lines(items: Any) -> list[list[Any]]:
            return list(items.transpose([*kept, *gone]).reshape(size, length).tolist())

        made = None
        with no_collection():
            if function == "sum":
                with suppress(Error):  # Some cell is money, or may be undefined.
                    factors = [None] * size if self._factors is None else lines(self._factors)
                    made = list(
                        map(
                            building.weighted,
                            lines(self.items if self._factors is None else self._items),
                            factors,
                        )
                    )
            if made is None:
                made = [FUNCTIONS[function](tuple(line)) for line in lines(self.items)]
        axes = [axis if at in kept else range(1) for at, axis in enumerate(self.axes) if keeps or at in kept]
        return _or_single(_filled(made, tuple(map(len, axes))), axes)

    def times(self, factors: Any, axes: Sequence[Axis]) -> Cells:
        made = Cells(numpy.broadcast_to(self.items, shape := tuple(map(len, axes))), axes)
        made._factors = numpy.broadcast_to(factors, shape)
        return made


def as_cells(values: Sequence[Any]) -> Cells:
    return Cells(_filled(values, (len(values),)))


def broadcast(operands: Sequence[Any]) -> tuple[list[Any], list[Axis]]:
    """Each as a numpy array of the common shape, and the axes of that. Frames are first put in the arrays' order."""
    own = [x for x in operands if isinstance(x, Cells)]
    like = max(own, key=lambda x: len(x.axes)).axes if own else ()
    arrays = [x.items if isinstance(x, Cells) else _constants(x, like) for x in operands]
    try:
        shape = numpy.broadcast_shapes(*(x.shape for x in arrays))
    except ValueError:
        raise Error(
            f"the shapes {' and '.join(str(x.shape) for x in arrays)} do not broadcast together"
        ) from None
    if prod(shape) > max(_SWITCHES.max_ground_size, *(x.size for x in arrays)):
        raise Error(f"an array of the shape {shape} is past the limit of {_SWITCHES.max_ground_size:,} cells")
    axes = [
        next((x.axes[at] for x in own if len(x.axes) >= -at and len(x.axes[at]) == size), range(size))
        for at, size in enumerate(shape, -len(shape))
    ]
    return [numpy.broadcast_to(x, shape) for x in arrays], axes


def combined(symbol: str, operation: Callable[..., Any], operands: Sequence[Any]) -> Cells:
    """Cell by cell."""
    arrays, axes = broadcast(operands)
    if symbol == "*":
        for cells, factors in zip(operands, arrays[::-1]):
            if isinstance(cells, Cells) and factors.dtype.kind in "iu":
                return cells.times(factors, axes)
    if len(arrays) == 2:
        return Cells(_in_pairs(symbol, operation, *arrays), axes)
    with no_collection():
        return Cells(
            _filled(list(map(operation, *(x.ravel().tolist() for x in arrays))), arrays[0].shape), axes
        )


def matrix_product(left: Any, right: Any) -> Any:
    """Of one or two dimensions each. A frame's inner axis is put in the array's order."""
    if not isinstance(left, Cells):
        found = matrix_product(right.transposed(), _transposed(left))
        return found.transposed() if isinstance(found, Cells) else found
    other = right if isinstance(right, Cells) else Cells(_constants(right, left.axes[-1:], is_leading=True))
    if not {len(left.axes), len(other.axes)} <= {1, 2} or left.shape[-1] != other.shape[0]:
        raise Error(f"'@' cannot multiply the shapes {left.shape} and {other.shape}")
    inner = len(left.axes) - 1
    wide = left.at((..., None)) if len(other.axes) == 2 else left
    is_constant = other.items.dtype.kind in "iub"
    return combined("*", PRODUCTS["*"], (wide, other.items if is_constant else other)).folded("sum", inner)


def values_of(cells: Cells, value_of: Callable[[Any], Any]) -> Any:
    """As a numpy array of their own type, if they have one."""
    values = list(map(value_of, cells.items.ravel().tolist()))
    if len(kinds := set(map(type, values))) == 1 and kinds <= {bool, int, str}:
        with suppress(OverflowError):
            return numpy.array(values, dtype=kinds.pop()).reshape(cells.shape)
    return _filled(values, cells.shape)


def _transposed(table: Any) -> Any:
    return table.T if hasattr(table, "T") else _constants(table, ()).T


def _filled(values: Sequence[Any], shape: tuple[int, ...]) -> Any:
    """A cell may be a tuple, which numpy would otherwise take for a further dimension."""
    return numpy.fromiter(values, object, len(values)).reshape(shape)


def _in_pairs(symbol: str, operation: Callable[..., Any], lefts: Any, rights: Any) -> Any:
    with no_collection():
        made = building.pairwise_in_bulk(lefts.ravel().tolist(), rights.ravel().tolist(), symbol, operation)
        return _filled(made, lefts.shape)


def _or_single(found: Any, axes: Sequence[Axis] | None) -> Any:
    if not isinstance(found, numpy.ndarray):
        return found
    fits = axes is not None and tuple(map(len, axes)) == found.shape
    return Cells(found, axes if fits else None) if found.ndim else found.item()


def _is_numbered(axis: Axis) -> bool:
    return axis == range(len(axis)) or all(type(x) is int and x == at for at, x in enumerate(axis))


def _is_mask(subscript: Any) -> bool:
    if isinstance(subscript, list):
        return bool(subscript) and all(isinstance(x, bool | numpy.bool_) for x in subscript)
    return getattr(getattr(subscript, "dtype", None), "kind", "") == "b" and bool(subscript.shape)


def _place_on(axis: Axis, subscript: Any) -> Any:
    if type(subscript) is slice:
        if not all(
            x is None or hasattr(x, "__index__") for x in (subscript.start, subscript.stop, subscript.step)
        ):
            raise Error(
                "a slice has whole numbers as its ends; to pick by other indices, give a list of them"
            )
        return on_axis(axis, subscript)
    if _is_mask(subscript):
        return numpy.asarray(subscript)
    if isinstance(subscript, list | range) or bool(getattr(subscript, "shape", ())):
        return [_place_on(axis, index) for index in subscript]
    index = plain(subscript, _SWITCHES)
    if axis == range(len(axis)) and isinstance(index, int):
        return int(index)
    if index not in axis:
        raise Error(f"this array has no index {label(index)}{suggestion(label(index), map(label, axis))}")
    return axis.index(index)


def _part_of(axis: Axis, place: Any) -> Axis:
    """Numbered from 0 again if it was so before, or if it would repeat an index."""
    with suppress(IndexError, TypeError, ValueError):
        positions = numpy.arange(len(axis))[place].tolist()
        if axis == range(len(axis)) or len(set(positions)) < len(positions):
            return range(len(positions))
        return tuple(axis[at] for at in positions)
    return ()


def _constants(value: Any, like: Sequence[Axis], is_leading: bool = False) -> Any:
    """Whole numbers stay in numpy's own type."""
    if hasattr(value, "iloc"):
        for at in range(min(value.ndim, len(like))):
            own = at if is_leading else value.ndim - 1 - at
            value = value.take(_order_of(value.axes[own], like[at if is_leading else -1 - at]), axis=own)
        if not all(
            getattr(kind, "kind", "") in "iub"
            for kind in (value.dtypes if value.ndim == 2 else [value.dtype])
        ):
            columns = [column for _, column in value.items()] if value.ndim == 2 else [value]
            cells = [x for own in columns for x in plain(own.reset_index(drop=True), _SWITCHES)]
            return _filled(cells, value.shape[::-1]).T
        value = value.to_numpy()
    if type(value) is numpy.ndarray and value.dtype.kind in "iub":
        return value
    if type(value := plain(value, _SWITCHES)) is int and abs(value) < 2**62:
        return numpy.array(value)
    level, shape = [value], list[int]()
    while level and all(map(is_sequence, level)):
        rows = list(map(as_sequence, level))
        if len(lengths := set(map(len, rows))) > 1:
            raise Error("the rows of this list differ in length, so it is no array")
        shape, level = [*shape, lengths.pop()], [x for row in rows for x in row]
    return _filled(level, tuple(shape))


def _order_of(index: Any, axis: Axis) -> list[int]:
    """A frame is matched by its labels where it has the array's, and by position where either has none."""
    places = {x: at for at, x in enumerate(plain(list(index), _SWITCHES))}
    if (
        len(places) == len(index)
        and all(x in places for x in axis)
        and (len(axis) == len(index) or not _is_numbered(axis))
    ):
        return [places[x] for x in axis]
    if _is_numbered(axis) or _is_numbered(list(places)):
        return list(range(len(index)))
    missing = next((x for x in axis if x not in places), None)
    if missing is None:
        raise Error("this frame repeats a label, so it cannot be matched with the array")
    raise Error(f"this frame has no '{label(missing)}'{suggestion(label(missing), map(label, places))}")
