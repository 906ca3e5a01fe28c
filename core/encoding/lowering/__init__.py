"""Rows and domains to clauses.

Auxiliary variables get hard definitions that every assignment can meet. Only the clauses that state a
row's limit go into its group.
"""

from __future__ import annotations

from contextlib import suppress

from ...formula.clauses import Clauses
from ...formula.flat_rows import Row, Rows
from ...formula.group_formula import GroupFormula
from ...formula.rows import with_equations
from ...runtime.deadline import checkpoint
from ...runtime.parameters import Parameters
from ...runtime.switches import Switches
from . import adder, bdd, sorting_network, totalizer
from .at_most_one import at_most_one
from .terms import Term, TermFinder, TooLargeError, increments


def lower(formula: GroupFormula, switches: Switches) -> GroupFormula:
    """The same groups and costs, in clauses alone. The formula itself, if it has nothing else."""
    if not formula.rows and not formula.domains:
        return formula
    lowered = formula.copy()
    lowered.rows, lowered.domains, lowered.ladders = Rows(), [], []
    for domain in formula.domains:
        checkpoint()
        lowered.hard.add(domain)
        at_most_one(lowered, domain, lowered.hard)
    if formula.rows:
        lowering = _RowLowering(lowered, formula, switches.pb_encoding)
        for row, opposite in with_equations(formula.rows):
            checkpoint()
            lowering.add(row, opposite)
    return lowered


class _RowLowering:
    def __init__(self, lowered: GroupFormula, source: GroupFormula, encoding: str) -> None:
        self.formula = lowered
        self.encoding = encoding
        self.finder = TermFinder(lowered)
        self.finder.learn(source.domains, source.ladders)
        self.share = max(Parameters.small_tree, Parameters.largest_lowered_rows // len(source.rows.literals))

    def add(self, row: Row, opposite: Row | None) -> None:
        if opposite and self.encoding in ("auto", "adder") and self._is_arithmetic(row):
            bits = adder.bits_of_sum(self.formula, zip(row.coefficients, row.literals))
            self._put(row, adder.exactly(bits, row.bound))
            return
        for side in filter(None, (row, opposite)):
            self._put(side, self._limit(*self.finder.misses(side)))

    def _is_arithmetic(self, row: Row) -> bool:
        """An equation on many sizes of numbers. One adder for both its sides shows their parity."""
        return len({c.bit_length() for c in row.coefficients}) >= Parameters.sizes_in_arithmetic

    def _put(self, row: Row, clauses: Clauses) -> None:
        if row.guard:
            for clause in clauses:
                self.formula.add_clause([*clause, -row.guard], row.group)
        else:
            self.formula.add_clauses(clauses, row.group)

    def _limit(self, terms: list[Term], limit: int) -> Clauses:
        clauses = Clauses()
        if limit < 0:
            clauses.add(())
            return clauses
        for term in terms:
            if term[-1][0] > limit:
                clauses.add([-next(literal for amount, literal in term if amount > limit)])
        terms = [kept for term in terms if (kept := [step for step in term if step[0] <= limit])]
        if sum(term[-1][0] for term in terms) <= limit:
            return clauses
        if self.encoding == "auto" and all(2 * term[0][0] > limit for term in terms):
            at_most_one(self.formula, [term[0][1] for term in terms], clauses)
        else:
            for clause in self._sum_limit(terms, limit):
                clauses.add(clause)
        return clauses

    def _sum_limit(self, terms: list[Term], limit: int) -> list[list[int]]:
        """The first encoding that fits: a small tree, a network or diagram, a large tree, adders."""
        sink, addends = self.formula, increments(terms)
        size, step = len(addends), addends[0][0]
        is_count = all(amount == step for amount, _ in addends)
        most = max(min(Parameters.largest_lowered_row, self.share * size), Parameters.small_tree * size)
        width = min(limit // step + 1, size - limit // step)
        if is_count:
            terms = [[(amount // step, literal) for amount, literal in term] for term in terms]
            limit, addends = limit // step, [(1, literal) for _, literal in addends]
        else:
            terms.sort(key=lambda term: term[-1][0])  # like weights side by side have few sums

        def may_use(encoding: str) -> bool:
            return self.encoding in ("auto", encoding)

        if may_use("totalizer"):
            with suppress(TooLargeError):
                small = most if len(terms) <= 4 or self.encoding != "auto" else Parameters.small_tree * size
                return totalizer.weighted(terms, limit + 1, small).below(sink, limit + 1)
        if may_use("network") and is_count and size * width.bit_length() ** 2 <= most:
            return sorting_network.at_most(sink, [literal for _, literal in addends], limit)
        if may_use("bdd") and (not is_count or self.encoding != "auto"):
            with suppress(TooLargeError):
                return bdd.at_most(sink, terms, limit, most // 4)
        if self.encoding == "auto":
            with suppress(TooLargeError):
                return totalizer.weighted(terms, limit + 1, most).below(sink, limit + 1)
        return adder.at_most(adder.bits_of_sum(sink, addends), limit)


def in_machine_words(formula: GroupFormula, switches: Switches) -> GroupFormula:
    """As it is, or as clauses if a row is too large for the compiled searches."""
    return lower(formula, switches) if formula.rows.wide else formula
