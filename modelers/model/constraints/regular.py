"""`regular`: an automaton, which need not be deterministic, accepts the sequence."""

from __future__ import annotations

from typing import Any

from ..meaning.comparison import equal
from ..meaning.linear import with_one_term
from ..meaning.logic import conjunction, disjunction, implication, negation
from ..meaning.nodes import Evaluation, Flag, Global, Truth


class Regular(Global):
    """(symbols, moves, start, accepting)"""

    __slots__ = ()

    def evaluate(self, value_of: Evaluation) -> bool:
        symbols, moves, start, accepting = self.parts
        states = {start}
        for symbol in value_of(symbols):
            states = {after for before, read, after in moves if before in states and read == symbol}
        return not states.isdisjoint(accepting)

    def decomposition(self, truth: bool) -> Truth:
        """Marks states after each symbol: if true, some that lead to acceptance; else all that are reached."""
        symbols, moves, start, accepting = self.parts
        marks: dict[Any, Truth] = {start: True}
        parts: list[Truth] = []
        for symbol in map(with_one_term, symbols):
            ways: dict[Any, dict[Any, list[Truth]]] = {}
            for before, read, after in moves:
                if before in marks and (reads := equal(symbol, read)) is not False:
                    ways.setdefault(after, {}).setdefault(before, []).append(reads)
            following: dict[Any, Truth] = {after: Flag() for after in ways}
            for after, origins in ways.items():
                arrivals = [
                    conjunction((marks[before], disjunction(reads))) for before, reads in origins.items()
                ]
                if truth:
                    parts.append(implication(following[after], disjunction(arrivals)))
                else:
                    parts += [implication(arrival, following[after]) for arrival in arrivals]
            marks = following
        accepts = disjunction([marks.get(state, False) for state in accepting])
        return conjunction([*parts, accepts if truth else negation(accepts)])
