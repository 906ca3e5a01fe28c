"""A reduced decision diagram, with one node for each interval of limits (Abío et al. 2012)."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate

from ...formula.clauses import Sink
from ...runtime.deadline import checkpoint
from .terms import Term, TooLargeError

_FALSE, _TRUE = 0, 1
_Interval = tuple[int, int, int]  # the least and the greatest limit that a node stands for, and the node
_Node = tuple[Term, list[int]]  # a term, and the child for each of its amounts, 0 first


def at_most(sink: Sink, terms: Sequence[Term], limit: int, allowance: int) -> list[list[int]]:
    *inner, root = _diagram(sorted(terms, key=lambda term: -term[-1][0]), limit, allowance)
    literal_of = [0, 0, *(sink.new_variable() for _ in inner)]

    def clauses(node: _Node) -> list[list[int]]:
        term, children = node
        conditions = [[], *([-literal] for _, literal in term)]
        return [
            condition + ([literal_of[child]] if child != _FALSE else [])
            for condition, child, previous in zip(conditions, children, [_TRUE, *children])
            if child != previous
        ]

    for literal, node in zip(literal_of[2:], inner):
        for clause in clauses(node):
            sink.add_clause([*clause, -literal])
    return clauses(root)


def _diagram(terms: list[Term], limit: int, allowance: int) -> list[_Node]:
    """The inner nodes, numbered from 2, with children before parents."""
    most = [*accumulate((term[-1][0] for term in reversed(terms)), initial=0)][::-1]
    far = 2 * most[0] + 1
    known: list[list[_Interval]] = [[(-far, -1, _FALSE), (top, far, _TRUE)] for top in most]
    starts = [[-far, top] for top in most]
    amounts = [[0, *(amount for amount, _ in term)] for term in terms]
    nodes: list[_Node] = []
    # For each level on the way down: its limit, and its children so far.
    stack: list[tuple[int, list[_Interval]]] = [(limit, [])]
    while stack:
        level = len(stack) - 1
        left, children = stack[-1]
        if len(children) < len(amounts[level]):
            left -= amounts[level][len(children)]
            nearest = known[level + 1][bisect_right(starts[level + 1], left) - 1]
            if left <= nearest[1]:
                children.append(nearest)
            else:
                stack.append((left, []))
            continue
        checkpoint()
        stack.pop()
        if (allowance := allowance - len(children)) < 0:
            raise TooLargeError
        node = children[0][2]
        if node != children[-1][2] or not stack:
            nodes.append((terms[level], [child[2] for child in children]))
            node = len(nodes) + 1
        low = max(child[0] + amount for child, amount in zip(children, amounts[level]))
        high = min(child[1] + amount for child, amount in zip(children, amounts[level]))
        at = bisect_right(starts[level], low)
        starts[level].insert(at, low)
        known[level].insert(at, (low, high, node))
    return nodes
