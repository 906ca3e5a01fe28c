"""CNF, WCNF, GCNF and GWCNF."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core.encoding.export import portable, without_top
from ...core.encoding.lowering import lower
from ...core.engines.core_guided.encoding_choice import plain_wcnf
from ...core.formula.dimacs_text import clause_lines
from ...core.formula.group_formula import GroupFormula
from ...core.runtime.errors import Error
from ...core.runtime.options import Options
from ...core.runtime.switches import Switches
from ..data.files import as_text
from ..data.headers import MOST_UNUSED_VARIABLES, Warn, check_word_size, cut_short
from ..data.numerals import weight_in, whole_number
from ..instances.clausal import ClausalProblem
from ..problem import Problem
from .comments import comment_lines
from .scanner import Scanner

_HEADERS = {
    "cnf": "p cnf VARS CLAUSES",
    "wcnf": "p wcnf VARS CLAUSES TOP",
    "gcnf": "p gcnf VARS CLAUSES GROUPS",
    "gwcnf": "p gwcnf VARS CLAUSES TOP",
}


def read(data: bytes, format: str, switches: Switches) -> Problem:
    formula = GroupFormula()
    scanner = Scanner(data, formula, format, switches)
    counts: list[int] = []
    weight_lines: list[tuple[list[str], int]] = []
    while (directive := scanner.next_directive()) is not None:
        words = as_text(directive).lower().split()
        if words[:2] == ["c", "weight"]:
            weight_lines.append((words[2:], scanner.line))
        elif not words[0].startswith("c"):
            if counts or scanner.hard_lines or scanner.group_lines:
                raise Error("the 'p' line must stand once, before all clauses", None, scanner.line)
            counts = _header(words, scanner, switches)
    formula.hard.count, formula.soft.count = len(scanner.hard_lines), len(formula.owners)
    formula.variables = scanner.largest
    problem = ClausalProblem(formula, scanner.dialect)
    problem.hard_lines, problem.group_lines = scanner.hard_lines, scanner.group_lines
    problem.group_numbers = list(scanner.groups)
    problem.warnings = warnings = _against_header(formula, *counts[:2]) if counts else []
    warnings += _stray_zero(scanner, counts[1] if counts else None, len(formula.hard) + len(formula.soft))
    weights = _group_weights(weight_lines, switches) if scanner.dialect == "gcnf" else {}
    for number in weights.keys() & scanner.groups.keys():
        formula.weights[scanner.groups[number]] = weights[number]
    if (last := max(weights, default=0)) > max([*counts[2:], *scanner.groups], default=0):
        warnings.append(f"group {last} is given a weight, but there is no such group")
    if scanner.has_decimals or not all(isinstance(weight, int) for weight in weights.values()):
        from ..decimals import make_weights_whole

        problem.scale = make_weights_whole(formula)
    return problem


def _stray_zero(scanner: Scanner, counted: int | None, found: int) -> list[str]:
    """Variables count from 1, and a 0 ends a clause. People whose nodes count from 0 write it as a literal."""
    cause = "a 0 in the middle of this line ends a clause; variables count from 1"
    if counted is not None and found > counted:
        surplus = f"the header counts {counted} clauses but there are {found}"
        if scanner.split_line:
            return [f"line {scanner.split_line}: {cause}, and {surplus}"]
        lines = sorted([*scanner.hard_lines, *scanner.group_lines])
        return [f"line {lines[counted]}: {surplus}" if counted < len(lines) else surplus]
    if counted is None and scanner.split_line:
        return [f"line {scanner.split_line}: {cause}"]
    # A line's closing 0 may have been taken for a weight, which leaves the count as it was.
    return (
        [f"line {scanner.spilled_line}: {cause}"] if scanner.spilled_line and scanner.dialect != "cnf" else []
    )


def _header(words: list[str], scanner: Scanner, switches: Switches) -> list[int]:
    dialect = words[1] if len(words) > 1 else ""
    if words[0] != "p" or dialect not in _HEADERS or not 4 <= len(words) <= 4 + (dialect != "cnf"):
        form = _HEADERS.get(dialect, _HEADERS[scanner.dialect])
        raise Error(f"expected a header of the form '{form}'", None, scanner.line)
    scanner.dialect = dialect
    if dialect == "gcnf" or len(words) == 4:
        return _counts(words[2:], scanner.line, switches)
    scanner.top = _weight(words[4], scanner.line, switches)
    return _counts(words[2:4], scanner.line, switches)


def _weight(word: str, line: int, switches: Switches) -> Any:
    try:
        return weight_in(word, switches)
    except Error as error:
        raise Error(error.message, None, line) from None


def _counts(words: list[str], line: int, switches: Switches) -> list[int]:
    try:
        counts = [whole_number(word, switches) for word in words]
    except Error as error:
        raise Error(error.message, None, line) from None
    if min(counts) < 0:
        raise Error(f"expected a whole number, 0 or more, not {min(counts)}", None, line)
    return counts


def _group_weights(weight_lines: list[tuple[list[str], int]], switches: Switches) -> dict[int, int]:
    weights: dict[int, int] = {}
    for words, line in weight_lines:
        if not words or not words[0].lstrip("+-").isdigit():
            continue  # prose that happens to start with the word
        if len(words) != 2:
            raise Error("expected 'c weight GROUP WEIGHT'", None, line)
        (group,), weight = _counts(words[:1], line, switches), _weight(words[1], line, switches)
        if group == 0:
            raise Error("group 0 is hard, and takes no weight", None, line)
        if weights.setdefault(group, weight) != weight:
            from ..decimals import decimal

            raise Error(
                f"group {group} has the weight {decimal(weights[group])} on an earlier line", None, line
            )
    return weights


def _against_header(formula: GroupFormula, variables: int, clauses: int) -> list[str]:
    warnings = []
    if variables <= formula.variables + MOST_UNUSED_VARIABLES:
        formula.variables = max(formula.variables, variables)
    else:
        warnings.append(
            f"the header counts {variables} variables; the answer has the {formula.variables} in use"
        )
    return warnings + cut_short(clauses, len(formula.hard) + len(formula.soft), "clauses")


def write(problem: Problem, format: str, options: Options, warn: Warn) -> Iterator[bytes]:
    yield from comment_lines(problem, "c", keeps_offset=False)
    if format == "gcnf":
        formula = portable(lower(without_top(problem.formula), options.switches))
    else:
        formula = plain_wcnf(problem.formula, options)
    check_word_size(sum(formula.weights) + 1, "the weights sum to", warn)
    sizes = f"{formula.variables} {len(formula.hard) + len(formula.soft)}"
    hard, soft = "h", [f"{weight} " for weight in formula.weights]
    if format == "gcnf":
        numbered = list(enumerate(formula.weights, 1))
        yield "".join(f"c weight {group} {weight}\n" for group, weight in numbered if weight != 1).encode()
        yield f"p gcnf {sizes} {len(numbered)}\n".encode()
        hard, soft = "{0}", [f"{{{group}}} " for group, _ in numbered]
    elif format == "old-wcnf":
        hard = str(sum(formula.weights) + 1)
        yield f"p wcnf {sizes} {hard}\n".encode()
    yield clause_lines(formula.hard, [f"{hard} ".encode()])
    yield clause_lines(formula.soft, [prefix.encode() for prefix in soft], formula.owners)
