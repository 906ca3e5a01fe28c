from collections.abc import Sequence
from typing import Any

from ....core.store.store import Modelled, Store
from .nodes import Node

class Array(Modelled):
    """A tuple among the indices is spread out."""

    name: str
    arity: int
    size: int
    axes: tuple[Sequence[Any], ...] | None  # if it is over a product of lists
    def __init__(self, name: str, cells: dict[tuple[Any, ...], Node]) -> None: ...
    @property
    def cells(self) -> dict[tuple[Any, ...], Node]: ...
    @property
    def first_axis(self) -> Sequence[Any]: ...
    def members(self) -> tuple[Node, ...]: ...
    def at(self, key: tuple[Any, ...]) -> Any:
        """The cell at these constants, or the slice if they are too few. None if there is none."""

def over_product(name: str, store: Store, first: int, axes: tuple[Sequence[Any], ...]) -> Array:
    """`first` is the handle of its first variable. No axis is empty, repeats an index or holds a tuple."""
