"""The syntax tree, and how the parser's reductions build it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple
from unicodedata import normalize

from lark import Token, Transformer

from ..core.runtime.errors import Error

STATEMENT_KEYWORDS = ("param", "var", "let", "hard", "soft", "minimize", "maximize", "show")
SOFT_KEYWORDS = ("assert", "include")  # They start statements too, but stay free as names.
RESERVED = (*STATEMENT_KEYWORDS, "for", "if", "else", "in", "or", "xor", "and", "not", "true", "false")
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", '"': '"', "'": "'"}


class Syntax(NamedTuple):
    """A node. `text` is its name, number or string; the operators of a chain stand among its `parts`."""

    kind: str
    line: int
    column: int
    text: str = ""
    parts: Sequence[Any] = ()
    depth: int = 0

    def error(self, message: str) -> Error:
        return Error(message, None, self.line, self.column)


class Statement(NamedTuple):
    keyword: str
    at: Syntax  # its name, or else its keyword
    name: str | None
    body: Syntax | None
    binders: Sequence[Syntax] = ()  # of a function: its parameters
    weight: Syntax | None = None
    priority: Syntax | None = None


def node(kind: str, start: Token | Syntax, parts: Sequence[Any] = (), text: str = "") -> Syntax:
    depth = 1 + max((part.depth for part in parts if isinstance(part, Syntax)), default=0)
    return Syntax(kind, start.line or 1, start.column or 1, text, parts, depth)


def _name(token: Token, wanted: str = "a name") -> Syntax:
    found = node("name", token, text=normalize("NFC", str(token)))
    if found.text in RESERVED:
        raise found.error(f"expected {wanted}, not the keyword '{found.text}'")
    return found


def _chain(kind: str) -> Any:
    def build(self: object, children: list[Any]) -> Syntax:
        operators_as_nodes = [
            node("operator", x, text=str(x)) if isinstance(x, Token) else x for x in children
        ]
        return node(kind, children[0], operators_as_nodes)

    return build


class TreeBuilder(Transformer[Token, Any]):
    """One method for each rule of language.lark."""

    equivalence = _chain("equivalence")
    implication = _chain("implication")
    disjunction = _chain("disjunction")
    exclusion = _chain("exclusion")
    conjunction = _chain("conjunction")
    comparison = _chain("comparison")
    interval = _chain("interval")
    sum = _chain("sum")
    product = _chain("product")
    power = _chain("power")
    conditional = _chain("conditional")
    comprehension = _chain("comprehension")
    patterns = _chain("sequence")

    def model(self, children: Sequence[Any]) -> Sequence[Any]:
        return children

    items = entries = binders = subscripts = model

    def names(self, children: Sequence[Token]) -> Sequence[Syntax]:
        return [_name(token) for token in children]

    def param(self, children: Sequence[Any]) -> Statement:
        return _declaration("param", children[0], children[1])

    def var(self, children: Sequence[Any]) -> Statement:
        return _declaration("var", children[0], children[2], children[1])

    def let(self, children: Sequence[Any]) -> Statement:
        return _declaration("let", children[0], children[1])

    def function(self, children: Sequence[Any]) -> Statement:
        return _declaration("function", children[0], children[2], children[1])

    def show(self, children: Sequence[Any]) -> Statement:
        return _declaration("show", children[0], children[2], children[1])

    def assertion(self, children: Sequence[Any]) -> Statement:
        return self.rule([*children[:3], None, None, children[3]])

    def include(self, children: Sequence[Any]) -> Statement:
        return Statement("include", node("rule", children[0]), None, self.string(children[1:]))

    def rule(self, children: Sequence[Any]) -> Statement:
        keyword, name, binders, weight, priority, body = children
        title = _name(name).text if name else None
        return Statement(str(keyword), node("rule", keyword), title, body, binders or (), weight, priority)

    def rule_named_like_a_keyword(self, children: Sequence[Any]) -> Statement:
        return self.rule([*children[:2], None, None, None, children[2]])

    def binder(self, children: Sequence[Syntax]) -> Syntax:
        """`pattern in list` parses as a comparison. A bare list, as in `var x[days]`, has no pattern."""
        first, *filters = children
        if first.kind == "comparison" and len(first.parts) == 3 and first.parts[1].text == "in":
            return node("loop", first, [_checked_pattern(first.parts[0]), first.parts[2], *filters])
        return node("loop", first, [None, first, *filters])

    def loop(self, children: Sequence[Any]) -> Syntax:
        return node("loop", children[0], [children[0], *children[2:]])

    def not_in(self, children: Sequence[Token]) -> Syntax:
        return node("operator", children[0], text="not in")

    def prefix(self, children: Sequence[Any]) -> Syntax:
        return node("prefix", children[0], children[1:], str(children[0]))

    def index(self, children: Sequence[Any]) -> Syntax:
        return node("index", children[0], [children[0], *children[2]])

    def slice(self, children: Sequence[Any]) -> Syntax:
        """An end that is left out is "nothing"."""
        start, colon, stop, *rest = children
        ends = (start, stop, rest[-1] if rest else None)
        return node("slice", colon, [end or node("nothing", colon) for end in ends])

    def field(self, children: Sequence[Any]) -> Syntax:
        return node("field", children[1], children[:1], normalize("NFC", str(children[1])))

    def call(self, children: Sequence[Any]) -> Syntax:
        return node("call", children[0], children[1] or (), _name(children[0], "a value").text)

    def call_on_comprehension(self, children: Sequence[Any]) -> Syntax:
        return self.call([children[0], children[1:]])

    def name(self, children: Sequence[Token]) -> Syntax:
        return _name(children[0], "a value")

    def number(self, children: Sequence[Token]) -> Syntax:
        return node("number", children[0], text=children[0].replace("_", ""))

    def truth(self, children: Sequence[Token]) -> Syntax:
        return node("truth", children[0], text=str(children[0]))

    def string(self, children: Sequence[Token]) -> Syntax:
        text = re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[0]), children[0][1:-1])
        return node("string", children[0], text=normalize("NFC", text))

    def parenthesised(self, children: Sequence[Any]) -> Any:
        return children[1]._replace(depth=children[1].depth + 1)

    def enclosed_comprehension(self, children: Sequence[Any]) -> Any:
        return children[1] or node("sequence", children[0])

    def tuple(self, children: Sequence[Any]) -> Syntax:
        return node("sequence", children[0], [children[1], *(children[2] or ())])

    def list(self, children: Sequence[Any]) -> Syntax:
        return node("sequence", children[0], children[1] or ())

    def record(self, children: Sequence[Any]) -> Syntax:
        return node("record", children[0], children[1] or ())

    def record_comprehension(self, children: Sequence[Any]) -> Syntax:
        brace, key, (value, *loops) = children[0], children[1], children[2].parts
        return node(
            "entries", brace, [node("comprehension", key, [node("sequence", key, [key, value]), *loops])]
        )


def _declaration(
    keyword: str, name: Token, body: Syntax | None, binders: Sequence[Syntax] | None = None
) -> Statement:
    at = _name(name)
    return Statement(keyword, at, at.text, body, binders or ())


def _checked_pattern(pattern: Syntax) -> Syntax:
    waiting = [pattern]
    while waiting:
        part = waiting.pop()
        if part.kind not in ("name", "sequence"):
            raise part.error("expected a name, or names in brackets, before 'in'")
        waiting += part.parts
    return pattern
