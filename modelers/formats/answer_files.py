"""Anyone's answer, as values of a problem's variables."""

from __future__ import annotations

import csv
import json
import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from io import StringIO
from typing import Any, NamedTuple

from ...core.encoding import solver_output
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..answers import decoded
from ..coding import Coding, as_value, can_take, flag
from ..data import files
from ..instances.boolean_view import in_booleans, literal_codings
from ..instances.clausal import ClausalProblem
from ..model.sequences.declared import Lists
from ..problem import Problem, Values
from .answer_names import respelt

_EXPONENT_DIGITS = 4  # a longer exponent would take minutes to write out
_NAMED_LITERAL = re.compile(r"(?m)^\s*v\s.*[^-\d\s]")
_CSV_HEADER = re.compile(r'"?variable"?([,;\t])"?value\b.*', re.IGNORECASE)


class Answer(NamedTuple):
    values: Values | None  # None if it has no solution
    cost: Any = None  # as claimed
    is_of_converted_file: bool = False
    rule_costs: dict[str, Any] | None = None  # as a workbook lists them; it may have been edited since
    listed: dict[str, Any] | None = None  # the same, as any answer lists them


def read(
    path: str, problem: Problem, switches: Switches, name_map: Mapping[str, Coding] | None = None
) -> Answer:
    if files.suffix(path) in files.WORKBOOKS:
        from . import answer_workbook

        values, rule_costs = answer_workbook.read(path, problem.possible_values(), switches)
        return Answer(values or None, rule_costs=rule_costs, listed=rule_costs)
    try:
        answer = parse(files.read_text(path, switches), problem, name_map)
        return answer._replace(values=answer.values and respelt(answer.values, problem))
    except Error as error:
        error.file = files.display_name(path)
        raise


def may_hold_plan(path: str) -> bool:
    """Of any model. One that cannot be read may be a plan that an edit has damaged, or that has a password."""
    try:
        if files.suffix(path) in files.WORKBOOKS:
            from . import answer_workbook

            return answer_workbook.may_hold_plan(path)
        text = files.read_text(path, Switches())
        if text.lstrip().startswith("{"):
            answer = _from_json(text)
            return bool(answer.values) or answer.cost is not None
    except Error:
        return True
    return bool(_CSV_HEADER.match(text) and text.partition("\n")[2].strip())


def answer_in(answer: Any, problem: Problem, switches: Switches) -> Answer:
    """Of a file, a result or a mapping. Only a file claims a cost."""
    if isinstance(answer, str | os.PathLike):
        return read(os.fspath(answer), problem, switches)
    values = dict(values_in(answer, problem, switches, "an answer"))
    return Answer(values, listed=_listed(getattr(answer, "violated", None)))


def _listed(violated: Any) -> dict[str, Any] | None:
    with suppress(TypeError, KeyError):
        return {str(rule["name"]): rule["weight"] + 0 for rule in violated}
    return None


def values_in(answer: Any, problem: Problem, switches: Switches, purpose: str) -> Mapping[str, Any]:
    """Of a file, a result or a mapping."""
    if isinstance(answer, str | os.PathLike):
        return read(os.fspath(answer), problem, switches).values or {}
    values = answer.values if hasattr(answer, "lower_bound") else answer
    if not isinstance(values, Mapping):
        raise Error(f"{purpose} is a result, a mapping of values or a file, not a {type(answer).__name__}")
    found: Mapping[str, Any] = values["values"] if "status" in values and "values" in values else values
    return respelt(found, problem)


def parse(text: str, problem: Problem, name_map: Mapping[str, Coding] | None = None) -> Answer:
    """Our JSON or CSV, or `v` lines: in the problem's own names, or in the variables of a file converted from it."""
    if text.lstrip().startswith("{"):
        try:
            return _from_json(text)
        except RecursionError:
            raise Error("this JSON is nested too deeply to be an answer", None, 1) from None
    if header := _CSV_HEADER.match(text):
        return _from_csv(text[header.end() :], header[1], problem.possible_values())
    is_clausal = isinstance(problem, ClausalProblem)
    _, cost, truths = solver_output.parse(text, problem.formula.variables if is_clausal else None)
    if truths is None and problem.format == "fzn" and "----------" in text:
        raise Error("MiniZinc's output leaves variables out: keep the answer with --json or -o", None, 1)
    if truths is None:
        return Answer(None, cost)
    codings = literal_codings(problem if name_map else in_booleans(problem, Switches()))
    is_numbered = is_clausal or all(coding == flag(_number(name)) for name, coding in codings.items())
    has_own_names = is_numbered or codings.keys() <= truths.keys() or not all(map(_number, truths))
    if problem.competition_lines({}) is not None and not name_map and has_own_names:
        is_bare = not is_clausal and not _NAMED_LITERAL.search(text)
        is_converted = is_bare or name_map is not None or truths.keys() > codings.keys()
        return Answer({name: truths[name] for name in codings if name in truths}, cost, is_converted)
    return Answer(problem.gathered(decoded(truths, {**codings, **(name_map or {})})), cost, True)


def _number(name: str) -> int:
    return int(name[1:]) if re.fullmatch("x[0-9]{1,9}", name) else 0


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
    claimed = None if answer.get("changes") else answer.get("cost")  # a new plan also pays for its changes
    return Answer(
        {name: as_value(value) for name, value in values.items()},
        claimed,
        listed=_listed(answer.get("violated")),
    )


def _from_csv(rows: str, delimiter: str, domains: Mapping[str, Sequence[Any]]) -> Answer:
    """The first solution of a file that `-o` wrote, and that a spreadsheet may have saved again."""
    reader, values = csv.reader(StringIO(rows), delimiter=delimiter, strict=True), {}
    try:
        for name, cell, *_ in ([*row, ""] for row in reader if any(row)):
            name = name if name in domains else name.removeprefix("'")
            if name in values:
                raise Error(f"the variable {name} is repeated", None, reader.line_num)
            values[name] = _value_in_cell(cell, domains.get(name, ()))
    except csv.Error as error:
        raise Error(f"this is not CSV: {error}", None, reader.line_num) from None
    return Answer(values or None)


def _value_in_cell(cell: str, domain: Sequence[Any]) -> Any:
    """A cell has no type, so the domain decides."""
    if isinstance(domain, Lists) and not cell.lstrip().startswith("["):  # as a person types a list
        return tuple(
            _value_in_cell(stop.strip(), domain.family.items) for stop in cell.split(",") if stop.strip()
        )
    readings = [cell, cell.removeprefix("'")]
    with suppress(ValueError, RecursionError):
        readings.append(as_value(json.loads(cell if cell.startswith("[") else cell.lower())))
    return next((value for value in readings if can_take(domain, value)), readings[-1])
