"""lsencode's partial Latin squares."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.errors import Error
from ...core.options import Options
from ...core.switches import Switches
from ..files import as_text
from ..problem import Problem
from ..quasigroup import HOLE, Quasigroup
from .numbers import Words, described


def read(data: bytes, format: str, switches: Switches) -> Problem:
    words = Words(as_text(data), switches)
    if (first := words.word()).lower() != "order":
        raise words.fault(f"expected 'order', not {described(first)}")
    order = words.number("the order", 1)

    def colour() -> int:
        found = words.number("a colour, or -1 for a hole")
        if not HOLE <= found < order:
            raise words.fault(f"a colour is from 0 to {order - 1}, or -1 for a hole, not {found}")
        return found

    grid = [[colour() for _ in range(order)] for _ in range(order)]
    if words.left:
        raise words.fault(f"a square of order {order} has {order * order} cells, but more follow", words.at)
    if sum(row.count(HOLE) ** 3 for row in grid) > switches.max_table_size:
        raise words.fault(f"the pairs of cells in this square are {switches.refusal('max_table_size')}", 1)
    return Quasigroup(grid)


def write(problem: Problem, format: str, options: Options) -> Iterator[bytes]:
    if not isinstance(problem, Quasigroup):
        raise Error("only a quasigroup can be written as PLS")
    yield f"order {problem.order}\n".encode()
    yield "".join(" ".join(map(str, row)) + "\n" for row in problem.grid).encode()
