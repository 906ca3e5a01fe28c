"""An expression as the language would write it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

from ...data.records import Record
from .arithmetic import Magnitude, Maximum, Product, Quotient, Remainder
from .arrays import Array
from .building import times
from .labels import label
from .linear import Alias, SharedSum
from .nodes import And, Comparison, Flag, Is, Linear, Node, Not, Or, Reaches, Variable
from .selection import Lookup, Select
from .values import Choice, Partial, described

# How tightly each operator binds.
_CONDITIONAL, _IFF, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _ATOM = range(9)
_MOST_ITEMS, _MOST_NODES = 60, 2000  # of one list, and in all; the rest is written as "..."
_PRODUCTS = {Product: "*", Quotient: "//", Remainder: "%"}
Terms = Sequence[tuple[Any, Any]]


def in_the_language(value: Any) -> str:
    return _Writer().text(value)


class _Writer:
    def __init__(self) -> None:
        self._nodes = 0

    def text(self, value: Any, least: int = _CONDITIONAL) -> str:
        """In brackets, if it binds less tightly than that."""
        self._nodes += 1
        if self._nodes > _MOST_NODES:
            return "..."
        text, level = self._node(value) if isinstance(value, Node) else self._constant(value)
        return f"({text})" if level < least else text

    def _joined(self, joint: str, values: Iterable[Any], least: int = _CONDITIONAL) -> str:
        first = list(islice(values, _MOST_ITEMS + 1))
        return joint.join(
            [self.text(x, least) for x in first[:_MOST_ITEMS]] + ["..."] * (len(first) > _MOST_ITEMS)
        )

    def _constant(self, value: Any) -> tuple[str, int]:
        if isinstance(value, str):
            return json.dumps(label(value), ensure_ascii=False), _ATOM
        if isinstance(value, Array):
            return _name(value.name), _ATOM
        if isinstance(value, Record):
            return "{" + ", ".join(f"{self.text(k)}: {self.text(x)}" for k, x in value.items()) + "}", _ATOM
        if isinstance(value, tuple | range):
            return f"[{self._joined(', ', value)}]", _ATOM
        if isinstance(value, Fraction) and Fraction(label(value)) != value:
            return f"{value.numerator} / {value.denominator}", _PRODUCT
        return label(value), _ATOM

    def _node(self, node: Any) -> tuple[str, int]:
        kind, parts = type(node), node.parts
        if kind in (Flag, Variable) or hasattr(node, "family"):
            return _name(node.name), _ATOM
        if kind in (Partial, Alias, SharedSum):
            return self._node(parts[0]) if isinstance(parts[0], Node) else self._constant(parts[0])
        if kind in (And, Or):
            word, level = ("and", _AND) if kind is And else ("or", _OR)
            return self._joined(f" {word} ", parts, level + 1), level
        if kind is Linear:
            return self._sum(*parts), _SUM
        if kind in _PRODUCTS:
            return f"{self.text(parts[0], _PRODUCT)} {_PRODUCTS[kind]} {self.text(parts[1], _ATOM)}", _PRODUCT
        if kind in (Select, Choice):
            cases = [
                f"{self.text(x, _IFF)} if {self.text(test, _IFF)} else "
                for test, x in parts[:-1][:_MOST_ITEMS]
            ]
            return "".join(cases) + (
                "..." if len(parts) > _MOST_ITEMS else self.text(parts[-1][1])
            ), _CONDITIONAL
        if kind is Lookup:
            return f"{self.text(parts[1])}[{self.text(parts[0])}]", _ATOM
        if kind in (Maximum, Magnitude):
            return (
                f"abs({self.text(parts[0])})" if kind is Magnitude else f"max({self._joined(', ', parts)})",
                _ATOM,
            )
        return self._condition(parts[0], True) if kind is Not else self._condition(node, False)

    def _condition(self, node: Any, is_denied: bool) -> tuple[str, int]:
        kind, parts = type(node), node.parts
        relation = node.relation if kind is Comparison else None
        if kind is Is or relation == "same":
            return (
                f"{self.text(parts[0], _SUM)} {'!=' if is_denied else '=='} {self.text(parts[1], _SUM)}",
                _COMPARISON,
            )
        if kind is Reaches or relation in (">=", "=="):
            terms = [(parts[0], 1)] if kind is Reaches else parts[0]
            if relation == "==":
                return self._comparison(terms, parts[1], "!=" if is_denied else "=="), _COMPARISON
            return self._comparison(terms, parts[1] - is_denied, "<=" if is_denied else ">="), _COMPARISON
        if is_denied:
            return f"not {self.text(node, _NOT)}", _NOT
        if relation:
            return self._joined(" <-> ", parts, _OR), _IFF
        if kind.__name__ == "Table":
            return f"{self.text(parts[0])} in {self.text(parts[1])}", _COMPARISON
        if signature := getattr(node, "signature", None):
            return (
                f"{signature.name}({self._joined(', ', [parts] if len(signature.parameters) == 1 else parts)})",
                _ATOM,
            )
        return f"{node.written_as}({self._joined(', ', parts)})" if hasattr(
            node, "written_as"
        ) else f"<{described(node)}>", _ATOM

    def _comparison(self, terms: Terms, bound: int, relation: str) -> str:
        """Terms that are subtracted go to the right."""
        if all(factor < 0 for _, factor in terms) or (terms[0][1] < 0 and relation in ("==", "!=")):
            terms, bound = [(x, -factor) for x, factor in terms], -bound
            relation = {">=": "<=", "<=": ">="}.get(relation, relation)
        left, right = [x for x in terms if x[1] > 0], [(x, -factor) for x, factor in terms if factor < 0]
        return f"{self._sum(left, 0)} {relation} {self._sum(right, bound)}"

    def _sum(self, terms: Terms, constant: Any) -> str:
        parts: list[tuple[bool, str]] = []
        for node, factor in terms[:_MOST_ITEMS]:
            if type(node) is Maximum and factor < 0 and any(map(_is_subtracted, node.parts)):
                text, factor = f"min({self._joined(', ', [times(x, -1) for x in node.parts])})", -factor
            else:
                text = self.text(node, _PRODUCT if factor == 1 else _ATOM)
            parts.append(
                (factor < 0, text if abs(factor) == 1 else f"{self.text(abs(factor), _PRODUCT)} * {text}")
            )
        parts += [(False, "...")] * (len(terms) > _MOST_ITEMS)
        if constant or not parts:
            comes_first = bool(parts) and parts[0][0] and constant > 0
            parts.insert(0 if comes_first else len(parts), (constant < 0, self.text(abs(constant), _PRODUCT)))
        return (
            "-" * parts[0][0]
            + parts[0][1]
            + "".join(f" {'+-'[is_less]} {text}" for is_less, text in parts[1:])
        )


def _is_subtracted(value: Any) -> bool:
    return type(value) is Linear and all(factor < 0 for _, factor in value.parts[0])


def _name(name: str) -> str:
    """A name has its indices with no quotes, and the language needs them."""

    def quoted(indices: re.Match[str]) -> str:
        words = (
            x if re.fullmatch(r"-?\d+|true|false", x) else json.dumps(x, ensure_ascii=False)
            for x in indices[1].split(",")
        )
        return f"[{', '.join(words)}]"

    return re.sub(r"\[([^][]*)\]", quoted, name)
