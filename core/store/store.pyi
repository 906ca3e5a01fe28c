"""What Python sees of the store. The compiled passes read it through store.pxd."""

from collections.abc import Sequence
from typing import Any

class Modelled:
    """A part of a model, which may stand among data as it is."""

class Domain:
    values: Sequence[Any]
    size: int
    positions: dict[Any, int]  # It is empty for a range.
    is_flag: bool
    is_numeric: bool
    def __init__(self, values: Sequence[Any], is_flag: bool = False) -> None: ...
    def position(self, value: Any) -> int | None: ...

class Store:
    size: int  # in nodes
    variables: Any
    def __init__(self, too_deep: str = "") -> None: ...

class Rules:
    store: Store
    changes: int
    def __init__(self, store: Store) -> None: ...
    def __len__(self) -> int: ...
    def set_weight(self, number: int, weight: Any) -> None: ...
