"""The generated families, by the names that `gmaxsat generate` and `gmaxsat bench` know them by."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import Any, NamedTuple

from ...core.runtime.errors import Error
from ...core.runtime.options import check_choice
from ..problem import Problem
from . import generators

_MOST_INSTANCES = 10_000_000  # in one sweep


class Family(NamedTuple):
    make: Callable[..., Problem]
    parameters: str
    meaning: str

    @property
    def usage(self) -> str:
        return f"{self.parameters:20}{self.meaning}"


def _on_graph(build: Callable[..., Any]) -> Callable[..., Problem]:
    def make(n: int, k: int, d: int, t: float, seed: int) -> Problem:
        import networkx

        if not (isinstance(n, int) and isinstance(k, int) and 1 <= n * k <= 10**6 and n > 0):
            raise Error(
                "the first two parameters are whole numbers, 1 or more, whose product is at most a million"
            )
        try:
            return generators.maxcsp_on(build(networkx, n, k, seed), d, t, seed)
        except networkx.NetworkXError as error:
            raise Error(f"there is no such graph: {error}") from None

    return make


FAMILIES = {
    "maxcsp": Family(generators.maxcsp, "N D C T", "N variables, D values, C% of pairs, T% tightness"),
    "qcp": Family(generators.qcp, "N P", "a square of order N with P% given"),
    "crafted": Family(generators.crafted, "V K R", "R groups on V variables, each under K clauses"),
    "wbo": Family(generators.wbo, "N M WIDTH LARGEST", "M soft and hard rows on N variables"),
    "scale-free": Family(
        _on_graph(lambda nx, n, m, seed: nx.barabasi_albert_graph(n, m, seed)),
        "N M D T",
        "MaxCSP; each node adds M edges",
    ),
    "small-world": Family(
        _on_graph(lambda nx, n, k, seed: nx.watts_strogatz_graph(n, k, 0.1, seed)),
        "N K D T",
        "MaxCSP; a ring with K neighbours, a tenth rewired",
    ),
    "grid": Family(
        _on_graph(lambda nx, rows, columns, seed: nx.grid_2d_graph(rows, columns)),
        "ROWS COLUMNS D T",
        "MaxCSP",
    ),
}


class Instance(NamedTuple):
    family: str
    parameters: tuple[float, ...]
    seed: int

    @property
    def size(self) -> str:
        return "-".join([self.family, *map(str, self.parameters)])

    @property
    def name(self) -> str:
        return f"{self.size}-seed{self.seed}"

    def make(self) -> Problem:
        return FAMILIES[self.family].make(*self.parameters, seed=self.seed)


def sweep(family: str, parameters: Sequence[str], seeds: range) -> list[Instance]:
    """Each parameter is a number, or several with commas between them."""
    check_choice("family", family, tuple(FAMILIES))
    wanted = FAMILIES[family].parameters
    if len(parameters) != len(wanted.split()):
        raise Error(f"{family} takes the parameters {wanted}")
    choices = [[_number(text) for text in parameter.split(",")] for parameter in parameters]
    if len(seeds[: _MOST_INSTANCES + 1]) * prod(map(len, choices)) > _MOST_INSTANCES:
        raise Error(f"this sweep is past the limit of {_MOST_INSTANCES:,} instances")
    return [Instance(family, values, seed) for values, seed in product(product(*choices), seeds)]


def _number(text: str) -> float:
    if not re.fullmatch(r"-?[0-9]{1,30}(\.[0-9]+)?", text):
        raise Error(f"a parameter is a number, not '{text}'")
    return float(text) if "." in text else int(text)
