"""`Result`: findings that can show themselves in a notebook."""

from __future__ import annotations

import os
from typing import Any

from ..core.runtime.errors import Error
from ..reports.findings import Findings, origin_of


class Result(Findings):
    """Its attributes are the keys of the JSON answer."""

    __iter__ = None  # Python would otherwise take it for a list, since it can be indexed.
    _valuation: Any = None

    def __getitem__(self, expression: Any) -> Any:
        """The value of a variable, an array or any expression, or of a name."""
        from .valuation import named_in, valuation_of

        if self.cost is None:
            raise Error(f"there is no solution to take a value from: the status is '{self.status}'")
        problem = origin_of(self).problem
        if isinstance(expression, str):
            if expression in self.values:
                return self.values[expression]
            expression = named_in(problem, self.values, expression)
        if self._valuation is None or problem is None:
            self._valuation = valuation_of(problem, self.values, expression)
        return self._valuation[expression]

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_valuation"}

    def to_frame(self, name: str | None = None) -> Any:
        """A pandas frame: one array as a table, or else every variable with its value."""
        from ..reports.notebook import to_frame

        return to_frame(self, name)

    def save(self, file: str | os.PathLike[str]) -> None:
        """As `-o` does, to a .json, .csv or .xlsx file; or as `--report` does, to an .html file."""
        from ..modelers.data.files import suffix
        from ..reports.saving import save

        save(self, os.fspath(file), suffix(os.fspath(file)))

    def _repr_html_(self) -> str:
        from ..reports.notebook import to_html

        return to_html(self)
