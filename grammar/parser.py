"""The LALR parser, whose table is kept in the user's cache folder."""

from __future__ import annotations

import os
import sys
import zlib
from _thread import get_ident
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import lark
from lark import Lark, UnexpectedInput

from ..core.runtime.deadline import checkpoint
from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from .messages import syntax_error
from .tree import Statement, Syntax, TreeBuilder

_CHECK_EVERY = 1000  # tokens
_STACK_PER_LEVEL = 10  # at most so many of the parser's states stand for one level of nesting


def parse_model(text: str, switches: Switches) -> Sequence[Statement]:
    statements: Sequence[Statement] = _parse(text, "model", switches)
    return statements


def parse_expression(text: str, switches: Switches) -> Syntax:
    expression: Syntax = _parse(text, "expression", switches)
    return expression


def too_deep(switches: Switches) -> str:
    return f"this expression's nesting is {switches.refusal('max_depth')}"


def _parse(text: str, start: str, switches: Switches) -> Any:
    """Token by token, since lark itself knows neither a deadline nor a limit on nesting."""
    parser: Any = _parser().parse_interactive(text, start)
    stack, token = parser.parser_state.value_stack, None
    try:
        for count, token in enumerate(parser.iter_parse(), 1):
            if count % _CHECK_EVERY == 0:
                checkpoint()
                built = max((value.depth for value in stack[-9:] if isinstance(value, Syntax)), default=0)
                if max(built, len(stack) // _STACK_PER_LEVEL) > switches.max_depth + 1:
                    raise Error(too_deep(switches), None, token.line, token.column)
        return parser.feed_eof(token)
    except UnexpectedInput as error:
        raise syntax_error(error, text, parser.accepts()) from None


@cache
def _parser() -> Lark:
    with open(os.path.join(os.path.dirname(__file__), "language.lark"), encoding="utf-8") as stream:
        grammar = stream.read()
    options = {"parser": "lalr", "start": ["model", "expression"], "transformer": TreeBuilder()}
    folder = os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "gmaxsat")
    version = f"{sys.implementation.cache_tag}.{lark.__version__}.{zlib.crc32(grammar.encode()):x}"
    path = os.path.join(folder, f"parser.{version}")
    # lark writes its cache in place, where the bytes of two first runs could mix.
    scratch = f"{path}.{os.getpid()}.{get_ident()}"
    try:
        if os.path.exists(path):
            return Lark(grammar, cache=path, **options)
        os.makedirs(folder, 0o700, exist_ok=True)
        parser = Lark(grammar, cache=scratch, **options)
    except OSError:
        return Lark(grammar, **options)
    with suppress(OSError):
        os.replace(scratch, path)
    return parser
