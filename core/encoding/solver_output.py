"""The `s`, `o` and `v` lines in which the MaxSAT and pseudo-Boolean competitions' solvers answer."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from ..runtime.errors import Error

if TYPE_CHECKING:
    from decimal import Decimal

STATUS_LINES = {
    "optimal": "OPTIMUM FOUND",
    "feasible": "SATISFIABLE",
    "infeasible": "UNSATISFIABLE",
    "unknown": "UNKNOWN",
}


class Output(NamedTuple):
    status: str
    cost: int | Decimal | None
    truths: dict[str, bool] | None  # by name; variable 7 is x7


def parse(text: str, variables: int | None = None) -> Output:
    """If a solver prints several solutions, the last counts. `variables` tells `v 1` and `v 10` apart."""
    status, cost, is_complete = "unknown", None, False
    lines: dict[int, list[str]] = {}  # the words of the last solution
    for number, (mark, *rest) in enumerate(map(_words, text.split("\n")), 1):
        if mark == "s":
            status = next(
                (s for s, line in STATUS_LINES.items() if line == " ".join(rest).upper()), "unknown"
            )
        elif mark == "o":
            if len(rest) != 1 or not re.fullmatch(r"[+-]?[0-9]{1,4000}(\.[0-9]{1,4000})?", rest[0]):
                raise Error("expected a number after 'o'", None, number)
            cost = _number(rest[0])
        elif mark == "v":
            lines = {} if is_complete else lines
            lines[number] = rest
        is_complete = (
            mark in ("o", "s")
            or (mark == "v" and len(rest) > 1 and rest[-1] == "0")
            or (is_complete and mark != "v")
        )
    return Output(status, cost, _truths(lines, variables) if lines else None)


def _number(text: str) -> int | Decimal:
    from decimal import Decimal

    return Decimal(text) if "." in text else int(text)


def _words(line: str) -> list[str]:
    """An OPB name in quotes may have spaces."""
    return (re.findall(r'[-~]?"[^"]+"|\S+', line) if '"' in line else line.split()) or [""]


def _truths(lines: dict[int, list[str]], variables: int | None) -> dict[str, bool]:
    words = [word for line in lines.values() for word in line]
    digits = "".join(words)
    if not digits.strip("01") and (len(words) == 1 or len(digits) == variables):
        return {f"x{variable}": digit == "1" for variable, digit in enumerate(digits, 1)}
    truths: dict[str, bool] = {}
    for number, line in lines.items():
        for word in line:
            name, truth = word.lstrip("-~"), word[0] not in "-~"
            name = f"x{name}" if name.isdigit() else name.strip('"')
            if word != "0" and truths.setdefault(name, truth) != truth:
                raise Error(f"the answer makes {name} both true and false", None, number)
    return truths


def assignment_from(truths: dict[str, bool], variables: int) -> bytes:
    return bytes([0, *(truths.get(f"x{variable}", False) for variable in range(1, variables + 1))])
