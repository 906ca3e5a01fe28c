"""What a model asks to have shown with a solution."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any, TypeAlias

from ...core.runtime.errors import Error
from .meaning.evaluation import Evaluation
from .meaning.values import outward

Labels: TypeAlias = tuple[str, ...]
Cells: TypeAlias = Mapping[Labels, Any]  # A `show` with no binders has one, with no labels.
View: TypeAlias = "Cells | Callable[[Evaluation], Cells]"  # The second is worked out from each solution.


class Shown(dict[str, Any]):
    """By the keys of an answer. It remembers which of them make an array, since a label may hold a comma."""

    def __init__(self) -> None:
        self.layouts: dict[str, dict[Labels, str]] = {}
        self.faults: list[str] = []

    def add(self, name: str, view: View, value_of: Evaluation) -> None:
        """A view that fails is left out with a warning: the solution may have taken long to find."""
        try:
            cells = view(value_of) if callable(view) else view
        except Error as error:
            self.faults.append(f"'show {name}' is left out: {error.message}")
            return
        keys = {labels: f"{name}[{','.join(labels)}]" if labels else name for labels in cells}
        failed = {keys[labels]: cell for labels, cell in cells.items() if isinstance(cell, Error)}
        for key, fault in islice(failed.items(), 1):
            others = f", like {len(failed) - 1:,} more" * (len(failed) > 1)
            self.faults.append(f"'show {key}' is left empty{others}: {fault.message}")
        self.update((key, None if key in failed else outward(cells[x], value_of)) for x, key in keys.items())
        captioned = {tuple(getattr(x, "caption", x) for x in labels): key for labels, key in keys.items()}
        self.layouts[name] = captioned if len(captioned) == len(keys) else keys
