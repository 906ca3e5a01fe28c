"""The format of a file whose suffix does not name one.

The start of the text only nominates formats. Each of them then reads the whole file, since a WCSP file whose
name is a number starts just as a WCNF file does.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from ...core.runtime.errors import Error
from ..problem import Problem

FOREIGN_SUFFIXES = {"cfn": "CFN", "uai": "UAI", "lg": "UAI", "qpbo": "QPBO", "mzn": "MiniZinc"}
_SAMPLE = 1 << 16  # bytes: enough for a wrong format to fail, and read in milliseconds
_NUMBER = rb"[-+]?[\d.]++(?:e[-+]?\d+)?"
_STARTS = {
    "gcnf": rb"(?:c.*\n\s*)*+(?:p\s+gcnf|\{)",
    "wcnf": rb"(?:c.*(?:\n\s*|$))*+(?:p\s+(?:g?w)?cnf|(?:h|%b)\s+[-+]?\d+(?!\S)|%%|$)" % _NUMBER,
    "wcsp": rb"\S+(?:\s+\d+){4}(?!\S)",
    "pls": rb"order\s+\d",
    "opb": rb"""\*|(?:min|max)\s*:|soft\s*:\s*\d*\s*;|[-+\[\d~"]""",
    "dsl": rb"#|(?:param|var|let|hard|soft|minimize|maximize|show)\b",
    "fzn": rb"(?:%.*\n\s*)*+(?:predicate|array|var|constraint|solve|int|bool|set)\b[^;]*;",
}
_FOREIGN_STARTS = {
    "JSON FlatZinc": rb'\{\s*"(?:variables|arrays|constraints|output|solve)"\s*:',
    "CFN": rb"""(?:#.*\n\s*)*+[{\[]\s*"?problem\b""",
    "UAI": rb"(?:MARKOV|BAYES)\s+\d",
    "QPBO": rb"\d+[ \t]+\d+[ \t]*(?:\n\s*\d+[ \t]+\d+[ \t]+%b[ \t]*)++\s*$" % _NUMBER,
}


def only_fit(text: bytes, name: str, parse: Callable[[bytes, str], Problem]) -> Problem:
    """A format that reads the file with no warning goes before one that has to warn."""
    fits: dict[str, Problem] = {}
    errors: list[Error] = []
    nominated = _nominated(text, _STARTS)
    for format in nominated:
        try:
            if len(nominated) > 1 and len(text) > _SAMPLE:
                _try_on_start(text, format, parse)
            fits[format] = parse(text, format)
        except Error as error:
            errors.append(error)
    clean = {format: problem for format, problem in fits.items() if not problem.warnings}
    if not clean and (foreign := foreign_format(text)):
        raise refusal_of(foreign, name)
    fits = clean or fits
    if len(fits) > 1:
        raise Error(f"this text is both {' and '.join(map(str.upper, fits))}; say which with --format", name)
    if fits:
        (problem,) = fits.values()
        if errors and problem.warnings:  # it may well be a damaged file of the other format
            problem.warnings = [
                *problem.warnings,
                f"it was read as {problem.format.upper()}; --format names another",
            ]
        return problem
    if errors:  # the format that got furthest is the likeliest
        raise max(errors, key=lambda error: (error.line or 0, error.column or 0))
    raise Error(
        f"neither its suffix nor its text shows a format; name one of {', '.join(_STARTS)} with --format",
        name,
    )


def _try_on_start(text: bytes, format: str, parse: Callable[[bytes, str], Problem]) -> None:
    """Raises an error that the cut did not cause, so that a large file is read whole only once."""
    start = text[: text.rfind(b"\n", 0, _SAMPLE) + 1].rstrip()
    try:
        parse(start, format)
    except Error as error:
        if error.line and error.line <= start.count(b"\n") // 2:
            raise


def foreign_format(text: bytes) -> str | None:
    """A format that is often kept beside ours: one of toulbar2's others, or MiniZinc's newer one."""
    return next(iter(_nominated(text, _FOREIGN_STARTS)), None)


def refusal_of(foreign: str, name: str) -> Error:
    advice = "convert it to WCSP or OPB first"
    if foreign == "MiniZinc":
        advice = "run 'gmaxsat minizinc' once, and then 'minizinc --solver gmaxsat' on it"
    elif foreign == "JSON FlatZinc":
        advice = "flatten the model without '--fzn-format json'"
    return Error(f"this is a {foreign} file, which gmaxsat does not read; {advice}", name)


def _nominated(text: bytes, starts: dict[str, bytes]) -> list[str]:
    start = text.lstrip()
    return [format for format, pattern in starts.items() if re.match(pattern, start, re.IGNORECASE)]
