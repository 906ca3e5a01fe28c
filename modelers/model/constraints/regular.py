"""`regular`: an automaton, which need not be deterministic, accepts the sequence."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import Any

from ....core.formula.invariants import MAXIMUM
from ....core.runtime.deadline import watched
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
        return self._one_run() if truth else self._no_run()

    def _one_run(self) -> Truth:
        """Marks the steps of a run. Unit propagation then drops every symbol that no run can read."""
        symbols, layers = self.parts[0], self._layers()
        marks: dict[Any, Truth] = {self.parts[2]: True}
        parts: list[Truth] = [bool(layers[0]) if layers else self.parts[2] in self.parts[3]]
        for symbol, layer in zip(map(with_one_term, symbols), layers):
            following: dict[Any, Truth] = {after: new_flag(self.store) for _, after in layer}
            origins = Counter(after for _, after in layer)
            steps = {
                way: following[way[1]] if origins[way[1]] == 1 else new_flag(self.store) for way in layer
            }
            leaving, entering, reading = (defaultdict[Any, list[Truth]](list) for _ in range(3))
            for (before, after), step in steps.items():
                reads = disjunction([equal(symbol, read) for read in layer[before, after]])
                parts.append(implication(step, conjunction((marks[before], following[after], reads))))
                for table, key in (
                    (leaving, before),
                    (entering, after),
                    *((reading, x) for x in layer[before, after]),
                ):
                    table[key].append(step)
            parts.append(disjunction([equal(symbol, read) for read in reading]))
            parts += [implication(marks[state], disjunction(own)) for state, own in leaving.items()]
            parts += [implication(following[state], disjunction(own)) for state, own in entering.items()]
            parts += [implication(equal(symbol, read), disjunction(own)) for read, own in reading.items()]
            marks = following
        return conjunction(parts)

    def _layers(self) -> list[dict[tuple[Any, Any], list[Any]]]:
        """For each symbol, the pairs of states on an accepting run, each with what may be read between them."""
        (symbols, moves, start, accepting), layers = self.parts, []
        states = {start}
        for symbol in watched(map(with_one_term, symbols)):
            readable = {read for read in {move[1] for move in moves} if equal(symbol, read) is not False}
            layers.append(layer := dict[tuple[Any, Any], list[Any]]())
            for before, read, after in moves:
                if before in states and read in readable:
                    layer.setdefault((before, after), []).append(read)
            states = {after for _, after in layer}
        states = set(accepting)
        for at in reversed(range(len(layers))):
            layers[at] = {way: reads for way, reads in layers[at].items() if way[1] in states}
            states = {before for before, _ in layers[at]}
        return layers

    def _no_run(self) -> Truth:
        """Marks all states that are reached after each symbol."""
        symbols, moves, start, accepting = self.parts
        marks: dict[Any, Truth] = {start: True}
        parts: list[Truth] = []
        for symbol in map(with_one_term, symbols):
            following: dict[Any, Truth] = {}
            for before, read, after in moves:
                if before in marks and (reads := equal(symbol, read)) is not False:
                    following[after] = following[after] if after in following else new_flag(self.store)
                    parts.append(implication(conjunction((marks[before], reads)), following[after]))
            marks = following
        return conjunction([*parts, negation(disjunction([marks.get(state, False) for state in accepting]))])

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
