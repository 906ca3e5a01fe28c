"""The table of file formats. A module is imported when a file needs it."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ...core.runtime.errors import Error
from ...core.runtime.options import Options, check_choice
from ...core.runtime.switches import Switches
from ..data import files
from ..data.headers import Warn
from ..problem import Problem
from . import guessing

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
    "fzn": "fzn",
}
WRITERS = {
    "wcnf": "dimacs",
    "old-wcnf": "dimacs",
    "gcnf": "dimacs",
    "opb": "opb_writer",
    "wbo": "opb_writer",
    "old-opb": "opb_writer",
    "old-wbo": "opb_writer",
    "wcsp": "wcsp",
    "pls": "pls",
}
_OTHER_SUFFIXES = {"pbo": "opb", "pbs": "opb"}


def read(path: str, format: str | None, switches: Switches, data: Any = None) -> Problem:
    name = files.display_name(path)
    if format is not None:
        check_choice("format", format := format.lower(), tuple(READERS))
    text = files.read_bytes(path, switches)
    if format is None and (foreign := guessing.FOREIGN_SUFFIXES.get(files.suffix(path))):
        raise guessing.refusal_of(foreign, name)
    format = format or _format_by_suffix(path, READERS)
    if format is None:
        return guessing.only_fit(text, name, lambda part, guess: parse(part, guess, name, switches, data))
    try:
        return parse(text, format, name, switches, data)
    except Error:
        if format != "dsl" and (foreign := guessing.foreign_format(text)):
            raise guessing.refusal_of(foreign, name) from None
        raise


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


def write(problem: Problem, path: str, format: str | None, options: Options, warn: Warn) -> str | None:
    """Returns how to get the source's cost from the file's, unless they are the same."""
    from ..instances.boolean_view import in_booleans
    from .comments import cost_note

    format = format or _format_by_suffix(path, WRITERS)
    if format is None:
        raise Error(f"the suffix names no format that can be written: {', '.join(WRITERS)}", path)
    check_choice("format to write", format, tuple(WRITERS))
    if problem.limit:
        warn(problem.limit.caveat)
    problem = in_booleans(problem, options.switches)
    chunks = list(import_module(f"{__name__}.{WRITERS[format]}").write(problem, format, options, warn))
    with files.writing(path) as stream:
        stream.writelines(chunks)
    return None if format in ("wcsp", "pls") else cost_note(problem, keeps_offset=format.endswith("opb"))


def _format_by_suffix(path: str, known: dict[str, str]) -> str | None:
    suffix = _OTHER_SUFFIXES.get(files.suffix(path), files.suffix(path))
    return suffix if suffix in known else None
