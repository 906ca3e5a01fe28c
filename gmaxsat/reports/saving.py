"""A result in the file format that a suffix names."""

from __future__ import annotations

import os

from ..core.runtime.errors import Error
from ..modelers.data import files
from .findings import Findings

ANSWER_SUFFIXES = ("json", "csv", "xlsx")


def would_lose_plan(result: Findings, path: str, suffix: str) -> bool:
    """Whether saving would put "no solution" in place of an earlier plan. If so, the result gets a warning."""
    if result.cost is not None or suffix not in ANSWER_SUFFIXES or not os.path.isfile(path):
        return False
    from ..modelers.formats.answer_files import may_hold_plan

    if not may_hold_plan(path):
        return False
    if (
        warning := f"there is no solution, so the earlier plan in {path} is kept as it was"
    ) not in result.warnings:
        result.warnings.append(warning)
    return True


def save(result: Findings, path: str, suffix: str) -> None:
    if would_lose_plan(result, path, suffix):
        return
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
