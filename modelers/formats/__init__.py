"""The table of file formats. A module is imported when a file needs it."""

from __future__ import annotations

import re
from importlib import import_module
from typing import Any

from ...core.errors import Error
from ...core.options import Options, check_choice
from ...core.switches import Switches
from .. import files
from ..problem import Problem

READERS = {
    "dsl": "dsl",
    "wcnf": "dimacs",
    "cnf": "dimacs",
    "gcnf": "dimacs",
    "gwcnf": "dimacs",
    "opb": "opb",
    "wbo": "opb",
    "wcsp": "wcsp",
    "pls": "pls",
}
WRITERS = {
    "wcnf": "dimacs",
    "old-wcnf": "dimacs",
    "gcnf": "dimacs",
    "opb": "opb_writer",
    "wbo": "opb_writer",
    "wcsp": "wcsp",
    "pls": "pls",
}
_OTHER_SUFFIXES = {"pbo": "opb", "pbs": "opb"}
_SIGNS = {  # what the start of a file in each format looks like, in the order in which they are tried
    "gcnf": rb"(?:c.*\n\s*)*+(?:p\s+gcnf|\{)",
    "wcsp": rb"(?!c\s|h\s|p\s|order\s)[^\s\d*#+-]\S*(?:\s+\d+){4}\s",
    "wcnf": rb"(?:c.*(?:\n\s*|$))*+(?:p\s+g?w?cnf|(?:h|\d+)\s+-?\d+\s|$)",
    "pls": rb"order\s+\d",
    "opb": rb"\*|(?:min|max)\s*:|soft\s*:\s*\d*\s*;|[-+\[\d]",
    "dsl": rb"#|(?:param|var|let|hard|soft|minimize|maximize|show)\b",
}


def read(path: str, format: str | None, switches: Switches, data: Any = None) -> Problem:
    name = files.display_name(path)
    if format is not None:
        check_choice("format", format := format.lower(), tuple(READERS))
    text = files.read_bytes(path, switches)
    format = format or _format_by_suffix(path, READERS) or _format_by_content(text, name)
    return parse(text, format, name, switches, data)


def parse(text: bytes, format: str, name: str, switches: Switches, data: Any = None) -> Problem:
    if data is not None and format != "dsl":
        raise Error(f"only a model has params to take data, and this is {format.upper()}", name)
    module = import_module(f"{__name__}.{READERS[format]}")
    try:
        problem: Problem = (
            module.read(text, name, switches, data)
            if format == "dsl"
            else module.read(text, format, switches)
        )
    except Error as error:
        error.file = error.file or name
        raise
    problem.file = name
    if format != "dsl" and (not text or text.isspace()):
        problem.warnings = [files.EMPTY]
    return problem


def write(problem: Problem, path: str, format: str | None, options: Options) -> str | None:
    """Returns how to get the source's cost from the file's, unless they are the same."""
    from .comments import cost_note

    format = format or _format_by_suffix(path, WRITERS)
    if format is None:
        raise Error(f"the suffix names no format that can be written: {', '.join(WRITERS)}", path)
    check_choice("format to write", format, tuple(WRITERS))
    chunks = list(import_module(f"{__name__}.{WRITERS[format]}").write(problem, format, options))
    with files.writing(path) as stream:
        stream.writelines(chunks)
    return None if format in ("wcsp", "pls") else cost_note(problem, keeps_offset=format == "opb")


def _format_by_suffix(path: str, known: dict[str, str]) -> str | None:
    suffix = _OTHER_SUFFIXES.get(files.suffix(path), files.suffix(path))
    return suffix if suffix in known else None


def _format_by_content(data: bytes, name: str) -> str:
    start = data.lstrip()
    for format, sign in _SIGNS.items():
        if re.match(sign, start, re.IGNORECASE):
            return format
    raise Error(
        f"neither its suffix nor its text shows a format; name one of {', '.join(READERS)} with --format",
        name,
    )
