"""The LALR parser, whose table is kept in the user's cache folder."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from functools import cache
from typing import Any

from lark import Lark, UnexpectedInput

from .messages import syntax_error
from .tree import Statement, Syntax, TreeBuilder


def parse_model(text: str) -> Sequence[Statement]:
    statements: Sequence[Statement] = _parse(text, "model")
    return statements


def parse_expression(text: str) -> Syntax:
    expression: Syntax = _parse(text, "expression")
    return expression


def _parse(text: str, start: str) -> Any:
    try:
        return _parser().parse(text, start)
    except UnexpectedInput as error:
        raise syntax_error(error, text) from None


@cache
def _parser() -> Lark:
    with open(os.path.join(os.path.dirname(__file__), "language.lark"), encoding="utf-8") as stream:
        grammar = stream.read()
    options = {"parser": "lalr", "start": ["model", "expression"], "transformer": TreeBuilder()}
    folder = os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "gmaxsat")
    try:
        os.makedirs(folder, 0o700, exist_ok=True)
        return Lark(grammar, cache=os.path.join(folder, f"parser.{sys.implementation.cache_tag}"), **options)
    except OSError:
        return Lark(grammar, **options)
