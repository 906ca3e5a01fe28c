"""The graph of the rules that keep two variables different, with the costs that are tables on two of those."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...formula import invariants as kinds
from ...formula.invariants import Invariants
from ...runtime.parameters import Parameters


class Graph(NamedTuple):
    variables: list[int]
    rivals: list[list[int]]  # by vertex
    links: list[list[tuple[int, int, int]]]  # by vertex: the node of a table, its price, and the other vertex
    rules: list[int]

    def coloured(self, source: Invariants) -> Iterator[tuple[int, int]]:
        """Variables with values. The one whose rivals have most values goes first (Brélaz 1979)."""
        taken, left = [set[int]() for _ in self.rivals], dict(enumerate(map(len, self.rivals)))
        while left:
            del left[vertex := max(left, key=left.__getitem__)]
            spans = source.domains[self.variables[vertex]]
            free = (x for low, high in spans for x in range(low, high + 1) if x not in taken[vertex])
            yield self.variables[vertex], (value := next(free, spans[0][0]))
            for other in self.rivals[vertex]:
                if other in left and value not in taken[other]:
                    taken[other].add(value)
                    left[other] += len(self.rivals)

    def rest(self, source: Invariants) -> Invariants:
        """Chains keep the graph's rules, and price its tables themselves."""
        rest = source.without(self.rules)
        for node, _, _ in (link for links in self.links for link in links):
            rest.prices[node] = 0
        return rest


def graph_of(source: Invariants, held: Mapping[int, int]) -> Graph | None:
    """`held` has the nodes that rules keep at 0. None unless the graph has more edges than vertices."""
    count, rivals, rules = len(source.domains), dict[int, set[int]](), []
    for rule, node in held.items():
        if source.kinds[node] == kinds.WITHIN and source.lows[node] == source.highs[node] == 0:
            pair = source.inputs_of(node)
            if (
                len(pair) == 2
                and max(pair) < count
                and sum(source.factors_of(node)) == 0
                and pair[0] != pair[1]
            ):
                rules.append(rule)
                rivals.setdefault(pair[0], set()).add(pair[1])
                rivals.setdefault(pair[1], set()).add(pair[0])
                if len(rivals) > Parameters.most_vertices:
                    return None
    if not 2 * len(rivals) < sum(map(len, rivals.values())):
        return None
    span = min(source.ranges[x][0] for x in rivals), max(source.ranges[x][1] for x in rivals)
    if not 0 < span[1] - span[0] < Parameters.most_colours:
        return None
    vertices = {variable: at for at, variable in enumerate(sorted(rivals))}
    whole = {variable for variable in vertices if source.ranges[variable] == span}
    sides: list[list[list[tuple[int, int, int]]]] = [
        [[], []] for _ in vertices
    ]  # Links of one side tend to be alike.
    for node in source.nodes_of(kinds.LOOKUP):
        if source.prices[node] and len(pair := source.inputs_of(node)) == len(whole.intersection(pair)) == 2:
            a, b = vertices[pair[0]], vertices[pair[1]]
            sides[a][0].append((node, source.prices[node], b))
            sides[b][1].append((node, source.prices[node], a))
    return Graph(
        list(vertices),
        [[vertices[x] for x in rivals[own]] for own in vertices],
        [a + b for a, b in sides],
        rules,
    )
