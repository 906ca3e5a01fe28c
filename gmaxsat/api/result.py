"""`Result`: findings that can show themselves in a notebook."""

from __future__ import annotations

import os
from typing import Any

from ..reports.findings import Findings


class Result(Findings):
    """Its attributes are the keys of the JSON answer."""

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
