"""`Result`: findings that can show themselves in a notebook."""

from __future__ import annotations

from typing import Any

from ..reports.findings import Findings


class Result(Findings):
    """Its attributes are the keys of the JSON answer."""

    def to_frame(self, name: str | None = None) -> Any:
        """A pandas frame: one array as a table, or else every variable with its value."""
        from ..reports.notebook import to_frame

        return to_frame(self, name)

    def _repr_html_(self) -> str:
        from ..reports.notebook import to_html

        return to_html(self)
