"""A result in the file format that a suffix names."""

from __future__ import annotations

from ..core.runtime.errors import Error
from ..modelers.data import files
from .findings import Findings

ANSWER_SUFFIXES = ("json", "csv", "xlsx")


def save(result: Findings, path: str, suffix: str) -> None:
    content = _content(result, path, suffix)
    with files.writing(path) as stream:
        stream.write(content if isinstance(content, bytes) else content.encode(errors="replace"))


def _content(result: Findings, path: str, suffix: str) -> str | bytes:
    if suffix == "json":
        return result.to_json() + "\n"
    if suffix == "csv":
        from .spreadsheet import values_as_csv

        return values_as_csv(result)
    if suffix == "xlsx":
        from .workbook import as_workbook

        return as_workbook(result, path)
    if suffix in ("html", "htm"):
        from .page import page

        return page(result)
    raise Error("a result is saved as a .json, .csv, .xlsx or .html file", path)
