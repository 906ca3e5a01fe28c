"""Which of a model's variables a neighbourhood sets free."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import partial
from random import Random

from ...formula.invariants import Invariants
from ..local.annealer import Annealer
from ..local.moves import Move, Structure, View

Kind = Callable[[Sequence[int], float], Collection[int]]  # from a solution and a share of the variables


def kinds_of(source: Invariants, rng: Random) -> list[Kind]:
    structure, count = Structure(source), len(source.domains)
    state = Annealer(source, [Move("change")], rng.getrandbits(60))

    def around_costs(values: Sequence[int], share: float) -> Collection[int]:
        state.start_at(array("q", values))
        return state.around_costs(_part(count, share, rng))

    def window(times: list[int], others: list[int], values: Sequence[int], share: float) -> Collection[int]:
        return [*_stretch(sorted(times, key=values.__getitem__), share, rng), *others]

    kinds: list[Kind] = [around_costs]
    if schedule := structure.schedule:
        return [*kinds, partial(window, [time[0] for time in schedule.times], schedule.others)]
    for view in (view for view in structure.views() if 3 * len(view.cells) > count):
        outside = sorted(set(range(count)).difference(view.cells))
        kinds += [partial(_places, view, outside, pick, rng) for pick in (_stretch, _sample)]
        kinds.append(partial(_values, view, outside, rng))
    return kinds


def _part(count: int, share: float, rng: Random) -> int:
    return min(count, max(2, int(share * count + rng.random())))


def _stretch(items: Sequence[int], share: float, rng: Random) -> Sequence[int]:
    length = _part(len(items), share, rng)
    start = max(0, min(rng.randrange(-length // 2, len(items) - length // 2), len(items) - length))
    return items[start : start + length]


def _sample(items: Sequence[int], share: float, rng: Random) -> Sequence[int]:
    return rng.sample(items, _part(len(items), share, rng))


def _places(
    view: View,
    outside: list[int],
    pick: Callable[[Sequence[int], float, Random], Sequence[int]],
    rng: Random,
    values: Sequence[int],
    share: float,
) -> Collection[int]:
    return [
        *outside,
        *(x for at in pick(range(view.places), share, rng) for x in view.cells[at :: view.places]),
    ]


def _values(
    view: View, outside: list[int], rng: Random, values: Sequence[int], share: float
) -> Collection[int]:
    """Those with one of a few values. One that most have means "nothing here", which leaves room to move into."""
    cells = [cell for cell in view.cells[: view.lines * view.places] if cell >= 0]
    counts = Counter(map(values.__getitem__, cells))
    free = {value for value, count in counts.items() if 2 * count > len(cells)}
    free.update(_sample(sorted(counts.keys() - free), share, rng))
    return [*outside, *view.cells[view.lines * view.places :], *(x for x in cells if values[x] in free)]
