"""The variables whose values make a rule break, or cost."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import Any

from .constraints.counting import AllDifferent
from .meaning.nodes import (
    And,
    Decision,
    Equality,
    Evaluation,
    Inequality,
    Node,
    Not,
    Or,
    Terms,
    variables_in,
)


def blamed(condition: Any, value_of: Evaluation) -> list[str]:
    """Those that give the condition the truth that it has."""
    names: dict[str, None] = {}
    waiting, seen = [condition], set()
    while waiting:
        if not isinstance(node := waiting.pop(), Node) or id(node) in seen:
            continue
        seen.add(id(node))
        if not isinstance(node, Decision) and (parts := _deciding_parts(node, value_of)) is not None:
            waiting += reversed(list(parts))
        else:
            names |= dict.fromkeys(variables_in(node))
    return list(names)


def _deciding_parts(node: Node, value_of: Evaluation) -> Iterable[Any] | None:
    """None if all its variables count."""
    truth = bool(value_of(node))
    if isinstance(node, And | Or):
        return [part for part in node.parts if bool(value_of(part)) == truth]
    if isinstance(node, Not):
        return node.parts
    if isinstance(node, Inequality) or (isinstance(node, Equality) and not truth):
        terms, bound = node.parts
        return _off_their_ends(terms, value_of, is_high=value_of.total(terms) >= bound)
    if isinstance(node, AllDifferent) and not truth:
        counts = Counter(map(value_of, node.parts))
        return [part for part in node.parts if counts[value_of(part)] > 1]
    return None


def _off_their_ends(terms: Terms, value_of: Evaluation, is_high: bool) -> list[Node]:
    """The terms that could lower a sum that is high, or raise one that is low."""
    return [node for node, c in terms if value_of(node) != (node.low if (c > 0) == is_high else node.high)]
