"""`regular`: an automaton, which need not be deterministic, accepts the sequence."""

from __future__ import annotations

from typing import Any

from ....core.formula.invariants import MAXIMUM
from ....core.runtime.errors import Error
from ..meaning.building import conjunction, disjunction, implication, negation, new_flag
from ..meaning.comparison import equal
from ..meaning.compounds import Global, Signature, Translator
from ..meaning.evaluation import Evaluation
from ..meaning.linear import with_one_term
from ..meaning.values import Truth, as_items, is_constant, is_sequence


class Regular(Global):
    __slots__ = ()
    signature = Signature(
        "regular",
        ("symbols", "moves", "start", "accepting"),
        "The automaton accepts the symbols. `moves` lists `(state, symbol, next)`.",
    )

    @classmethod
    def of(cls, symbols: Any, moves: Any, start: Any, accepting: Any) -> Regular:
        moves, accepting = as_items(moves), as_items(accepting)
        if not is_constant((moves, start, accepting)) or not all(
            is_sequence(m) and len(m) == 3 for m in moves
        ):
            raise Error(
                "the moves are (state, symbol, next); they, the start and the accepting states are constant"
            )
        return cls(as_items(symbols), moves, start, accepting)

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
            following: dict[Any, Truth] = {after: new_flag(self.store) for after in ways}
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

    def distance(self, translator: Translator) -> int:
        """The fewest symbols that would have to change: all, less the most that a run can read as they are."""
        (symbols, moves, start, accepting), made = self.parts, translator.invariants
        most_read, count = {start: translator.node(0)}, len(symbols)
        for symbol in map(with_one_term, symbols):
            ways: dict[Any, list[int]] = {}
            for before, read, after in moves:
                if before in most_read:
                    inputs, factors, constant = translator.total(((equal(symbol, read), 1),))
                    way = translator.sum((most_read[before], *inputs), (1, *factors), constant)
                    ways.setdefault(after, []).append(way)
            most_read = {to: made.add_function(MAXIMUM, xs, count) for to, xs in ways.items()}
        if not (ends := [most_read[state] for state in accepting if state in most_read]):
            return translator.node(1)
        return translator.sum((made.add_function(MAXIMUM, ends, count),), (-1,), count)
