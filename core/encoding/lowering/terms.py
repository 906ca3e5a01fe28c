"""A row as a limit on a sum of terms, where a whole domain or ladder is one term."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from ...formula.clauses import Sink
from ...formula.flat_rows import Row

Term = Sequence[tuple[int, int]]
"""Rising amounts, each with a literal that is true whenever the term is at least that much."""


class TermFinder:
    """Knows which literals belong to one integer, so that their impossible sums are never encoded."""

    def __init__(self, sink: Sink) -> None:
        self._sink = sink
        self._domain_of: dict[int, list[int]] = {}
        self._rung_of: dict[int, tuple[int, int]] = {}  # literal -> its ladder, and its height there
        self._ladders = 0
        self._unions: dict[tuple[int, ...], int] = {}

    def learn(self, domains: list[list[int]], ladders: list[list[int]]) -> None:
        for domain in domains:
            for literal in domain:
                self._domain_of.setdefault(literal, domain)
        for ladder in ladders:
            self._ladders += 1
            for height, literal in enumerate(ladder):
                self._rung_of[literal] = (self._ladders, height)
                self._rung_of[-literal] = (-self._ladders, -height)

    def misses(self, row: Row) -> tuple[list[Term], int]:
        """What the row's false literals miss, as terms, and the most that they may sum to."""
        parts: dict[object, list[tuple[int, int]]] = {}
        for coefficient, literal in zip(row.coefficients, row.literals):
            if rung := self._rung_of.get(literal):
                key: object = ("ladder", rung[0])
            elif domain := self._domain_of.get(literal) or self._domain_of.get(-literal):
                key = ("domain", id(domain))
            else:
                key = literal
            parts.setdefault(key, []).append((coefficient, -literal))
        terms: list[Term] = []
        limit = sum(row.coefficients) - row.bound
        for part in parts.values():
            first = part[0][1]
            if len(part) == 1:
                terms.append(part)
            elif first in self._rung_of:
                part.sort(key=lambda miss: self._rung_of[miss[1]])
                terms.append(list(zip(accumulate(c for c, _ in part), (x for _, x in part))))
            else:
                least, term = self._of_domain(self._domain_of.get(-first) or self._domain_of[first], part)
                limit -= least
                terms += [term] if term else []
        return terms, limit

    def _of_domain(self, domain: list[int], part: list[tuple[int, int]]) -> tuple[int, Term]:
        amount_of = dict.fromkeys(domain, 0)
        base = 0
        for coefficient, literal in part:
            if literal in amount_of:
                amount_of[literal] += coefficient
            else:
                base += coefficient
                amount_of[-literal] -= coefficient
        values_at: dict[int, list[int]] = {}
        for value, amount in amount_of.items():
            values_at.setdefault(amount, []).append(value)
        least, *amounts = sorted(values_at)
        steps: list[tuple[int, int]] = []
        for amount in reversed(amounts):
            if amount == amounts[0] and len(values_at[least]) == 1:
                literal = -values_at[least][0]
            else:
                literal = self._union((*values_at[amount], *(above for _, above in steps[-1:])))
            steps.append((amount - least, literal))
        return base + least, steps[::-1]

    def _union(self, literals: tuple[int, ...]) -> int:
        if len(literals) == 1:
            return literals[0]
        if literals not in self._unions:
            union = self._unions[literals] = self._sink.new_variable()
            for literal in literals:
                self._sink.add_clause((-literal, union))
        return self._unions[literals]


def increments(terms: Sequence[Term]) -> list[tuple[int, int]]:
    """The terms as one plain weighted sum of literals."""
    return [
        (amount - (term[at - 1][0] if at else 0), literal)
        for term in terms
        for at, (amount, literal) in enumerate(term)
    ]


class TooLargeError(Exception):
    """An encoder passed its allowance, and wrote nothing."""
