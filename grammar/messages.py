"""Syntax errors in the user's words."""

from __future__ import annotations

import re

from lark import UnexpectedInput

from ..core.runtime.errors import Error, odd_character, suggestion
from .tree import SOFT_KEYWORDS, STATEMENT_KEYWORDS

_WORD = re.compile(r"\w+|\*\*|&&|\|\||=>|<=>|<>|\.\.|[=!<>]=|.", re.DOTALL)
_PIECE = re.compile(r"""#.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|\S""")
_STARTS = (*STATEMENT_KEYWORDS, *SOFT_KEYWORDS)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_HABITS = {  # what people bring from other languages
    "=": "to compare, write '=='",
    "&&": "write 'and'",
    "&": "write 'and'",
    "||": "write 'or'",
    "|": "write 'or'",
    "!": "write 'not'",
    "~": "write 'not'",
    "=>": "write '->' for an implication",
    "<=>": "write '<->' for an equivalence",
    "<>": "write '!='",
    "≠": "write '!='",
    "≤": "write '<='",
    "≥": "write '>='",
    "^": "write 'xor', or '**' for a power",
    "weight": "a weight stands before the priority and the ':'",
    ";": "a statement needs nothing to end it",
    "%": "a comment starts with '#'",
    "//": "a comment starts with '#'",
    '"': "this string is not closed on its line",
    "'": "this string is not closed on its line",
}


def syntax_error(error: UnexpectedInput, text: str, accepted: set[str]) -> Error:
    """`accepted` has the terminals that could have come next."""
    token = getattr(error, "token", None)
    is_at_end = token is not None and token.type == "$END"
    position = len(text) if is_at_end else error.pos_in_stream or 0
    before = [piece for piece in _PIECE.finditer(text, 0, position) if piece[0][0] != "#"]
    if text[position - 1 : position + 1] in ("=>", "<>"):
        position -= 1
    match = _WORD.match(text, position)
    word = match[0] if match else ""
    if word in ('"', "'") and (string := _PIECE.match(text, position)):
        word = string[0][:40]  # only a string that is not closed is its quote alone
    if is_at_end and before:
        position = before[-1].end()
    opener = _unclosed(before)
    if opener and (not word or word in STATEMENT_KEYWORDS) and "NAME" not in accepted:
        message, position = f"this '{opener[0]}' is never closed", opener.start()
    else:
        message = _message(word, accepted, opener[0] if opener else None)
    return Error(message, None, text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position))


def _message(word: str, accepted: set[str], opener: str | None) -> str:
    if len(word) == 1 and (odd := odd_character(word)):
        return f"this is {odd}"
    found = repr(word) if word else "the end of the text"
    if word in _HABITS and not (word in ("=", "weight") and "RELATION" not in accepted):
        return f"{found} cannot stand here: {_HABITS[word]}"
    if "RULE" in accepted and word.isidentifier() and (hint := suggestion(word, _STARTS)):
        return f"a statement cannot start with {found}{hint}"
    return f"expected {_wanted(accepted, opener)}, not {found}"


def _wanted(accepted: set[str], opener: str | None) -> str:
    if "NUMBER" in accepted:
        return "a value"
    if accepted == {"STRING"}:
        return "a file's name in quotes"
    words = {
        "NAME": "a name",
        "RELATION": "an operator",
        "EQUAL": "'='",
        "COLON": "':'",
        "_ELSE": "'else'",
        "COMMA": "','",
    }
    wanted = [text for name, text in words.items() if name in accepted]
    if "IN" in accepted and "RELATION" not in accepted:
        wanted.append("'in'")
    if opener and accepted & {"RPAR", "RSQB", "RBRACE"}:
        wanted.append(f"'{_CLOSERS[opener]}'")
    if "RULE" in accepted:
        wanted.append(f"a statement ({', '.join(_STARTS)})")
    return " or ".join(wanted) or "something else"


def _unclosed(pieces: list[re.Match[str]]) -> re.Match[str] | None:
    openers = []
    for piece in pieces:
        if piece[0] in _CLOSERS:
            openers.append(piece)
        elif piece[0] in _CLOSERS.values() and openers:
            openers.pop()
    return openers[-1] if openers else None
