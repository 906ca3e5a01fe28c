"""Binders and comprehensions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ...core.formula.group_formula import count_of
from ...core.runtime.errors import Error
from ...grammar.tree import Syntax
from ..data.records import Record
from ..model.meaning.logic import as_condition
from ..model.meaning.values import as_sequence, described, is_sequence, labels_of, to_loop_over
from .budget import Budget, Loop

if TYPE_CHECKING:
    from random import Random

Thunk = Callable[[], Any]
_SHORT_LOOP = 200  # rounds; a longer one is watched, so that it is refused early if it would pass the limit


class Cell:
    """Where a binder keeps its current value. Nothing recurses, so one for each binder is enough."""

    __slots__ = ("reads", "value")

    def __init__(self) -> None:
        self.value: Any = None
        self.reads = 0  # places in the text that mention it


Pattern = Cell | list["Pattern"]


class Binder(NamedTuple):
    at: Syntax
    pattern: Pattern
    source: Thunk
    filters: list[tuple[Syntax, Thunk]]
    is_independent: bool  # of the binders before it


class Loops:
    """Iterating sets the cells to each binding in turn."""

    def __init__(self, binders: list[Binder], budget: Budget) -> None:
        self.binders = binders
        self.budget = budget
        self.is_labelled = False  # whether its items become parts of names
        self.current: list[tuple[Any, int]] = [(None, 0)] * len(binders)  # each item, and its position

    def __iter__(self) -> Iterator[None]:
        return self._from(0) if self.binders else iter([None])

    def labels(self) -> tuple[str, ...]:
        texts: list[str] = []
        for item, position in self.current:
            if type(item) is str:
                texts.append(item)
            else:
                texts += (str(position),) if type(item) is Record else labels_of(item, position)
        return tuple(texts)

    def each(self, element: Thunk, depth: int = 0) -> list[Any]:
        """The element under each binding. A short loop within another is paid for at once, and not watched."""
        binder, budget = self.binders[depth], self.budget
        cell, is_last = binder.pattern, depth + 1 == len(self.binders)
        if not (isinstance(cell, Cell) and budget.loops):
            return [element() for _ in self._from(depth)]
        if count_of(items := self._items(binder)) > _SHORT_LOOP:
            return [element() for _ in self._from(depth, items)]
        budget.spend(len(items))
        made = []
        for cell.value in items:
            if binder.filters and not _passes(binder.filters):
                continue
            if is_last:
                made.append(element())
            else:
                made += self.each(element, depth + 1)
        return made

    def expect(self, units_each: int = 1) -> None:
        """Refuse at once what the lengths of the lists alone put past the limit."""
        rounds = units_each
        for binder in self.binders:
            if not binder.is_independent or not rounds:
                break
            rounds *= count_of(self._items(binder))
            if binder.filters:
                rounds //= units_each
                break
        self.budget.expect(rounds)

    def probe(self, random: Random) -> tuple[int, int]:
        """Set the cells to a random binding. Estimates the items that iterating visits, and those it yields."""
        visits, bindings = 0, 1
        for binder in self.binders:
            items = self._items(binder)
            visits += (bindings := bindings * count_of(items))
            if not bindings:
                break
            _bind(binder.pattern, items[random.randrange(count_of(items))], binder.at)
            if not _passes(binder.filters):
                return visits, 0
        return visits, bindings

    def _from(self, depth: int, items: Sequence[Any] | None = None) -> Iterator[None]:
        binder, budget, is_last = self.binders[depth], self.budget, depth + 1 == len(self.binders)
        items = self._items(binder) if items is None else items
        loop, pattern = Loop(count_of(items), budget.spent), binder.pattern
        budget.expect(loop.rounds)
        outer_loops = len(budget.loops)
        budget.loops.append(loop)
        for position, item in enumerate(items):
            loop.done = position
            budget.spend(1)
            if isinstance(pattern, Cell):
                pattern.value = item
            else:
                _bind(pattern, item, binder.at)
            self.current[depth] = (item, position)
            if binder.filters and not _passes(binder.filters):
                continue
            if is_last:
                yield None
            else:
                yield from self._from(depth + 1)
        del budget.loops[outer_loops:]

    def _items(self, binder: Binder) -> Sequence[Any]:
        source = binder.source()
        if type(source) is range or (type(source) is tuple and not self.is_labelled):
            return source
        try:
            items = to_loop_over(source)
            if self.is_labelled:
                self.budget.expect_whole(items)
            return items
        except Error as error:
            raise binder.at.error(error.message).about(*error.subjects) from None


def _bind(pattern: Pattern, item: Any, at: Syntax) -> None:
    if isinstance(pattern, Cell):
        pattern.value = item
        return
    if not is_sequence(item) or len(as_sequence(item)) != len(pattern):
        found = f"{len(as_sequence(item))}" if is_sequence(item) else described(item)
        raise at.error(f"this pattern takes items of {len(pattern)} values, not {found}")
    for part, value in zip(pattern, as_sequence(item)):
        _bind(part, value, at)


def _passes(filters: list[tuple[Syntax, Thunk]]) -> bool:
    for at, test in filters:
        if (value := test()) is False or (value is not True and not _as_verdict(at, value)):
            return False
    return True


def _as_verdict(at: Syntax, value: Any) -> bool:
    try:
        verdict = as_condition(value)
    except Error as error:
        raise at.error(error.message).about(*error.subjects) from None
    if not isinstance(verdict, bool):
        raise at.error(
            "this 'if' must be constant; for a condition on variables, write '->' or 'and' in the rule"
        )
    return verdict
