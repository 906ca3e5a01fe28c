"""JSON and TOML."""

from __future__ import annotations

import json
import re
from typing import Any

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error, odd_character
from ...core.runtime.switches import Switches
from .numerals import error_at
from .plain import Warn, exact_number, plain, too_deep

_TOML_TOKEN = re.compile(  # JSON has these too
    r'''"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|"(?:\\.|[^"\\\n])*+"?|'''
    r"""'''.*?(?:'{3,5}|\Z)|'[^'\n]*+'?|#[^\n]*+|[\[\]{}=,.\n]|\w++""",
    re.DOTALL,
)
_SURELY_CONVERTED = 600  # digits; Python's limit cannot be set lower
_TRAILING_COMMA = re.compile(r",\s*(?=[\]}])")


class _Refused(Exception):
    """Raised from a parser's hook, which does not know its place: `args` are a message and what to look for."""


def read_json(text: str, switches: Switches, warn: Warn) -> Any:
    def number(numeral: str) -> Any:
        checkpoint()
        try:
            return exact_number(numeral, switches)
        except Error as error:
            raise _Refused(error.message, re.escape(numeral[:50])) from None

    def constant(word: str) -> Any:
        raise _Refused(f"{word} is no number that a model can use", word)

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        made = dict(pairs)
        if len(made) < len(pairs):
            raise _repeated_key(text)
        return made

    # The library's own conversion is several times as quick, but knows no limit on digits.
    whole = (
        number if re.search(rf"[0-9]{{{min(switches.max_digits, _SURELY_CONVERTED) + 1}}}", text) else None
    )
    try:
        value = json.loads(
            text, object_pairs_hook=record, parse_float=number, parse_int=whole, parse_constant=constant
        )
        return plain(value, switches)
    except json.JSONDecodeError as error:
        comma = _TRAILING_COMMA.match(
            text, error.pos
        )  # From 3.13 on, Python stops at such a comma, not after it.
        position = comma.end() if comma else error.pos
        raise error_at(_json_fault(text, position, error.msg), text, position) from None
    except _Refused as refused:
        match = re.search(refused.args[1], text)
        raise error_at(refused.args[0], text, match.start() if match else 0) from None
    except (Error, RecursionError) as error:
        _check_limits(text, switches)
        raise error if isinstance(error, Error) else Error(too_deep(switches), None, 1) from None


def _json_fault(text: str, position: int, reason: str) -> str:
    found = text[position : position + 1]
    if odd := odd_character(found or " "):
        return f"this is {odd}"
    if not text.strip():
        reason = "the file is empty"
    elif found in ("/", "#"):
        reason = "it can have no comments"
    elif found in ("]", "}") and text[:position].rstrip().endswith(","):
        reason = "no comma may follow the last item"
    return f"this is not JSON: {reason.lower()}"


def _check_limits(text: str, switches: Switches) -> None:
    """The libraries' parsers know no limits, and tomllib takes quadratic time over a long dotted key."""
    depth = dots = 0
    for token in _TOML_TOKEN.finditer(text):
        first = token[0][0]
        depth += (first in "[{") - (first in "]}")
        dots = 0 if first in "[]{}=,\n" else dots + (first == ".")
        if first == "\n":
            checkpoint()
        if max(depth - 1, dots) > switches.max_depth:
            raise error_at(too_deep(switches), text, token.start())
        if first.isdigit() and len(token[0].replace("_", "")) > switches.max_digits:
            message = f"the digits of this number are {switches.refusal('max_digits')}"
            raise error_at(message, text, token.start())


def _repeated_key(text: str) -> Error:
    seen: list[set[str]] = [set()]
    for match in re.finditer(r'("(?:\\.|[^"\\])*+")(\s*:)?|[{}]', text):
        if match[0] == "{":
            seen.append(set())
        elif match[0] == "}":
            seen.pop()
        elif match[2]:
            if (key := json.loads(match[1])) in seen[-1]:
                return error_at(f"the key {match[1]} is repeated", text, match.start())
            seen[-1].add(key)
    return Error("a key is repeated")


def read_toml(text: str, switches: Switches, warn: Warn) -> Any:
    import tomllib

    def number(numeral: str) -> Any:
        if numeral.lstrip("+-") in ("inf", "nan"):
            raise error_at(f"{numeral} is no number that a model can use", text, text.find(numeral))
        try:
            return exact_number(numeral.replace("_", ""), switches)
        except Error as error:
            raise error_at(error.message, text, text.find(numeral)) from None

    _check_limits(text, switches)
    try:
        return tomllib.loads(text, parse_float=number)
    except ValueError as error:
        place = re.fullmatch(
            r"(.*?)(?: \(at (?:line (\d+), column (\d+)|end of document)\))?", str(error), re.DOTALL
        )
        assert place
        line, column = int(place[2] or text.count("\n") + 1), int(place[3] or 1)
        odd = odd_character(text.split("\n")[line - 1][column - 1 : column] or " ")
        message = place[1].lower().replace("cannot overwrite a value", "a key is repeated")
        raise Error(f"this is {odd}" if odd else f"this is not TOML: {message}", None, line, column) from None
    except RecursionError:
        raise Error(too_deep(switches), None, 1) from None
