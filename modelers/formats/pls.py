"""lsencode's partial Latin squares."""

from __future__ import annotations

from collections.abc import Iterator

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.options import Options
from ...core.runtime.switches import Switches
from ..data.files import as_text
from ..data.headers import Warn
from ..data.numerals import Words, described
from ..instances.quasigroup import HOLE, Quasigroup
from ..problem import Problem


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

    def check_pairs(pairs: int) -> None:
        if pairs > switches.max_table_size:
            raise words.fault(
                f"the pairs of cells in this square are {switches.refusal('max_table_size')}", 1
            )

    grid: list[list[int]] = []
    pairs = 0
    for _ in range(order):
        checkpoint()
        grid.append([colour() for _ in range(order)])
        check_pairs(pairs := pairs + grid[-1].count(HOLE) ** 3)
    if words.left:
        raise words.fault(f"a square of order {order} has {order * order} cells, but more follow", words.at)
    check_pairs((pairs + sum(column.count(HOLE) ** 3 for column in zip(*grid))) // 2)
    return Quasigroup(grid)


def write(problem: Problem, format: str, options: Options, warn: Warn) -> Iterator[bytes]:
    if not isinstance(problem, Quasigroup):
        raise Error("only a quasigroup can be written as PLS")
    yield f"order {problem.order}\n".encode()
    yield "".join(" ".join(map(str, row)) + "\n" for row in problem.grid).encode()
