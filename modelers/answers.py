"""Anyone's answer, as values of a problem's variables."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from ..core import competition
from ..core.errors import Error, suggestion
from ..core.switches import Switches
from . import files
from .clausal import ClausalProblem
from .coding import Coding, as_value, can_take, flag
from .problem import Problem, Values

_EXPONENT_DIGITS = 4


class Answer(NamedTuple):
    values: Values | None  # None if it has no solution
    cost: Any = None  # as claimed
    is_of_converted_file: bool = False


def read(
    path: str, problem: Problem, switches: Switches, name_map: Mapping[str, Coding] | None = None
) -> Answer:
    try:
        return parse(files.read_text(path, switches), problem, name_map)
    except Error as error:
        error.file = files.display_name(path)
        raise


def parse(text: str, problem: Problem, name_map: Mapping[str, Coding] | None = None) -> Answer:
    """Our JSON, or `v` lines: in the problem's own names, or in the variables of a file converted from it."""
    if text.lstrip().startswith("{"):
        try:
            return _from_json(text)
        except RecursionError:
            raise Error("this JSON is nested too deeply to be an answer", None, 1) from None
    is_clausal = isinstance(problem, ClausalProblem)
    _, cost, truths = competition.parse(text, problem.formula.variables if is_clausal else None)
    if truths is None:
        return Answer(None, cost)
    codings = problem.codings
    is_numbered = is_clausal or all(coding == flag(_number(name)) for name, coding in codings.items())
    has_own_names = is_numbered or codings.keys() <= truths.keys() or not all(map(_number, truths))
    if problem.competition_lines({}) is not None and not name_map and has_own_names:
        return Answer(
            {name: truths[name] for name in codings if name in truths}, cost, truths.keys() > codings.keys()
        )
    return Answer(decoded(truths, {**codings, **(name_map or {})}), cost, True)


def _number(name: str) -> int:
    return int(name[1:]) if re.fullmatch("x[0-9]{1,9}", name) else 0


def decoded(truths: dict[str, bool], codings: Mapping[str, Coding]) -> Values:
    """Solvers leave out variables that stand in no clause, so a missing one counts as false."""
    values = {}
    for name, coding in codings.items():
        own = bytes([0, *(truths.get(f"x{abs(x)}", False) == (x > 0) for x in coding.literals)])
        try:
            values[name] = coding._replace(literals=range(1, len(own))).decode(own)
        except IndexError:
            raise Error(f"the answer gives {name} a value outside its domain") from None
    return values


def _decimal(numeral: str) -> Decimal:
    if len(numeral.lower().partition("e")[2].lstrip("+-0")) > _EXPONENT_DIGITS:
        raise ValueError(f"the exponent of {numeral[:20]} is too large")
    return Decimal(numeral)


def _from_json(text: str) -> Answer:
    try:
        answer = json.loads(text, parse_float=_decimal)
    except ValueError as error:
        raise Error(
            f"this is not JSON: {getattr(error, 'msg', error)}", None, getattr(error, "lineno", 1)
        ) from None
    if not isinstance(answer.get("values"), dict) and "status" not in answer:
        return Answer({name: as_value(value) for name, value in answer.items()})
    if not isinstance(values := answer.get("values"), dict) or (not values and answer.get("cost") is None):
        return Answer(None)
    return Answer({name: as_value(value) for name, value in values.items()}, answer.get("cost"))


def faults(problem: Problem, values: Mapping[str, Any]) -> list[str]:
    """Why these are no values of the problem's variables."""
    codings = problem.codings
    found = [
        f"there is no variable {name}{suggestion(name, codings)}"
        for name in list(values.keys() - codings.keys())[:5]
    ]
    for name, coding in codings.items():
        if name not in values:
            found.append(f"{name} has no value")
        elif not can_take(coding.values, values[name]):
            found.append(f"{name} cannot be {values[name]!r}")
    return found


def literals_of(problem: Problem, values: Mapping[str, Any]) -> list[int]:
    """Of those values that the problem still has."""
    codings = problem.codings
    known = ((codings[name], value) for name, value in values.items() if name in codings)
    return [x for coding, value in known if can_take(coding.values, value) for x in coding.literals_of(value)]
