"""`a[i:j]`, of a list, a string or an array."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ....core.runtime.errors import Error
from ...data.recognition import recognised
from .arrays import Array
from .selection import item
from .values import as_sequence, as_whole, is_constant


def slice_of(*ends: Any) -> slice:
    start, stop, step = (None if end is None else as_whole(end) for end in ends)
    if min(start or 0, stop or 0) < 0:
        raise Error("a slice has no negative ends; for all but the last, write a[:len(a) - 1]")
    if step is not None and step < 1:
        raise Error("the step of a slice is 1 or more")
    return slice(start, stop, step)


def on_axis(axis: Sequence[Any], part: slice) -> slice | list[int]:
    """As positions. On an axis of whole numbers the ends are indices, as they are in `a[i]`."""
    if not all(type(index) is int for index in axis[: 1 if type(axis) is range else None]):
        return part
    if type(axis) is range and (axis.start, axis.step) == (0, 1):
        return part
    above = (at for at, index in enumerate(axis) if part.start is None or part.start <= index)
    return [at for at in above if part.stop is None or axis[at] < part.stop][:: part.step]


def sliced(container: Any, subscripts: Sequence[Any]) -> Any:
    """Of an array it is a list of variables, as the array itself is."""
    if not any(type(subscript) is slice for subscript in subscripts):
        return item(container, subscripts) if subscripts else container
    if isinstance(container, Array):
        return _cells(container, subscripts)
    first, *rest = subscripts
    if type(first) is not slice:
        return sliced(item(container, [first]), rest)
    if isinstance(container, str) and not rest:
        return recognised(str.__str__(container)[first])
    part = (container if type(container) is range else as_sequence(container))[first]
    return tuple(sliced(row, rest) for row in as_sequence(part)) if rest else part


def _cells(array: Any, subscripts: Sequence[Any], may_be_absent: bool = False) -> tuple[Any, ...]:
    """A sparse array need not have the later indices in each row of a slice."""
    if not subscripts:
        return array.members() if isinstance(array, Array) else (array,)
    if not isinstance(array, Array):
        raise Error("this is more indices than the array has")
    first, *rest = subscripts
    if type(first) is not slice:
        if may_be_absent and array.axes is None and is_constant(first) and array.at((first,)) is None:
            return ()
        return _cells(item(array, [first]), rest, may_be_absent)
    axis = array.first_axis
    indices = (
        axis[places] if isinstance(places := on_axis(axis, first), slice) else [axis[at] for at in places]
    )
    return tuple(cell for index in indices for cell in _cells(array.at((index,)), rest, True))
