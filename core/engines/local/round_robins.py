"""Arrays that say whom each team meets in each round, where every two meet once."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ...formula import invariants as kinds
from ...formula.invariants import Grid, Invariants


class RoundRobin(NamedTuple):
    opponents: Grid  # by team and round
    companions: list[Grid]  # Arrays of the same shape, such as who plays at home, move with the games.
    first_team: int

    def is_whole(self, values: Sequence[int]) -> bool:
        teams, rounds = self.opponents.shape
        met = [values[x] - self.first_team for x in self.opponents.cells]
        rows = [sorted([team, *met[team * rounds : (team + 1) * rounds]]) for team in range(teams)]
        return all(row == list(range(teams)) for row in rows) and all(
            met[other * rounds + at % rounds] == at // rounds for at, other in enumerate(met)
        )

    def by_circle_method(self) -> Iterator[tuple[int, int]]:
        """Each variable with its value. In this order of rounds, hosts can alternate best (de Werra 1981)."""
        rounds = self.opponents.shape[1]
        for day in range(rounds):
            games = [
                (day, rounds),
                *(((day + k) % rounds, (day - k) % rounds) for k in range(1, rounds // 2 + 1)),
            ]
            for a, b in games:
                yield self.opponents.cells[a * rounds + day], self.first_team + b
                yield self.opponents.cells[b * rounds + day], self.first_team + a


def round_robin_of(source: Invariants, rules: list[int]) -> RoundRobin | None:
    for grid in source.grids:
        if len(grid.shape) == 2 and grid.shape[0] == grid.shape[1] + 1 >= 4 and grid.shape[0] % 2 == 0:
            first = min(source.ranges[x][0] for x in grid.cells)
            if (
                -1 not in grid.cells
                and _has_different_rows(source, grid)
                and _is_mutual(source, rules, grid, first)
            ):
                alike = [
                    x for x in source.grids if x.shape == grid.shape and x is not grid and -1 not in x.cells
                ]
                return RoundRobin(grid, alike, first)
    return None


def _has_different_rows(source: Invariants, grid: Grid) -> bool:
    rounds = grid.shape[1]
    return all(grid.cells[at : at + rounds] in source.different for at in range(0, len(grid.cells), rounds))


def _is_mutual(source: Invariants, rules: list[int], grid: Grid, first: int) -> bool:
    """Whether every game may be played in every round, and a rule ties its two sides together in the first."""
    teams, rounds = grid.shape
    for at, variable in enumerate(grid.cells):
        allowed = {
            x for low, high in source.domains[variable] for x in range(low, min(high, first + teams) + 1)
        }
        if not allowed >= set(range(first, first + teams)) - {first + at // rounds}:
            return False
    tied = {
        frozenset((source.inputs_of(atom)[0], source.lows[atom]) for atom in atoms)
        for atoms in map(source.inputs_of, rules)
        if len(atoms) == 2 and source.kinds[atoms[0]] == source.kinds[atoms[1]] == kinds.IS
    }
    cells = grid.cells[::rounds]
    return all(
        frozenset([(cells[a], first + b), (cells[b], first + a)]) in tied
        for a, b in combinations(range(teams), 2)
    )
