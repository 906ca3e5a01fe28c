"""The rows that forbid a circuit's subtours. They are too many to write, so each is added once a solution breaks it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

Arcs = Sequence[Sequence[int]]  # literals, by tail and then head
_TRACE = 1e-6  # of flow, which counts as none
_CLEARLY_BELOW_TWO = 1.98  # what crosses a cut; a row that is broken by less hardly moves the bound


def broken_rows(arcs: Arcs, values: Sequence[float]) -> Iterator[tuple[list[tuple[int, int]], int]]:
    """As terms and their least total: fewer arcs lie within a set of places than it has places."""
    links: dict[int, dict[int, float]] = {place: {} for place in range(len(arcs))}
    for tail, row in enumerate(arcs):
        for head, literal in enumerate(row):
            flow = values[literal - 1] if literal > 0 else 1 - values[-literal - 1]
            if flow > _TRACE and head != tail:
                links[tail][head] = links[head][tail] = links[tail].get(head, 0) + flow
    every = frozenset(links)
    for inside in dict.fromkeys(min(x, every - x, key=len) for x in _thin_cuts(links)):
        yield [(-1, arcs[tail][head]) for tail in inside for head in inside if head != tail], 1 - len(inside)


def _thin_cuts(links: dict[int, dict[int, float]]) -> Iterator[frozenset[int]]:
    """Stoer and Wagner's phases. networkx has them too, but gives only the thinnest cut, and many save rounds."""
    members = {place: frozenset((place,)) for place in links}
    while len(links) > 1:
        pull, order, crossing = dict.fromkeys(links, 0.0), [], 0.0
        heap = [(0.0, place) for place in sorted(links)]
        while pull:
            if (place := heappop(heap)[1]) in pull:
                order.append(place)
                crossing = pull.pop(place)
                for other, flow in links[place].items():
                    if other in pull:
                        pull[other] += flow
                        heappush(heap, (-pull[other], other))
        kept, last = order[-2:]
        if crossing < _CLEARLY_BELOW_TWO:
            yield members[last]
        members[kept] |= members.pop(last)
        for other, flow in links.pop(last).items():
            del links[other][last]
            if other != kept:
                links[kept][other] = links[other][kept] = links[kept].get(other, 0) + flow
