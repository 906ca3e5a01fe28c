"""Which variables a neighbourhood sets free."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from itertools import chain
from random import Random

from ...formula import pricing
from ...formula.group_formula import is_mostly_domains
from ...formula.invariants import Invariants
from ...search import Search
from ..local.annealer import Annealer
from ..local.moves import Move, Structure, View
from .constraint_graph import ConstraintGraph

Kind = Callable[[float], Collection[int]]  # for a share of the variables
Pick = Callable[[Sequence[int], float], Sequence[int]]


def kinds_of(search: Search, rng: Random) -> list[Kind]:
    freeing, source = _Freeing(search, rng), search.source
    kinds: list[Kind] = [partial(freeing.linked, False), partial(freeing.linked, True)]
    if source.is_model and source.invariants and source.invariants.domains:
        kinds += freeing.by_structure(source.invariants)
    elif is_mostly_domains(search.formula):
        kinds += [partial(freeing.with_values, source.decisions, []), freeing.linked_or_empty]
    kinds += freeing.by_strategies(source.branched)
    return kinds if source.decisions else []


class _Freeing:
    def __init__(self, search: Search, rng: Random) -> None:
        self._search, self._rng, source = search, rng, search.source
        self._graph = ConstraintGraph(search.formula, source.places, source.decisions, rng.getrandbits(60))
        self._broken: tuple[bytes | None, list[int]] = None, []  # groups, of that assignment

    @property
    def _values(self) -> Sequence[int]:
        return self._search.values or ()

    def linked(self, takes_whole_constraints: bool, share: float) -> Collection[int]:
        """Along the constraints, from a cost that is being paid."""
        search = self._search
        if (best := search.best) is not None and best is not self._broken[0]:
            self._broken = (
                best,
                sorted({*pricing.broken_groups(search.formula, best), *search.formula.charges}),
            )
        count = self._part(len(search.source.decisions), share)
        return self._graph.around(self._broken[1], count, takes_whole_constraints)

    def linked_or_empty(self, share: float) -> Collection[int]:
        return [*self.linked(False, share), *self.with_values(self._search.source.decisions, [], 0)]

    def with_values(self, cells: Sequence[int], outside: list[int], share: float) -> Collection[int]:
        """Those with one of a few values. One that most have means "nothing here", which leaves room to move into."""
        counts = Counter(map((values := self._values).__getitem__, cells))
        free = {value for value, count in counts.items() if 2 * count > len(cells)}
        free.update(self._sample(sorted(counts.keys() - free), share) if share else ())
        return [*outside, *(x for x in cells if values[x] in free)]

    def by_structure(self, invariants: Invariants) -> Iterator[Kind]:
        structure, count = Structure(invariants), len(invariants.domains)
        state = Annealer(invariants, [Move("change")], self._rng.getrandbits(60))
        if structure.routes:
            state.add_routes(structure.routes)

        def around_costs(share: float) -> Collection[int]:
            state.start_at(array("q", self._values))
            return state.around_costs(self._part(count, share))

        yield around_costs
        if times := structure.times():
            yield partial(self._window, times, sorted(set(range(count)).difference(times)))
            return
        for view in (view for view in structure.views() if 3 * len(view.cells) > count):
            outside, layer = sorted(set(range(count)).difference(view.cells)), view.lines * view.places
            yield from (partial(self._places, view, outside, pick) for pick in (self._stretch, self._sample))
            cells, others = (
                [x for x in view.cells[:layer] if x >= 0],
                [x for x in view.cells[layer:] if x >= 0],
            )
            yield partial(self.with_values, cells, outside + others)

    def by_strategies(self, branched: Sequence[Sequence[int]]) -> Iterator[Kind]:
        """Only what the model's own search decides is held, since the rest would tie it down again."""
        every = tuple(dict.fromkeys(chain.from_iterable(branched)))
        for cells in dict.fromkeys([*map(tuple, branched[:1]), every]):
            outside = sorted(set(self._search.source.decisions).difference(cells))
            if len(cells) > 2 and outside:
                yield from (partial(self._among, cells, outside, x) for x in (self._stretch, self._sample))
                yield partial(self.with_values, cells, outside)

    def _among(self, cells: Sequence[int], outside: list[int], pick: Pick, share: float) -> Collection[int]:
        return [*outside, *pick(cells, share)]

    def _window(self, times: list[int], others: list[int], share: float) -> Collection[int]:
        return [*self._stretch(sorted(times, key=self._values.__getitem__), share), *others]

    def _places(self, view: View, outside: list[int], pick: Pick, share: float) -> Collection[int]:
        picked = pick(range(view.places), share)
        return [*outside, *(x for at in picked for x in view.cells[at :: view.places] if x >= 0)]

    def _part(self, count: int, share: float) -> int:
        return min(count, max(2, int(share * count + self._rng.random())))

    def _stretch(self, items: Sequence[int], share: float) -> Sequence[int]:
        length = self._part(len(items), share)
        start = max(0, min(self._rng.randrange(-length // 2, len(items) - length // 2), len(items) - length))
        return items[start : start + length]

    def _sample(self, items: Sequence[int], share: float) -> Sequence[int]:
        return self._rng.sample(items, self._part(len(items), share))
