"""What a converted file says of its source, in comments: how costs relate, and the name map."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from ...core.runtime.errors import Error
from ..coding import Coding, as_value
from ..instances.boolean_view import literal_codings
from ..instances.clausal import ClausalProblem
from ..problem import Problem

_MAP = "gmaxsat-map"


def cost_note(problem: Problem, keeps_offset: bool) -> str | None:
    """None if the file's optimum is the source's."""
    offset = 0 if keeps_offset else min(problem.formula.offset, 0)
    steps = [f"add the offset {offset}"] if offset else []
    if note := problem.scale_note():
        steps.append(note)
    return f"for the source's cost, {', then '.join(steps)}" if steps else None


def comment_lines(problem: Problem, mark: str, keeps_offset: bool) -> Iterator[bytes]:
    for text in filter(None, (problem.comment, cost_note(problem, keeps_offset))):
        yield f"{mark} {' '.join(text.split())}\n".encode()
    if isinstance(problem, ClausalProblem):
        return
    for name, (kind, values, literals) in literal_codings(problem).items():
        if name == f"x{literals[0] if literals else 0}" and values == (False, True):
            continue
        stored = {"range": [values.start, values.stop, values.step]} if isinstance(values, range) else values
        yield f"{mark} {_MAP} {json.dumps([name, kind, stored, list(literals)], default=repr)}\n".encode()


def read_map(text: str, file: str) -> dict[str, Coding]:
    codings = {}
    for match in re.finditer(rf"(?m)^[c*] {_MAP} (.*)$", text):
        try:
            name, kind, stored, literals = json.loads(match[1])
            values = range(*stored["range"]) if isinstance(stored, dict) else as_value(stored)
            if (
                not isinstance(values, range | tuple)
                or kind not in ("direct", "order", "binary")
                or not all(type(x) is int and x for x in literals)
            ):
                raise ValueError(kind)
            codings[str(name)] = Coding(kind, values, literals)
        except (ValueError, TypeError, KeyError, RecursionError):
            raise Error(
                "this line of the name map is damaged", file, text.count("\n", 0, match.start()) + 1
            ) from None
    return codings
