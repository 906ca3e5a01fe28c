"""What a model asks to have shown with a solution."""

from __future__ import annotations

from collections.abc import Callable, Mapping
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
        self.layouts[name] = {labels: f"{name}[{','.join(labels)}]" if labels else name for labels in cells}
        self.update((key, outward(cells[labels], value_of)) for labels, key in self.layouts[name].items())
