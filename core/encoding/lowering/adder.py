"""Binary adders (Warners 1998; Eén and Sörensson 2006): weak, but linear in the size of the row."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from ...formula.clauses import Clauses, Sink
from ...runtime.deadline import checkpoint


def bits_of_sum(sink: Sink, addends: Iterable[tuple[int, int]]) -> list[int]:
    """The bits of `sum(weight * literal)`, lowest first, with 0 for a bit that is never set."""
    columns: list[deque[int]] = []
    for weight, literal in addends:
        columns += [deque() for _ in range(weight.bit_length() - len(columns))]
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                columns[place].append(literal)
    for place, column in enumerate(columns):
        while len(column) > 1:
            checkpoint()
            if place + 1 == len(columns):
                columns.append(deque())
            add = _full_adder if len(column) > 2 else _half_adder
            total, carry = sink.new_variable(), sink.new_variable()
            for clause in add(column, total, carry):
                sink.add_clause(clause)
            column.append(total)
            columns[place + 1].append(carry)
    return [column[0] if column else 0 for column in columns]


def at_most(bits: list[int], limit: int) -> list[list[int]]:
    """No bit that the limit lacks is set along with all the higher bits that it has."""
    if limit >> len(bits):
        return []
    clauses, higher = [], []
    for place in reversed(range(len(bits))):
        if limit >> place & 1:
            if not bits[place]:
                break
            higher.append(-bits[place])
        elif bits[place]:
            clauses.append([-bits[place], *higher])
    return clauses


def exactly(bits: list[int], total: int) -> Clauses:
    clauses = Clauses()
    for place, bit in enumerate([*bits, *[0] * (total.bit_length() - len(bits))]):
        if total >> place & 1:
            clauses.add([bit] if bit else [])
        elif bit:
            clauses.add([-bit])
    return clauses


def _half_adder(column: deque[int], total: int, carry: int) -> list[tuple[int, ...]]:
    a, b = column.popleft(), column.popleft()
    return [
        *((-a, -b, carry), (a, -carry), (b, -carry)),
        *((a, b, -total), (-a, -b, -total), (a, -b, total), (-a, b, total)),
    ]


def _full_adder(column: deque[int], total: int, carry: int) -> list[tuple[int, ...]]:
    inputs = (column.popleft(), column.popleft(), column.popleft(), total, carry)
    clauses: list[tuple[int, ...]] = []
    for a, b, c, s, k in (inputs, [-literal for literal in inputs]):  # an adder is its own dual
        clauses += [(-a, -b, k), (-a, -c, k), (-b, -c, k)]
        clauses += [(-a, -b, -c, s), (-a, b, c, s), (a, -b, c, s), (a, b, -c, s)]
        clauses += [(-k, -s, a), (-k, -s, b), (-k, -s, c)]
    return clauses
