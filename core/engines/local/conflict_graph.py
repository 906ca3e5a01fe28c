"""The graph of the rules that keep two variables different, with the costs that are tables on two of those."""

from __future__ import annotations

from typing import NamedTuple

from ...formula import invariants as kinds
from ...formula.invariants import Invariants
from ...runtime.parameters import Parameters


class Graph(NamedTuple):
    """As `Annealer.add_graph` takes it."""

    variables: list[int]
    rivals: list[list[int]]
    links: list[list[tuple[int, int]]]


def graph_of(source: Invariants, held: list[int]) -> Graph | None:
    """`held` are the nodes that a rule keeps at 0. None unless the graph has more edges than vertices."""
    count, rivals = len(source.domains), dict[int, set[int]]()
    for node in held:
        if source.kinds[node] == kinds.WITHIN and source.lows[node] == source.highs[node] == 0:
            pair = source.inputs_of(node)
            if (
                len(pair) == 2
                and max(pair) < count
                and sum(source.factors_of(node)) == 0
                and pair[0] != pair[1]
            ):
                rivals.setdefault(pair[0], set()).add(pair[1])
                rivals.setdefault(pair[1], set()).add(pair[0])
    if not 2 * len(rivals) < sum(map(len, rivals.values())) or len(rivals) > Parameters.most_vertices:
        return None
    span = min(source.ranges[x][0] for x in rivals), max(source.ranges[x][1] for x in rivals)
    if not 0 < span[1] - span[0] < Parameters.most_colours:
        return None
    vertices = {variable: at for at, variable in enumerate(sorted(rivals))}
    whole = {variable for variable in vertices if source.ranges[variable] == span}
    sides: list[list[list[tuple[int, int]]]] = [
        [[], []] for _ in vertices
    ]  # Links of one side tend to be alike.
    for node in source.nodes_of(kinds.LOOKUP):
        if source.prices[node] and len(pair := source.inputs_of(node)) == len(whole.intersection(pair)) == 2:
            a, b = vertices[pair[0]], vertices[pair[1]]
            sides[a][0].append((node, b))
            sides[b][1].append((node, a))
    return Graph(
        list(vertices), [[vertices[x] for x in rivals[own]] for own in vertices], [a + b for a, b in sides]
    )
