"""Sets of soft literals of which at most one can hold: cliques in the graph of their conflicts."""

from __future__ import annotations

from collections.abc import Iterator
from heapq import heappop, heappush

from ...oracles.oracle import Oracle
from ...runtime.deadline import checkpoint
from ...runtime.parameters import Parameters


def conflicts(oracle: Oracle, literals: list[int]) -> tuple[dict[int, set[int]], list[int]]:
    """Which of the literals exclude each other by unit propagation, and which fail on their own."""
    by_negation = {-literal for literal in literals}
    graph: dict[int, set[int]] = {}
    failed = []
    end = oracle.work + Parameters.probing_work + 10 * len(literals)
    for literal in literals:
        if oracle.work > end:
            break
        implied = oracle.implied((literal,))
        if implied is None:
            failed.append(literal)
        elif excluded := by_negation.intersection(implied):
            checkpoint()
            graph.setdefault(literal, set()).update(-other for other in excluded)
            for other in excluded:
                graph.setdefault(-other, set()).add(literal)
    return graph, failed


def cliques(graph: dict[int, set[int]], weights: dict[int, int], exact: bool) -> Iterator[list[int]]:
    """Cliques among the literals that are still in `weights`, which the caller lowers after each."""
    if (
        exact
        and len(graph) <= Parameters.largest_exact_graph
        and len({weights.get(x) for x in graph} - {None}) == 1
    ):
        finder = _LargestClique(graph)
        while len(clique := finder.among(weights)) > 2:
            yield clique
    _drop_used_up(graph, list(graph), weights)
    heap = sorted((len(neighbours), literal) for literal, neighbours in graph.items())
    while heap:  # fewest neighbours first, which is exact on interval graphs
        degree, seed = heappop(heap)
        if not degree or len(graph.get(seed, ())) != degree:
            continue
        checkpoint()
        clique, candidates = [seed], set(graph[seed])
        for other in sorted(candidates, key=lambda literal: len(graph[literal])):
            if other in candidates:
                clique.append(other)
                candidates &= graph[other]
        yield clique
        for literal in _drop_used_up(graph, clique, weights):
            heappush(heap, (len(graph[literal]), literal))


def _drop_used_up(graph: dict[int, set[int]], literals: list[int], weights: dict[int, int]) -> set[int]:
    """Returns those that are left with fewer neighbours."""
    touched = set()
    for literal in literals:
        if literal not in weights:
            touched |= graph[literal]
            for neighbour in graph.pop(literal):
                graph[neighbour].discard(literal)
    return {literal for literal in touched if literal in graph}


class _LargestClique:
    """Branch and bound with a greedy colouring as the bound (Tomita and Seki 2003), on bit sets."""

    def __init__(self, graph: dict[int, set[int]]) -> None:
        self.literals = sorted(graph, key=lambda literal: -len(graph[literal]))
        bit = {literal: 1 << at for at, literal in enumerate(self.literals)}
        self.neighbours = [sum(map(bit.__getitem__, graph[literal])) for literal in self.literals]
        self.steps = Parameters.exact_clique_steps
        self.best: list[int] = []

    def among(self, allowed: dict[int, int]) -> list[int]:
        """Nothing, once the steps are used up."""
        self.best = []
        self._extend([], sum(1 << at for at, literal in enumerate(self.literals) if literal in allowed))
        return [self.literals[at] for at in self.best]

    def _extend(self, clique: list[int], candidates: int) -> None:
        if len(clique) > len(self.best):
            self.best = clique
        for vertex, colour in reversed(self._coloured(candidates) if self.steps > 0 else []):
            if len(clique) + colour <= len(self.best):
                return
            self._extend([*clique, vertex], candidates & self.neighbours[vertex])
            candidates &= ~(1 << vertex)

    def _coloured(self, vertices: int) -> list[tuple[int, int]]:
        coloured, colour = [], 0
        while vertices:
            colour, free = colour + 1, vertices
            while free:
                lowest = free & -free
                coloured.append((lowest.bit_length() - 1, colour))
                vertices ^= lowest
                free &= ~(lowest | self.neighbours[lowest.bit_length() - 1])
        self.steps -= len(coloured)
        return coloured
